// The parts of X that members of an ensemble see.
import { type Features, type SortedCsr, takeSparseRows, toDense } from '../core/features.js';
import type { DenseMatrix } from '../core/types.js';

/** X in one of the two kinds that models read without a copy. */
export type Submatrix = DenseMatrix<Float64Array> | SortedCsr;

/** Each row as often as `times` says, ascending. */
export function listRows(times: Float64Array): Int32Array {
  const rows = new Int32Array(times.reduce((sum, count) => sum + count));
  for (let row = 0, at = 0; row < times.length; row++) for (let i = 0; i < times[row]; i++) rows[at++] = row;
  return rows;
}

/** The given rows, or all. */
export function submatrix(features: Features, rows?: Int32Array): Submatrix {
  if (features.sparse) return rows ? takeSparseRows(features.sparse, rows) : features.sparse;
  return { data: toDense(features, rows), rows: rows?.length ?? features.rows, cols: features.cols };
}

/** The given columns, which ascend and may repeat. Null stands for all. */
export function takeColumns(X: Submatrix, columns: readonly number[] | null): Submatrix {
  if (!columns) return X;
  const { rows } = X;
  const cols = columns.length;
  if (!('indptr' in X)) {
    const data = new Float64Array(rows * cols);
    for (let row = 0; row < rows; row++) {
      for (let col = 0; col < cols; col++) data[row * cols + col] = X.data[row * X.cols + columns[col]];
    }
    return { data, rows, cols };
  }
  const firstCopy = new Int32Array(X.cols);
  for (let col = cols - 1; col >= 0; col--) firstCopy[columns[col]] = col;
  const data: number[] = [];
  const indices: number[] = [];
  const indptr = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    for (let p = X.indptr[row]; p < X.indptr[row + 1]; p++) {
      for (let col = firstCopy[X.indices[p]]; columns[col] === X.indices[p]; col++) {
        data.push(X.data[p]);
        indices.push(col);
      }
    }
    indptr[row + 1] = data.length;
  }
  return { data: Float64Array.from(data), indices: Int32Array.from(indices), indptr, rows, cols };
}
