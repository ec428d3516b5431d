// Settles whether 1.234 and 1,234 are near one or above a thousand.
import { show, SmotekitError, type Warning } from '../../core/errors.js';
import { type DecimalMark, readStyled } from '../../table/number-styles.js';
import { Byte } from './bytes.js';
import { Has } from './column-stats.js';

const BOTH_SURE = Has.SureDot | Has.SureComma;

/** The marks in these texts as column flags, or undefined if one of them is not a number. */
export function styledFlags(texts: readonly string[]): number | undefined {
  let flags = 0;
  for (const text of texts) {
    const [withDot, withComma] = [readStyled(text, '.'), readStyled(text, ',')];
    if (!withDot && !withComma) return undefined;
    flags |= (text.includes('.') ? Has.Dot : 0) | (text.includes(',') ? Has.Comma : 0);
    flags |= (withComma ? 0 : Has.SureDot) | (withDot ? 0 : Has.SureComma);
  }
  return flags;
}

/** The decimal mark that flags prove, if they prove just one. */
export function provenMark(flags: number): DecimalMark | undefined {
  const sure = flags & BOTH_SURE;
  return sure === Has.SureDot ? '.' : sure === Has.SureComma ? ',' : undefined;
}

/** A cell, for a message. */
export interface Example {
  column: string;
  place: string;
  text: string;
}

/** What is known of a column when its mark is chosen. */
export interface MarkContext {
  /** The flags of all numeric columns together. */
  fileFlags: number;
  delimiter: number;
  /** The column's first cell that passes a test. */
  example(test: (text: string) => boolean): Example;
  warnings: Warning[];
}

/** The decimal mark of a column: its own cells decide, then the other columns, then the delimiter's custom. */
export function chooseMark(flags: number, { fileFlags, delimiter, example, warnings }: MarkContext): DecimalMark {
  if ((flags & BOTH_SURE) === BOTH_SURE) {
    const [dot, comma] = ([',', '.'] as const).map((mark) => example((text) => !readStyled(text, mark)));
    throw new SmotekitError(
      'AMBIGUOUS_DECIMAL',
      `Column ${show(dot.column)} has both decimal marks: ${show(dot.text)} at ${dot.place} and ${show(comma.text)} ` +
        `at ${comma.place}. Correct one of them, or give --decimal to read the column as text.`,
    );
  }
  if (provenMark(flags) === ',' && fileFlags & Has.SureDot) {
    const { column, place, text } = example((cell) => !readStyled(cell, '.'));
    const message =
      `Column ${show(column)} has ${show(text)} at ${place}, and is read with a decimal comma, though other columns ` +
      'have a decimal point. If it holds no numbers, give --decimal ".".';
    warnings.push({ code: 'DECIMAL_ASSUMED', message });
  }
  const proven = provenMark(flags) ?? provenMark(fileFlags);
  if (proven || !(flags & (Has.Dot | Has.Comma))) return proven ?? '.';
  if (!(flags & Has.Comma) && delimiter !== Byte.Semicolon) return '.';

  const { column, place, text } = example((cell) => /[.,]/.test(cell));
  const found = `Column ${show(column)} has ${show(text)} at ${place}`;
  if (delimiter === Byte.Comma) {
    const message = `${found}. Its comma is read as a thousands separator. If it is decimal, give --decimal ",".`;
    warnings.push({ code: 'DECIMAL_ASSUMED', message });
    return '.';
  }
  throw new SmotekitError(
    'AMBIGUOUS_DECIMAL',
    `${found}, whose mark could be decimal or a thousands separator. Name the decimal mark: --decimal "." or --decimal ",".`,
  );
}
