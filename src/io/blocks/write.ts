import type { Table } from '../../table/table.js';
import { type Chunks, isDelimited, type WriteOptions } from '../format.js';

/** A table whose rows come as smaller tables of the same columns. They can be walked more than once. */
export interface TableInParts {
  head: Table;
  parts: Iterable<Table>;
}

/** The bytes that `serializeTable` gives for the whole table, in delimited text or Parquet. */
export async function serializeParts(
  { head, parts }: TableInParts,
  format: string,
  options: WriteOptions,
): Promise<Chunks> {
  if (!isDelimited(format)) return (await import('../formats/parquet/write.js')).writeParquet(head, parts);
  return (await import('../delimited/index.js')).writeDelimited(head, { ...options, format }, parts);
}
