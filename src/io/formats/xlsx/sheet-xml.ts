import { SmotekitError, type Warning } from '../../../core/errors.js';
import { checkHeap, checkTableSize } from '../refusals.js';

/** Excel's own bounds, and the most cells that fit in one string of XML. */
export const SHEET_LIMITS = { rows: 1_048_576, columns: 16_384, cells: 10_000_000, textLength: 32_767 } as const;

/** What the libraries need, in bytes, to read or write: measured on numbers, and rounded up. */
export const HEAP_PER_CELL = 300;

export interface PreparedSheet {
  xml: string;
  /** By column from 0, the style of its last number or date. */
  styles: number[];
  warnings: Warning[];
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The attributes of each `tag` in a small part, without their namespace prefixes. */
export function attributesOf(xml: string, tag: string): Record<string, string | undefined>[] {
  const decode = (text: string): string =>
    text.replace(/&(?:#(x?[\da-f]+)|(\w+));/gi, (whole, code?: string, name = '') =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
    );
  return Array.from(xml.matchAll(new RegExp(`<(?:\\w+:)?${tag}(\\s[^<]*)`, 'g')), ([, attributes]) =>
    Object.fromEntries(
      Array.from(attributes.matchAll(/[\s:](\w+)=(?:"([^"]*)"|'([^']*)')/g), (match) => [
        match[1],
        decode(match[2] ?? match[3]),
      ]),
    ),
  );
}

/** `A`, `B`, ... `AA` for a position from 0. */
function columnLetters(position: number): string {
  return (
    (position >= 26 ? columnLetters(Math.floor(position / 26) - 1) : '') + String.fromCharCode(65 + (position % 26))
  );
}

/**
 * Checks and rewrites a sheet for the library, which would otherwise read an error or a formula with no saved result as
 * an empty cell, fail on a cell with no address, and pad the rows out to the farthest cell, however far that is.
 */
export function prepareSheet(sheet: string): PreparedSheet {
  let [row, column, lastRow, lastColumn] = [0, 0, 0, 0];
  const styles: number[] = [];
  let firstFormula: string | undefined;
  const xml = replaceTags(sheet, (tag, name, at) => {
    if (name === 'f') {
      const address = columnLetters(column - 1) + row;
      checkHasResult(sheet, at, address);
      firstFormula ??= address;
      return tag;
    }
    const [, letters, digits] = /\sr=["']([A-Z]*)(\d+)["']/.exec(tag) ?? [];
    if (name === 'row') [row, column] = [digits ? Number(digits) : row + 1, 0];
    else [row, column] = digits ? [Number(digits), columnNumber(letters)] : [row, column + 1];
    if (row > SHEET_LIMITS.rows || column > SHEET_LIMITS.columns) throw new Error('a cell lies outside the sheet');
    if (name === 'row') return tag;

    if (!tag.endsWith('/>')) [lastRow, lastColumn] = [Math.max(lastRow, row), Math.max(lastColumn, column)];
    if (!tag.endsWith('/>') && !/\st="[^n]/.test(tag)) styles[column - 1] = Number(/\ss="(\d+)/.exec(tag)?.[1] ?? 0);
    if (!digits && /\sr=/.test(tag)) throw new Error('a cell has a malformed address');
    const addressed = digits ? tag : tag.replace(/\/?>$/, ` r="${columnLetters(column - 1)}${row}"$&`);
    return addressed.replace(' t="e"', ' t="str"');
  });
  checkTableSize(lastRow, lastColumn, SHEET_LIMITS.cells);
  checkHeap(HEAP_PER_CELL * lastRow * lastColumn);

  const warnings: Warning[] = [];
  if (firstFormula) {
    const message = `Formulas, the first in ${firstFormula}, are read and written as their saved results.`;
    warnings.push({ code: 'FORMULAS_AS_VALUES', message });
  }
  const merged = attributesOf(sheet, 'mergeCell').find(({ ref = '' }) => !/^[A-Z]+(\d+):[A-Z]+\1$/.test(ref));
  if (merged) {
    const message =
      'Some cells are merged across rows. Only the top row has the value; in the rows below it is missing.';
    warnings.push({ code: 'MERGED_CELLS', message });
  }
  return { xml, styles, warnings };
}

/** Replaces the row, cell and formula tags. `String.replace` would hold every match in memory at once. */
function replaceTags(sheet: string, change: (tag: string, name: string, at: number) => string): string {
  let [xml, copied] = ['', 0];
  for (const { 0: tag, 1: name, index } of sheet.matchAll(/<(?:\w+:)?(row|c|f)(?=[\s/>])[^<>]*>/g)) {
    const changed = change(tag, name, index);
    if (changed === tag) continue;
    xml += sheet.slice(copied, index) + changed;
    copied = index + tag.length;
  }
  return xml + sheet.slice(copied);
}

function columnNumber(letters: string): number {
  let number = 0;
  for (let i = 0; i < letters.length; i++) number = number * 26 + letters.charCodeAt(i) - 64;
  return number;
}

function checkHasResult(sheet: string, formulaAt: number, address: string): void {
  const result = /<(?:\w+:)?f[^<>]*>(?:[^<]*<\/(?:\w+:)?f>)?\s*<(?:\w+:)?(?:v[^<>/]*>[^<]|is>)/y;
  result.lastIndex = formulaAt;
  // A formula whose result is empty text is marked as text.
  if (result.test(sheet) || sheet.slice(sheet.lastIndexOf('<', formulaAt - 1), formulaAt).includes('t="str"')) return;
  throw new SmotekitError(
    'FORMULA_WITHOUT_VALUE',
    `Cell ${address} holds a formula that was never calculated. Open the workbook in a spreadsheet program and save it.`,
  );
}
