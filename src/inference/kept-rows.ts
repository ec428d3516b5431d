// The training rows that a model keeps: its own copy, since the caller may change X afterwards.
import { SmotekitError } from '../core/errors.js';
import { denseFeatures, type Features, sparseFeatures, takeSparseRows, toDense } from '../core/features.js';
import { areFinite } from '../core/json-shape.js';
import { toList } from '../core/numbers.js';
import { readFeatures } from '../core/read-features.js';
import type { CsrMatrix, DenseMatrix } from '../core/types.js';

/** A copy of the given rows, sparse if they were. */
export function keepRows(features: Features, rows: Int32Array): Features {
  if (features.sparse) return sparseFeatures(takeSparseRows(features.sparse, rows));
  return denseFeatures({ data: toDense(features, rows), rows: rows.length, cols: features.cols });
}

/** Kept rows as an X. */
export function asMatrix(kept: Features): CsrMatrix | DenseMatrix {
  return kept.sparse ?? { data: toDense(kept), rows: kept.rows, cols: kept.cols };
}

/** Kept rows as JSON data. */
export function storeRows(kept: Features): object {
  if (!kept.sparse) return { data: toList(toDense(kept)) };
  const { data, indices, indptr } = kept.sparse;
  return { data: toList(data), indices: toList(indices), indptr: toList(indptr) };
}

/** Takes back what `storeRows` gave; undefined if it is damaged. */
export function restoreRows(stored: unknown, rows: number, cols: number): Features | undefined {
  const { data, indices, indptr } = Object(stored);
  if (indptr === undefined) {
    return areFinite(data, rows * cols) ? denseFeatures({ data: Float64Array.from(data), rows, cols }) : undefined;
  }
  if (!areFinite(indptr, rows + 1) || !areFinite(data, indptr[rows]) || !areFinite(indices, data.length)) {
    return undefined;
  }
  try {
    return readFeatures({ data, indices, indptr, rows, cols });
  } catch (error) {
    if (error instanceof SmotekitError) return undefined;
    throw error;
  }
}

/** Whether stored data is a list of whole numbers from 0 to below `limit`. */
export const arePositions = (value: unknown, limit: number): value is number[] =>
  Array.isArray(value) && value.findIndex((item) => !(Number.isInteger(item) && item >= 0 && item < limit)) < 0;
