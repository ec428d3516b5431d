// What the formats with typed cells record about a column, in a form that each can take from the others.
import { cellAt, type Column, type Table, type TableCell } from './table.js';

/**
 * What a column's cells alone would not tell: `real` numbers may all be whole, `date` and `json` are held as text so
 * that no digit is lost, and `quoted` numbers were text in the file.
 */
export type Kind = 'real' | 'date' | 'json' | 'quoted';

/** The `meta` of a column that one of these formats read. */
export interface Declared {
  declaredKind?: Kind;
  /** By row of the file: cells that were changed on reading, such as `"NA"` to a missing value, and what they were. */
  originals?: Map<number, { read: TableCell; original: TableCell }>;
}

export function kindOf({ meta }: Column): Kind | undefined {
  return (meta as Declared | undefined)?.declaredKind;
}

/** The row of the file that a row of the table came from, or -1. */
export function sourceRow(table: Table, row: number): number {
  return table.sourceRows ? table.sourceRows[row] : row;
}

/** A cell as its file had it. A writer of that file's format uses this, so that kept rows are unchanged. */
export function originalCell(table: Table, column: Column, row: number): TableCell {
  const cell = cellAt(column, row);
  const changed = (column.meta as Declared | undefined)?.originals?.get(sourceRow(table, row));
  return changed && changed.read === cell ? changed.original : cell;
}

/** Whether every number of a column is whole, and small enough to be exact. */
export function isWhole(values: Float64Array): boolean {
  return values.every((value) => Number.isNaN(value) || (Number.isSafeInteger(value) && !Object.is(value, -0)));
}

/** A number as text that reads back the same. `String` drops the sign of a zero. */
export function numberText(value: number): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}
