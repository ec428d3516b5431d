import { sharedArray, toShared } from '../compute/shared-memory.js';
import { CsrBuilder } from '../core/csr-builder.js';
import type { Features, SortedCsr } from '../core/features.js';
import type { MetricName } from './options.js';
import { cosineKey, safeFactor } from './space.js';

/** Sparse rows with each one's key to the zero row; for the cosine metric, its norm. */
export type SizedCsr = SortedCsr & { sizes: Float64Array };

/** The key of two sparse rows. It goes column by column and skips only zeros, so it equals the dense key. */
export function sparseKey(metric: MetricName, a: SizedCsr, rowA: number, b: SizedCsr, rowB: number): number {
  let p = a.indptr[rowA];
  let q = b.indptr[rowB];
  const endA = a.indptr[rowA + 1];
  const endB = b.indptr[rowB + 1];
  let key = 0;
  while (p < endA || q < endB) {
    const colA = p < endA ? a.indices[p] : a.cols;
    const colB = q < endB ? b.indices[q] : b.cols;
    const x = colA <= colB ? a.data[p++] : 0;
    const y = colB <= colA ? b.data[q++] : 0;
    if (metric === 'euclidean') key += (x - y) * (x - y);
    else if (metric === 'cosine') key += x * y;
    else if (metric === 'manhattan') key += Math.abs(x - y);
    else key = Math.max(key, Math.abs(x - y));
  }
  return metric === 'cosine' ? cosineKey(key, a.sizes[rowA] * b.sizes[rowB]) : key;
}

export function toCsr(features: Features): SortedCsr {
  if (features.sparse) return features.sparse;
  const builder = new CsrBuilder(features.cols);
  const values = new Float64Array(features.cols);
  for (let row = 0; row < features.rows; row++) {
    features.readRow(row, values, 0);
    builder.addDenseRow(values);
  }
  return builder.finish();
}

export function withSizes(metric: MetricName, { indices, indptr, rows, cols, data: given }: SortedCsr): SizedCsr {
  const data = sharedArray(Float64Array, given.length);
  const sizes = sharedArray(Float64Array, rows);
  for (let row = 0; row < rows; row++) {
    let largest = 0;
    for (let p = indptr[row]; p < indptr[row + 1]; p++) largest = Math.max(largest, Math.abs(given[p]));
    const factor = metric === 'cosine' ? safeFactor(largest) : 1;
    let sum = 0;
    for (let p = indptr[row]; p < indptr[row + 1]; p++) {
      data[p] = given[p] * factor;
      sum += metric === 'manhattan' ? Math.abs(data[p]) : data[p] * data[p];
    }
    sizes[row] = metric === 'chebyshev' ? largest : metric === 'cosine' ? Math.sqrt(sum) : sum;
  }
  return { data, indices: toShared(indices), indptr: toShared(indptr), rows, cols, sizes };
}
