// Writes any table as delimited text, from its values.
import type { DecimalMark } from '../../table/number-styles.js';
import { cellAt, cellText, type Column, type Table } from '../../table/table.js';
import { cellQuoter, spellNumber } from './spell.js';
import type { Spelling } from './type-columns.js';

/** The form of the text to write. */
export interface OutputDialect {
  delimiter: string;
  decimal: DecimalMark;
  newline: string;
  header: boolean;
  /** Whether columns carry a `Spelling` to keep. */
  spelled: boolean;
}

const CHUNK_CHARS = 1 << 18;

/** A function that gives a row's cell in this column, ready to be written. */
export function columnWriter(
  column: Column,
  delimiter: string,
  decimal: DecimalMark,
  spelling?: Spelling,
): (row: number) => string {
  const quote = cellQuoter(delimiter);
  const gap = quote('');
  if (column.type === 'text') {
    const cells = column.categories.map(quote);
    return (row) => cells[column.codes[row]] ?? gap;
  }
  return (row) => {
    const cell = cellAt(column, row);
    if (typeof cell !== 'number') return quote(cellText(cell));
    if (spelling) return quote(spellNumber(cell, spelling));
    return decimal === '.' ? String(cell) : quote(String(cell).replace('.', decimal));
  };
}

/** The UTF-8 bytes of a table. */
export function* writeValues({ rows, columns }: Table, dialect: OutputDialect): Iterable<Uint8Array> {
  const { delimiter, decimal, newline, header, spelled } = dialect;
  const encoder = new TextEncoder();
  const quote = cellQuoter(delimiter);
  const writers = columns.map((column) =>
    columnWriter(column, delimiter, decimal, spelled ? (column.meta as Spelling | undefined) : undefined),
  );
  let text = header ? columns.map(({ name }) => quote(name)).join(delimiter) + newline : '';
  for (let row = 0; row < rows; row++) {
    const cells: string[] = writers.map((write) => write(row));
    // A row of missing values alone would be read as a blank line.
    if (!cells.some(Boolean)) cells[0] = 'NA';
    text += cells.join(delimiter) + newline;
    if (text.length < CHUNK_CHARS) continue;
    yield encoder.encode(text);
    text = '';
  }
  yield encoder.encode(text);
}
