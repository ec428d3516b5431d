import { runBlocks, threadsFor } from '../../compute/pool.js';
import { sharedArray, toShared } from '../../compute/shared-memory.js';
import { SmotekitError } from '../../core/errors.js';
import { source } from '../../generated/scan-cells.task.js';
import { LIMITS } from '../../table/limits.js';
import { lineAt } from './bytes.js';
import { CellReader } from './cells.js';
import { mergeStats, Stat } from './column-stats.js';
import type { Layout } from './layout.js';
import type { Records } from './records.js';
import { start } from './scan-cells.task.js';

/** The plain numbers of a block of records, column after column, and each column's statistics. */
export interface Scan {
  values: Float64Array;
  stats: Int32Array;
}

export interface ScanOptions {
  gaps: ReadonlySet<string>;
  threads?: number;
  /** Gives shared memory for this many values. */
  room?(length: number): Float64Array;
}

const BLOCK_BYTES = 1 << 19;
const BYTES_PER_MS = 200_000;

function raggedRow(bytes: Uint8Array, position: number, layout: Layout): SmotekitError {
  const { length } = new CellReader(bytes, layout).texts(position, LIMITS.columns + 1);
  const model = layout.names ? `the header at line ${lineAt(bytes, layout.tableStart)} has` : 'most rows have';
  return new SmotekitError(
    'RAGGED_ROW',
    `The row at line ${lineAt(bytes, position)} has ${length} ${length === 1 ? 'cell' : 'cells'}, but ${model} ` +
      `${layout.width}. Complete the row, quote any cell that holds the delimiter, or check --delimiter and --skip.`,
  );
}

/** Reads the numbers of all records, which lie in shared memory, and checks that each has the layout's number of cells. */
export function scanRecords(
  bytes: Uint8Array,
  { starts, ends }: Records,
  layout: Layout,
  { gaps, threads: wanted, room }: ScanOptions,
): Scan {
  const { width, delimiter, quotes } = layout;
  const rows = starts.length;
  // Checked first, so that a wide header above many short rows cannot claim memory that the file does not fill.
  const short = starts.findIndex((from, row) => ends[row] - from < width - 1);
  const scanned = short < 0 ? rows : short;

  const threads = threadsFor(wanted, bytes.length / BYTES_PER_MS);
  const blockRows = Math.ceil((BLOCK_BYTES * rows) / bytes.length) || 1;
  const blocks = Math.ceil(scanned / blockRows);
  const values = room?.(scanned * width) ?? sharedArray(Float64Array, scanned * width);
  const stats = Array.from({ length: threads }, () => sharedArray(Int32Array, width * Stat.Slots));
  const ragged = sharedArray(Int32Array, blocks);
  const text = { bytes: threads > 1 ? toShared(bytes) : bytes, starts: starts.subarray(0, scanned), ends };
  const input = { ...text, width, delimiter, quotes, blockRows, gaps: [...gaps], values, stats, ragged };
  runBlocks({ name: 'scan-cells', source, start }, input, blocks, { threads });

  const bad = (ragged.find((row) => row > 0) ?? short + 1) - 1;
  if (bad >= 0) throw raggedRow(bytes, starts[bad], layout);
  for (const other of stats.slice(1)) mergeStats(stats[0], other);
  return { values, stats: stats[0] };
}
