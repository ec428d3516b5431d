import { takeSparseRows } from './features.js';
import { csrLike, matrixLike, tagMatrix } from './matrix-kinds.js';
import { readFeatures } from './read-features.js';
import type { AnyMatrix } from './types.js';

/** A copy of the given rows of X, in the same kind. */
export function takeRows<X extends AnyMatrix>(source: X, rows: ArrayLike<number>): X;
export function takeRows(source: AnyMatrix, rows: ArrayLike<number>): AnyMatrix {
  const { kind, X } = tagMatrix(source);
  if (kind === 'rows') return Array.from(rows, (row) => X[row].slice());
  if (kind === 'csr') return csrLike(X, takeSparseRows(readFeatures(X, { allowMissing: true }).sparse!, rows));
  if (kind === 'matrix') {
    return matrixLike(X, rows.length, X.columns, (i, out) => {
      for (let col = 0; col < X.columns; col++) out[col] = X.get(rows[i], col);
    });
  }
  const { cols } = X;
  const data = new (X.data instanceof Float32Array ? Float32Array : Float64Array)(rows.length * cols);
  for (let i = 0; i < rows.length; i++) {
    for (let col = 0, from = rows[i] * cols; col < cols; col++) data[i * cols + col] = X.data[from + col];
  }
  return { data, rows: rows.length, cols };
}
