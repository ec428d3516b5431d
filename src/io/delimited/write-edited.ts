import { runBlocks, threadsFor } from '../../compute/pool.js';
import { sharedArray, toShared } from '../../compute/shared-memory.js';
import { source } from '../../generated/write-rows.task.js';
import type { Edit, Recipe } from '../../table/table.js';
import type { WriteOptions } from '../format.js';
import { Byte, decodeSpan } from './bytes.js';
import { CellReader } from './cells.js';
import type { DelimitedFile } from './read.js';
import type { Spelling } from './type-columns.js';
import { type CellRule, type Pieces, start } from './write-rows.task.js';

const BLOCK_BYTES = 1 << 20;
const BATCH_BLOCKS = 32;
/** The most that a number takes: sign, 21 digits with separators of three bytes, 22 places, unit and quotes. */
const NUMBER_BYTES = 96;
const CELLS_PER_MS = 10_000;

function pack(texts: readonly string[]): Pieces {
  const bytes = new Uint8Array(3 * texts.reduce((sum, text) => sum + text.length, 0));
  const offsets = sharedArray(Int32Array, texts.length + 1);
  const encoder = new TextEncoder();
  texts.forEach(
    (text, i) => (offsets[i + 1] = offsets[i] + encoder.encodeInto(text, bytes.subarray(offsets[i])).written),
  );
  return { bytes: toShared(bytes.subarray(0, offsets[texts.length])), offsets };
}

/** The rules for the edits, and the most bytes that they can add to a row. */
function prepareRules(
  { text, layout, records, decimal }: DelimitedFile,
  edits: readonly Edit[],
): { rules: CellRule[]; pieces: Pieces; growth: number } {
  const reader = new CellReader(text.bytes, layout);
  const writtenCell = (row: number, column: number): string => {
    reader.open(records.starts[row]);
    for (let j = 0; j <= column; j++) reader.next();
    return decodeSpan(text.bytes, reader.outerStart, reader.outerEnd);
  };
  const plain: Spelling = { decimal, group: '', prefix: '', suffix: '', padding: 0 };
  const texts: string[] = [];
  let growth = 0;
  const rules = edits.map((edit): CellRule => {
    const rule = { column: edit.column, spelling: undefined, precision: undefined, firstPiece: texts.length };
    if (edit.kind === 'number') {
      growth += NUMBER_BYTES;
      return { ...rule, spelling: (edit.meta as Spelling | undefined) ?? plain, precision: edit.precision };
    }
    const gap = layout.delimiter === Byte.Space ? 'NA' : '';
    const cells = edit.kind === 'gap' ? [gap] : edit.donors.map((row) => writtenCell(row, edit.column));
    growth += 3 * cells.reduce((longest, cell) => Math.max(longest, cell.length), 0);
    for (const cell of cells) texts.push(cell);
    return rule;
  });
  return { rules, pieces: pack(texts), growth };
}

/** Rows to write: each starts from a record of the file. */
export interface EditedRows extends Pick<Recipe, 'edits' | 'readEdits'> {
  bases: Int32Array;
  /** The cells of a row's added columns, each after a delimiter. */
  tailOf?(row: number): string;
}

/** Shared memory for one batch. A worker is slow to let go of any, so a caller with many parts keeps one for all. */
export interface BatchOptions extends WriteOptions {
  room: { out: Uint8Array; values: Float64Array };
}

/** Writes rows in batches on all threads. The memory of one batch is used again for the next. */
export function* writeEditedRows(file: DelimitedFile, rows: EditedRows, options: BatchOptions): Iterable<Uint8Array> {
  const { bases, edits, readEdits, tailOf } = rows;
  if (bases.length === 0) return;
  const { delimiter, quotes } = file.layout;
  const { starts, ends } = file.records;
  const { rules, pieces, growth } = prepareRules(file, edits);
  const threads = threadsFor(options.threads, (bases.length * edits.length) / CELLS_PER_MS);
  const bytes = threads > 1 ? toShared(file.text.bytes) : file.text.bytes;
  const newline = new TextEncoder().encode(file.layout.newline);
  const fixed = { bytes, starts, ends, delimiter, quotes, columns: file.columns, rules, pieces, newline };
  const { room } = options;

  for (let first = 0, row = 0; first < bases.length; first = row) {
    const [firstRows, firstBytes] = [[0], [0]];
    const tails: string[] = [];
    while (row < bases.length && firstRows.length <= BATCH_BLOCKS) {
      let size = 0;
      for (; row < bases.length && size < BLOCK_BYTES; row++) {
        size += ends[bases[row]] - starts[bases[row]] + growth + newline.length;
        if (tailOf) size += 3 * tails[tails.push(tailOf(row)) - 1].length;
      }
      firstRows.push(row - first);
      firstBytes.push(firstBytes.at(-1)! + size);
    }
    const [count, blocks] = [row - first, firstRows.length - 1];
    const [size, cells] = [firstBytes[blocks], count * edits.length];
    if (room.out.length < size) room.out = sharedArray(Uint8Array, Math.ceil(1.1 * size));
    if (room.values.length < cells) room.values = sharedArray(Float64Array, Math.ceil(1.1 * cells));
    const { out, values } = room;
    for (let i = 0; i < count; i++) readEdits(first + i, values, i * edits.length);

    const lastBytes = sharedArray(Int32Array, blocks);
    const batch = { bases: bases.slice(first, row), values, tails: tailOf && pack(tails), firstRows, firstBytes };
    runBlocks({ name: 'write-rows', source, start }, { ...fixed, ...batch, out, lastBytes }, blocks, { threads });
    for (let block = 0; block < blocks; block++) yield out.subarray(firstBytes[block], lastBytes[block]);
    options.onProgress?.(row / bases.length);
  }
}
