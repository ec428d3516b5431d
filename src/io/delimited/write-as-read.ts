// Writes a table that was made from a delimited file: the file's own cells are copied as bytes.
import type { Column, Recipe } from '../../table/table.js';
import { copySpan } from './bytes.js';
import { CellReader } from './cells.js';
import type { DelimitedFile } from './read.js';
import { cellQuoter } from './spell.js';
import { type BatchOptions, writeEditedRows } from './write-edited.js';
import { columnWriter } from './write-values.js';

const CHUNK_BYTES = 1 << 22;
/** A run of neighboring rows of this size is passed on without a copy. */
const LONG_RUN_BYTES = 1 << 16;

function* copyRecords({ text, layout, records }: DelimitedFile, rows: Int32Array): Iterable<Uint8Array> {
  const { bytes } = text;
  const { starts, ends } = records;
  const newline = new TextEncoder().encode(layout.newline);
  const out = new Uint8Array(2 * LONG_RUN_BYTES + Math.min(bytes.length, CHUNK_BYTES));
  let at = 0;
  for (let i = 0; i < rows.length;) {
    const start = starts[rows[i]];
    let end = ends[rows[i++]];
    while (i < rows.length && end - start < CHUNK_BYTES) {
      if (starts[rows[i]] !== end + newline.length || bytes[end] !== newline[0]) break;
      end = ends[rows[i++]];
    }
    const isLong = end - start >= LONG_RUN_BYTES;
    if (isLong || at + end - start + newline.length > out.length) {
      if (at > 0) yield out.subarray(0, at);
      at = 0;
    }
    if (isLong) yield bytes.subarray(start, end);
    else at = copySpan(bytes, start, end, out, at);
    at = copySpan(newline, 0, newline.length, out, at);
  }
  yield out.subarray(0, at);
}

/** All that stands above the first row, with the names of the added columns at the end of the header. */
export function* writeHead({ text, layout, columns }: DelimitedFile, added: readonly Column[]): Iterable<Uint8Array> {
  if (!layout.names || added.length === 0) return yield text.bytes.subarray(0, layout.bodyStart);
  const reader = new CellReader(text.bytes, layout);
  reader.texts(layout.tableStart, columns);
  const delimiter = String.fromCharCode(layout.delimiter);
  const names = added.map(({ name }) => delimiter + cellQuoter(delimiter)(name));
  yield text.bytes.subarray(0, reader.outerEnd);
  yield new TextEncoder().encode(names.join('') + layout.newline);
}

/** The UTF-8 bytes of the file's rows `kept`, then of the recipe's new rows, each followed by its `added` cells. */
export function* writeAsRead(
  file: DelimitedFile,
  { kept, bases, edits, readEdits, added }: Recipe,
  options: BatchOptions,
): Iterable<Uint8Array> {
  if (added.length === 0) {
    yield* copyRecords(file, kept);
    yield* writeEditedRows(file, { bases, edits, readEdits }, options);
    return;
  }
  const delimiter = String.fromCharCode(file.layout.delimiter);
  const writers = added.map((column) => columnWriter(column, delimiter, file.decimal));
  const tailOf = (row: number): string => writers.reduce((tail, write) => tail + delimiter + write(row), '');
  yield* writeEditedRows(file, { bases: kept, edits: [], readEdits: () => {}, tailOf }, options);
  yield* writeEditedRows(file, { bases, edits, readEdits, tailOf: (row) => tailOf(kept.length + row) }, options);
}
