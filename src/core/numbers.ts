// Lists of numbers. They are apart from arrays.ts, which every sampler loads.

/** Row-major values as rows of `width`. */
export function toRows(values: Float64Array, width: number): number[][] {
  const rows: number[][] = [];
  for (let at = 0; at < values.length; at += width) {
    if (width === 2) rows.push([values[at], values[at + 1]]);
    else rows.push(toList(values.subarray(at, at + width)));
  }
  return rows;
}

/** Several times faster than `Array.from`. */
export function toList(values: Float64Array | Int32Array): number[] {
  const list: number[] = [];
  for (let i = 0; i < values.length; i++) list.push(values[i]);
  return list;
}

/** The position of the largest value, leaving out one position if given. */
export function argMax(values: readonly number[], except = -1): number {
  return values.reduce((best, value, i) => (i !== except && (best < 0 || value > values[best]) ? i : best), -1);
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}
