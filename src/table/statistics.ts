import { show, type Warning } from '../core/errors.js';
import type { DenseMatrix } from '../core/types.js';
import type { FeatureTable } from './encode.js';
import { partsOf } from './parts.js';
import type { NumberColumn } from './table.js';

/** Statistics of the numbers in a column. Those that it has too few numbers for are NaN. */
export interface NumberSummary {
  count: number;
  mean: number;
  /** The sample standard deviation. */
  deviation: number;
  min: number;
  max: number;
}

/** Measured from one of the values, so that a large offset does not cancel the spread. */
interface Sums extends Pick<NumberSummary, 'count' | 'min' | 'max'> {
  origin: number;
  sum: number;
  squares: number;
}

function addValues(sums: Sums, values: Float64Array): Sums {
  // The signs tell the compiler that these are numbers. Without them it boxes every step of the loop.
  const origin = +(sums.count > 0 ? sums.origin : (values.find(Number.isFinite) ?? NaN));
  let count = +sums.count;
  let sum = +sums.sum;
  let squares = +sums.squares;
  let min = +(count > 0 ? sums.min : origin);
  let max = +(count > 0 ? sums.max : origin);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    count++;
    sum += value - origin;
    squares += (value - origin) * (value - origin);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { origin, count, sum, squares, min, max };
}

/** Summarizes a column in one pass, leaving out missing values. */
export function summarizeNumbers(column: NumberColumn): NumberSummary {
  let sums: Sums = { origin: NaN, count: 0, sum: 0, squares: 0, min: NaN, max: NaN };
  for (const [{ values }] of partsOf(column)) sums = addValues(sums, values);
  const { origin, count, sum, squares, min, max } = sums;
  const deviation = Math.sqrt(Math.max(0, squares - (sum * sum) / count) / (count - 1));
  return { count, mean: origin + sum / count, deviation, min, max };
}

const NEARLY_ALL = 0.95;

/** A warning, if one column holds so much of the variance that unscaled distances see little else. */
export function checkVariance({ table, features }: FeatureTable): Warning[] {
  const numeric = features.filter(({ levels }) => !levels);
  const variances = numeric.map(
    ({ column }) => summarizeNumbers(table.columns[column] as NumberColumn).deviation ** 2 || 0,
  );
  const total = variances.reduce((sum, variance) => sum + variance, 0);
  const largest = variances.findIndex((variance) => variance >= NEARLY_ALL * total);
  if (largest < 0 || variances.filter((variance) => variance > 0).length < 2) return [];
  const share = Math.floor((1000 * variances[largest]) / total) / 10;
  const message =
    `Column ${show(numeric[largest].name)} holds ${share}% of the variance, so it alone decides which rows are ` +
    'neighbors. Consider --scale standard.';
  return [{ code: 'DOMINANT_COLUMN', message }];
}

/** For each row, the first row with the same values. Missing values equal each other. */
function firstEqualRows({ data, rows, cols }: DenseMatrix<Float64Array>): Int32Array {
  const mask = 2 ** Math.ceil(Math.log2(2 * rows + 1)) - 1;
  const slots = new Int32Array(mask + 1).fill(-1);
  const value = new Float64Array(1);
  const words = new Int32Array(value.buffer);
  const areEqual = (a: number, b: number): boolean => {
    for (let j = 0; j < cols; j++) {
      const [x, y] = [data[a * cols + j], data[b * cols + j]];
      if (x !== y && !(Number.isNaN(x) && Number.isNaN(y))) return false;
    }
    return true;
  };
  return Int32Array.from({ length: rows }, (_, row) => {
    let hash = 0;
    for (let j = 0; j < cols; j++) {
      // Missing values and both zeros hash alike.
      value[0] = data[row * cols + j] || 0;
      hash = Math.imul(hash ^ words[0], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[1], 0x85ebca6b);
      hash ^= hash >>> 16;
    }
    let slot = hash & mask;
    while (slots[slot] >= 0 && !areEqual(slots[slot], row)) slot = (slot + 1) & mask;
    return slots[slot] < 0 ? (slots[slot] = row) : slots[slot];
  });
}

/**
 * `duplicates` counts the rows that repeat an earlier row's features and class, and `contradictory` the rows whose
 * features also occur with another class.
 */
export function countRepeats(
  X: DenseMatrix<Float64Array>,
  classCodes: Int32Array,
): { duplicates: number; contradictory: number } {
  const firsts = firstEqualRows(X);
  const isContradicted = new Uint8Array(X.rows);
  const otherClasses = new Set<string>();
  let duplicates = 0;
  firsts.forEach((first, row) => {
    if (first === row) return;
    const key = classCodes[row] === classCodes[first] ? undefined : `${first} ${classCodes[row]}`;
    if (!key || otherClasses.has(key)) duplicates++;
    else otherClasses.add(key);
    if (key) isContradicted[first] = 1;
  });
  return { duplicates, contradictory: firsts.reduce((count, first) => count + isContradicted[first], 0) };
}
