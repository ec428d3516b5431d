import { Random } from '../../src/core/random.js';

/** Overlapping normal classes of the given sizes, shuffled. No two distances tie. */
export function blobs(sizes: number[], cols: number, seed = 0, separation = 1.2) {
  const random = new Random(seed);
  const y = random.shuffle(sizes.flatMap((size, label) => Array<number>(size).fill(label)));
  const centers = sizes.map(() => Array.from({ length: cols }, () => (random.normal() * separation) / Math.sqrt(cols)));
  return { X: y.map((label) => centers[label].map((center) => center + random.normal())), y };
}

export function toDense(X: number[][], Type: any = Float64Array) {
  const [rows, cols] = [X.length, X[0].length];
  const data = new Type(rows * cols);
  X.forEach((row, i) => data.set(row, i * cols));
  return { data, rows, cols };
}

export function toCsr(X: number[][]) {
  const data: number[] = [];
  const indices: number[] = [];
  const indptr = [0];
  for (const row of X) {
    row.forEach((value, col) => value !== 0 && data.push(value) && indices.push(col));
    indptr.push(data.length);
  }
  return {
    data: Float64Array.from(data),
    indices: Int32Array.from(indices),
    indptr: Int32Array.from(indptr),
    rows: X.length,
    cols: X[0].length,
  };
}

/** Any kind of X as plain rows. */
export function toRows(X: any): number[][] {
  if (Array.isArray(X)) return X;
  if (X.to2DArray) return X.to2DArray();
  return Array.from({ length: X.rows }, (_, i) => {
    if (!X.indptr) return Array.from(X.data.subarray(i * X.cols, (i + 1) * X.cols));
    const row = Array(X.cols).fill(0);
    for (let p = X.indptr[i]; p < X.indptr[i + 1]; p++) row[X.indices[p]] = X.data[p];
    return row;
  });
}

export function countLabels(y: ArrayLike<unknown>) {
  const counts: Record<string, number> = {};
  for (const label of Array.from(y)) counts[String(label)] = (counts[String(label)] ?? 0) + 1;
  return counts;
}

/** The largest difference between two tables; Infinity if their shapes or missing values differ. */
export function largestDifference(a: number[][], b: number[][]) {
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  a.forEach((row, i) =>
    row.forEach((value, j) => {
      if (!Object.is(value, b[i][j]) && value !== b[i][j])
        largest = Math.max(largest, Math.abs(value - b[i][j]) || Infinity);
    }),
  );
  return largest;
}

export function errorOf(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error');
}
