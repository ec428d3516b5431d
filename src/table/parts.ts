// Columns too long for memory. Whatever judges a column walks its parts, and a column in memory is its own one part.
import type { Column } from './table.js';

/** Text with no more distinct values than this has them all listed in Parquet, in order, in each row group. */
export const FEW_CATEGORIES = 1000;

/** The cells of a column, kept elsewhere in runs of rows. Each part of a text column has categories of its own. */
export interface Parts {
  /** The first row of each part, then the number of rows. */
  readonly starts: readonly number[];
  load(part: number): Column;
  /** See `mapParts`. */
  map(change: (part: Column, firstRow: number) => Column | undefined): Column | undefined;
  /** Refuses to have this many of the column's distinct values in memory at once. */
  checkDistinct(count: number): void;
}

/** A column that has no cells of its own. Its `categories` are all of them if declared or few, else one more than few. */
export type PartedColumn = Column & { parts: Parts };

/** Where a column's cells are, unless it holds them itself. */
export function storedParts(column: Column): Parts | undefined {
  return (column as Partial<PartedColumn>).parts;
}

/** A column's parts in order, each with the number of its first row. */
export function* partsOf<Kind extends Column>(column: Kind): Iterable<[part: Kind, firstRow: number]> {
  const parts = storedParts(column);
  if (!parts) return yield [column, 0];
  for (let i = 0; i + 1 < parts.starts.length; i++) yield [parts.load(i) as Kind, parts.starts[i]];
}

/** Whether every part passes a test. */
export function everyPart<Kind extends Column>(column: Kind, test: (part: Kind, firstRow: number) => boolean): boolean {
  for (const [part, firstRow] of partsOf(column)) if (!test(part, firstRow)) return false;
  return true;
}

/** The column of the changed parts, or undefined as soon as `change` gives that. */
export function mapParts<From extends Column, To extends Column | undefined>(
  column: From,
  change: (part: From, firstRow: number) => To,
): To {
  const parts = storedParts(column);
  return parts ? (parts.map((part, firstRow) => change(part as From, firstRow)) as To) : change(column, 0);
}

/** The number of rows in a column. */
export function lengthOf(column: Column): number {
  return storedParts(column)?.starts.at(-1) ?? (column.type === 'text' ? column.codes : column.values).length;
}
