import { afterEach, expect, test, vi } from 'vitest';
import { NeighborIndex } from '../../src/neighbors/index.js';
import { KEYS, ranked } from '../support/brute-force.js';
import { errorOf, toCsr } from '../support/data.js';
import { shaped } from '../support/shapes.js';

const allNearest = (index: any, k = 4) => Array.from(index.nearest([...Array(index.size).keys()], k).rows);
const expected = (X: number[][], metric?: any) =>
  X.flatMap((row, i) =>
    ranked(X, row, i, metric)
      .slice(0, 4)
      .map((other) => other.row),
  );
const column = (X: number[][], col: number) => X.map((row) => row[col]);
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const deviation = (values: number[]) => Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)));

afterEach(() => void vi.unstubAllGlobals());

test.each([
  ['standard', (values: number[]) => deviation(values)],
  ['minmax', (values: number[]) => Math.max(...values) - Math.min(...values)],
])('scale %s measures on rescaled columns, dense or sparse', (scale, spreadOf) => {
  const X = shaped('scales 1e12 apart', 120, 4, 1).map((row, i) => [...row.map((v, j) => ((i + j) % 4 ? v : 0)), 3]);
  const spreads = X[0].map((_, col) => spreadOf(column(X, col)) || 1);
  const want = expected(X.map((row) => row.map((value, col) => value / spreads[col])));
  expect(want).not.toEqual(expected(X));
  expect(allNearest(new NeighborIndex(X, { scale }))).toEqual(want);
  expect(allNearest(new NeighborIndex(toCsr(X), { scale }))).toEqual(want);
});

test("a missing value counts as its column's median", () => {
  const X = shaped('normal', 81, 3, 2).map((row, i) => [i % 4 ? row[0] : 0, row[1], row[2]]);
  const incomplete = X.map((row, i) => (i % 10 === 1 ? [NaN, row[1], row[2]] : row));
  const median = column(incomplete, 0)
    .filter((value) => !Number.isNaN(value))
    .sort((a, b) => a - b)[36];
  const want = expected(incomplete.map((row) => row.map((value) => (Number.isNaN(value) ? median : value))));
  expect(allNearest(new NeighborIndex(incomplete, { missing: 'allow' }))).toEqual(want);
  expect(allNearest(new NeighborIndex(toCsr(incomplete), { missing: 'allow' }))).toEqual(want);
});

test('so does a missing value in a query point, though the index has none', () => {
  const index = new NeighborIndex(
    [
      [0, 10],
      [0, 20],
      [0, 90],
    ],
    { missing: 'allow' },
  );
  expect(index.query([[0, NaN]], 1)).toMatchObject({ rows: Int32Array.of(1), distances: Float64Array.of(0) });
});

test.each(['euclidean', 'manhattan'])('categories act as a weighted one-hot encoding (%s)', (metric) => {
  const numbers = shaped('normal', 300, 3, 3);
  const weight = [0, 1, 2].map((col) => deviation(column(numbers, col))).sort()[1];
  const hot = metric === 'euclidean' ? weight / Math.SQRT2 : weight / 2;
  const oneHot = (code: number, levels: number) =>
    Array.from({ length: levels }, (_, level) => (level === code ? hot : 0));
  const mixed = numbers.map((row, i) => [`c${i % 7}`, ...row, i % 3]);
  const encoded = numbers.map((row, i) => [...row, ...oneHot(i % 7, 7), ...oneHot(i % 3, 3)]);
  const index = new NeighborIndex(mixed, { metric, categoricalFeatures: [0, 4] });
  expect(allNearest(index)).toEqual(expected(encoded, metric));
  expect(Array.from(index.query([mixed[5], mixed[13]], 1).distances)).toEqual([0, 0]);
  expect(index.query([['new', ...mixed[5].slice(1)]], 1, { among: [5] }).distances[0]).toBeCloseTo(weight, 12);
});

test.each([false, true])('a metric function is exact, ties included (growsPerAxis: %s)', (growsPerAxis) => {
  let calls = 0;
  const metric = Object.assign((a: number[], b: number[]) => (calls++, KEYS.manhattan(a, b)), { growsPerAxis });
  const X = shaped('integer grid', 400, 4, 4).map((row, i) => [row[0] + (i % 40), row[1]]);
  expect(allNearest(new NeighborIndex(X, { metric }))).toEqual(expected(X, 'manhattan'));
  expect(calls < 400 * 399).toBe(growsPerAxis);
});

test('a function that no tree could prune is exact too', () => {
  const X = shaped('normal', 100, 3, 5);
  expect(allNearest(new NeighborIndex(X, { metric: KEYS.cosine }))).toEqual(expected(X, 'cosine'));
});

test('a million sparse columns are never spread out', () => {
  const rows = 3000;
  const indices = Int32Array.from({ length: 2 * rows }, (_, p) => (p % 2 ? 500_000 + (p >> 1) : p >> 2));
  const X = {
    data: new Float64Array(2 * rows).fill(1),
    indices,
    indptr: Int32Array.from({ length: rows + 1 }, (_, i) => 2 * i),
    rows,
    cols: 1e6,
  };
  expect(allNearest(new NeighborIndex(X), 1)).toEqual(Array.from({ length: rows }, (_, row) => row ^ 1));
});

test('without WebAssembly the answers are the same', async () => {
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await import('../../src/neighbors/index.js');
  const X = shaped('integer grid', 200, 5, 6);
  for (const metric of Object.keys(KEYS))
    expect(allNearest(new plain.NeighborIndex(X, { metric }))).toEqual(expected(X, metric));
});

test('bad questions get clear errors', () => {
  const index = new NeighborIndex([[0], [1], [3]]);
  expect(errorOf(() => index.nearest([3], 1)).code).toBe('INVALID_ROW');
  expect(errorOf(() => index.nearest([0], 0)).code).toBe('INVALID_OPTION');
  expect(errorOf(() => index.within([0], NaN)).code).toBe('INVALID_OPTION');
  expect(errorOf(() => index.countOtherClass([0], 1)).code).toBe('NO_LABELS');
  expect(errorOf(() => index.query([[0, 1]], 1)).code).toBe('COLUMN_MISMATCH');
  expect(errorOf(() => new NeighborIndex([[0], [1]], { metric: () => NaN }).nearest([0], 1)).code).toBe(
    'INVALID_DISTANCE',
  );
});
