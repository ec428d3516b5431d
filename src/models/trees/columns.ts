// X as trees read it: by column, with ranks in place of values, in memory that workers share.
import { runBlocks, threadsFor } from '../../compute/pool.js';
import { sharedArray, toShared } from '../../compute/shared-memory.js';
import type { Features, SortedCsr } from '../../core/features.js';
import { source } from '../../generated/rank-columns.task.js';
import { type RankInput, start } from './rank-columns.task.js';

interface RankedColumns {
  rows: number;
  cols: number;
  /** Where each column starts in `values` and `ranks`. */
  starts: Float64Array;
  /** Rank r of column c stands for `values[starts[c] + r]`. */
  values: Float64Array;
  /** The number of distinct values in each column. */
  levels: Int32Array;
  ranks: Int32Array;
}

/** `ranks` has every row of each column, in row order. */
export interface DenseColumns extends RankedColumns {
  kind: 'dense';
}

/** `ranks` has each column's stored entries in ascending order, with one more entry that stands for all its zeros. */
export interface SparseColumns extends RankedColumns {
  kind: 'sparse';
  /** The row of each entry; -1 for the zeros. */
  entryRows: Int32Array;
  zeroRanks: Int32Array;
  /** The same ranks by row, for nodes with fewer rows than a column has entries. */
  byRow: { indptr: Int32Array; indices: Int32Array; ranks: Int32Array };
}

export type Columns = DenseColumns | SparseColumns;

/** From this share of stored cells on, a sparse X is faster to split as a dense one. */
const DENSE_ENOUGH = 1 / 8;
const MS_PER_VALUE = 4e-5;
const VALUES_PER_BLOCK = 10_000;

function rank(
  { starts, values, order }: Pick<RankInput, 'starts' | 'values' | 'order'>,
  threads: number | null,
): Pick<RankedColumns, 'ranks' | 'levels'> {
  const cols = starts.length - 1;
  let longest = 0;
  for (let col = 0; col < cols; col++) longest = Math.max(longest, starts[col + 1] - starts[col]);
  const columnsPerBlock = Math.ceil((VALUES_PER_BLOCK * cols) / values.length);
  const found = { ranks: sharedArray(Int32Array, values.length), levels: sharedArray(Int32Array, cols) };
  runBlocks(
    { name: 'rank-columns', source, start },
    { starts, values, order, longest, columnsPerBlock, ...found },
    Math.ceil(cols / columnsPerBlock),
    { threads: threadsFor(threads, values.length * MS_PER_VALUE) },
  );
  return found;
}

function denseColumns(features: Features, threads: number | null): DenseColumns {
  const { rows, cols } = features;
  const starts = sharedArray(Float64Array, cols + 1);
  for (let col = 0; col <= cols; col++) starts[col] = col * rows;
  const values = sharedArray(Float64Array, rows * cols);
  const cells = new Float64Array(cols);
  for (let row = 0; row < rows; row++) {
    features.readRow(row, cells, 0);
    for (let col = 0; col < cols; col++) values[col * rows + row] = cells[col];
  }
  return { kind: 'dense', rows, cols, starts, values, ...rank({ starts, values, order: null }, threads) };
}

function sparseColumns({ data, indices, indptr, rows, cols }: SortedCsr, threads: number | null): SparseColumns {
  const starts = sharedArray(Float64Array, cols + 1);
  for (let p = 0; p < indices.length; p++) starts[indices[p] + 1]++;
  for (let col = 0; col < cols; col++) starts[col + 1] += starts[col] + 1;
  const size = starts[cols];
  const values = sharedArray(Float64Array, size);
  const rowAt = new Int32Array(size).fill(-1);
  const placeOf = new Int32Array(data.length);
  // Each column's first place is left for the entry of its zeros.
  const filled = starts.slice();
  for (let row = 0; row < rows; row++) {
    for (let p = indptr[row]; p < indptr[row + 1]; p++) {
      const place = (placeOf[p] = ++filled[indices[p]]);
      values[place] = data[p];
      rowAt[place] = row;
    }
  }

  const order = sharedArray(Int32Array, size);
  const { ranks: unsorted, levels } = rank({ starts, values, order }, threads);
  const ranks = sharedArray(Int32Array, size);
  const entryRows = sharedArray(Int32Array, size);
  const zeroRanks = sharedArray(Int32Array, cols);
  for (let col = 0; col < cols; col++) {
    zeroRanks[col] = unsorted[starts[col]];
    for (let entry = starts[col]; entry < starts[col + 1]; entry++) {
      ranks[entry] = unsorted[starts[col] + order[entry]];
      entryRows[entry] = rowAt[starts[col] + order[entry]];
    }
  }
  const byRow = {
    indptr: toShared(indptr),
    indices: toShared(indices),
    ranks: toShared(placeOf.map((at) => unsorted[at])),
  };
  return { kind: 'sparse', rows, cols, starts, values, levels, ranks, entryRows, zeroRanks, byRow };
}

/** Ranks every column of X. */
export function rankColumns(features: Features, threads: number | null): Columns {
  const { sparse, rows, cols } = features;
  const staysSparse = sparse && sparse.data.length < DENSE_ENOUGH * rows * cols;
  return staysSparse ? sparseColumns(sparse, threads) : denseColumns(features, threads);
}
