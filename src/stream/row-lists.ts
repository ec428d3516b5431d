// Ascending lists of row numbers.
import { select } from '../core/arrays.js';

/** The first position in an ascending list whose item is at least `row`. */
export function firstAtLeast(rows: ArrayLike<number>, row: number): number {
  let low = 0;
  for (let high = rows.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The part that holds a row, where part p starts at row `starts[p]`. Empty parts are passed over. */
export function partOf(starts: ArrayLike<number>, row: number): number {
  return Math.max(0, firstAtLeast(starts, row + 1) - 1);
}

/** The rows of an ascending list from `from` up to `to`. */
export function between(rows: Int32Array, from: number, to: number): Int32Array {
  return rows.subarray(firstAtLeast(rows, from), firstAtLeast(rows, to));
}

/** The given rows, ascending, each once. */
export function distinct(rows: Int32Array): Int32Array {
  if (rows.every((row, i) => i === 0 || row > rows[i - 1])) return rows;
  const sorted = rows.toSorted();
  return select(sorted, (row, i) => i === 0 || row !== sorted[i - 1]);
}

/** The rows that are in either of two ascending lists. */
export function union(a: Int32Array, b: Int32Array): Int32Array {
  const rows = new Int32Array(a.length + b.length);
  let [i, j, count] = [0, 0, 0];
  while (i < a.length && j < b.length) {
    const row = (rows[count++] = Math.min(a[i], b[j]));
    if (a[i] === row) i++;
    if (b[j] === row) j++;
  }
  const rest = i < a.length ? a.subarray(i) : b.subarray(j);
  rows.set(rest, count);
  return rows.subarray(0, count + rest.length);
}

/** A list in parts of at most `size`. */
export function chunksOf(list: Int32Array, size: number): Int32Array[] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.subarray(i * size, (i + 1) * size));
}

/** For each part, the items that `partOfItem` sends there, in their order. */
export function splitInto(parts: number, items: Int32Array, partOfItem: (item: number) => number): Int32Array[] {
  const sizes = new Int32Array(parts);
  for (let i = 0; i < items.length; i++) sizes[partOfItem(items[i])]++;
  const lists = Array.from(sizes, (size) => new Int32Array(size));
  sizes.fill(0);
  for (let i = 0; i < items.length; i++) {
    const part = partOfItem(items[i]);
    lists[part][sizes[part]++] = items[i];
  }
  return lists;
}
