import { quantile, range } from './arrays.js';
import type { Features } from './features.js';

/** Statistics of each column, leaving out missing values. A column with no values has zeros. */
export interface ColumnStats {
  mean: Float64Array;
  /** The population standard deviation. */
  deviation: Float64Array;
  min: Float64Array;
  max: Float64Array;
}

/** Visits the given rows' values in order. Of sparse rows it visits the stored ones alone. */
function forEachValue(features: Features, rows: Int32Array, visit: (value: number, col: number) => void): void {
  const { sparse, cols } = features;
  const values = new Float64Array(sparse ? 0 : cols);
  for (const row of rows) {
    if (sparse) {
      for (let p = sparse.indptr[row]; p < sparse.indptr[row + 1]; p++) visit(sparse.data[p], sparse.indices[p]);
    } else {
      features.readRow(row, values, 0);
      for (let col = 0; col < cols; col++) visit(values[col], col);
    }
  }
}

/** Column statistics of all rows, or of the given ones. */
export function columnStats(features: Features, rows: Int32Array = range(features.rows)): ColumnStats {
  const { cols } = features;
  const [mean, deviation, present, zeros] = Array.from({ length: 4 }, () => new Float64Array(cols));
  const min = new Float64Array(cols).fill(Infinity);
  const max = new Float64Array(cols).fill(-Infinity);
  zeros.fill(rows.length);
  forEachValue(features, rows, (value, col) => {
    zeros[col]--;
    if (Number.isNaN(value)) return;
    present[col]++;
    mean[col] += value;
    if (value < min[col]) min[col] = value;
    if (value > max[col]) max[col] = value;
  });
  for (let col = 0; col < cols; col++) {
    if (zeros[col] > 0 || present[col] === 0) [min[col], max[col]] = [Math.min(min[col], 0), Math.max(max[col], 0)];
    present[col] = Math.max(1, present[col] + zeros[col]);
    // A constant column must have no deviation, whatever its sum rounded to.
    mean[col] = min[col] === max[col] ? min[col] : mean[col] / present[col];
    if (zeros[col] > 0) deviation[col] = zeros[col] * mean[col] ** 2;
  }
  forEachValue(features, rows, (value, col) => {
    if (!Number.isNaN(value)) deviation[col] += (value - mean[col]) ** 2;
  });
  for (let col = 0; col < cols; col++) deviation[col] = Math.sqrt(deviation[col] / present[col]);
  return { mean, deviation, min, max };
}

/** The median of each column where `incomplete` has a missing value; 0 for the others, and for a column that has no values. */
export function mediansToFill(features: Features, incomplete: Features = features): Float64Array {
  const rows = range(features.rows);
  const columns = new Map<number, { values: Float64Array; present: number; missing: number }>();
  forEachValue(incomplete, range(incomplete.rows), (value, col) => {
    if (Number.isNaN(value) && !columns.has(col)) {
      columns.set(col, { values: new Float64Array(rows.length), present: 0, missing: 0 });
    }
  });
  forEachValue(features, rows, (value, col) => {
    const column = columns.get(col);
    if (!column) return;
    if (Number.isNaN(value)) column.missing++;
    else column.values[column.present++] = value;
  });
  const medians = new Float64Array(features.cols);
  for (const [col, { values, missing }] of columns) {
    // What was not visited is a sparse row's zero, and `values` starts as zeros.
    if (missing < rows.length) medians[col] = quantile(values.subarray(0, rows.length - missing), 0.5);
  }
  return medians;
}
