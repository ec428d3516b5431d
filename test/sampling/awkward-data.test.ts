import { expect, test } from 'vitest';
import * as kit from '../../src/index.js';
import { blobs, countLabels, errorOf, toCsr, toRows } from '../support/data.js';

const line = (...values: number[]) => values.map((value) => [value]);
const codesOf = (result: any) => result.warnings.map((warning: any) => warning.code);
const { X, y } = blobs([60, 20], 3);
const apart = { X: X.map((row, i) => row.map((value) => value + 100 * y[i])), y };

test('in a class of k rows or fewer, k drops', () => {
  const small = blobs([40, 4], 2);
  const result = new kit.SMOTE({ randomState: 1 }).fitResample(small.X, small.y);
  expect(codesOf(result)).toEqual(['SMALL_CLASS']);
  expect(result.X).toEqual(new kit.SMOTE({ randomState: 1, kNeighbors: 3 }).fitResample(small.X, small.y).X);
});

test.each([
  kit.SMOTE,
  kit.ADASYN,
  kit.ANS,
  kit.BorderlineSMOTE,
  kit.SafeLevelSMOTE,
  kit.DBSMOTE,
  kit.RandomOverSampler,
])('a class of one row is copied (%#)', (Sampler) => {
  const result = new Sampler().fitResample(line(1, 2, 3, 9), [0, 0, 0, 1]);
  expect([result.X, Array.from(result.origin.kind), codesOf(result)]).toEqual([
    line(1, 2, 3, 9, 9, 9),
    [0, 0, 0, 0, 1, 1],
    ['SINGLE_ROW_CLASS'],
  ]);
});

test('ADASYN spreads rows evenly when no share is left', () => {
  const separate = new kit.ADASYN().fitResample(apart.X, y);
  expect([separate.details[1].generated, codesOf(separate)]).toEqual([Array(20).fill(2), ['EVEN_SPREAD']]);
  const rounded = new kit.ADASYN({ samplingStrategy: { 1: 21 } }).fitResample(X, y);
  expect([countLabels(rounded.y)[1], codesOf(rounded)]).toEqual([21, ['EVEN_SPREAD']]);
});

test('Borderline leaves a class with no row in danger unchanged, and names another method', () => {
  const result = new kit.BorderlineSMOTE().fitResample(apart.X, y);
  expect(result.X).toEqual(apart.X);
  expect(result.warnings).toEqual([{ code: 'NO_ROWS_IN_DANGER', message: expect.stringContaining('SMOTE') }]);
});

test.each([
  [new kit.ANS({ randomState: 1 })],
  [new kit.SafeLevelSMOTE({ randomState: 1 })],
  [new kit.DBSMOTE({ randomState: 1, eps: 0 })],
])('a method with no usable row falls back to SMOTE (%#)', (sampler) => {
  const rows = line(...Array(400).keys());
  const labels = rows.map((_, i) => Number(i % 50 === 25));
  const result = sampler.fitResample(rows, labels);
  expect(codesOf(result)).toEqual(['NO_USABLE_ROWS']);
  expect(result.X).toEqual(new kit.SMOTE({ randomState: 1 }).fitResample(rows, labels).X);
});

test('among duplicates a row is not its own neighbor, and the lower row wins', () => {
  const { origin } = new kit.SMOTE({ kNeighbors: 1, samplingStrategy: { 1: 60 } }).fitResample(
    line(5, 5, 5, 0),
    [1, 1, 1, 0],
  );
  const pairs = Array.from(origin.row.subarray(4), (row, i) => `${row}>${origin.neighbor[4 + i]}`);
  expect(new Set(pairs)).toEqual(new Set(['0>1', '1>0', '2>0']));
});

test('cleaning that empties a class warns', () => {
  const result = new kit.EditedNearestNeighbours({ samplingStrategy: ['b'] }).fitResample(line(1, 2, 3, 4, 5), [
    'a',
    'a',
    'b',
    'a',
    'a',
  ]);
  expect([result.removed, codesOf(result)]).toEqual([[2], ['CLASS_EMPTIED']]);
});

test('a ratio that the data already meets changes nothing', () => {
  for (const Sampler of [kit.SMOTE, kit.RandomUnderSampler]) {
    const result = new Sampler({ samplingStrategy: 0.2 }).fitResample(X, y);
    expect([result.X, result.y, codesOf(result)]).toEqual([X, y, ['RATIO_ALREADY_MET']]);
  }
});

test('a target on the wrong side names both numbers', () => {
  expect(errorOf(() => new kit.SMOTE({ samplingStrategy: { 1: 7 } }).fitResample(X, y)).message).toMatch(
    /7 rows.* 20\b/,
  );
  expect(errorOf(() => new kit.RandomUnderSampler({ samplingStrategy: { 0: 99 } }).fitResample(X, y)).message).toMatch(
    /99 rows.* 60\b/,
  );
});

test.each([
  [kit.SMOTE, 'majority', 'INVALID_STRATEGY'],
  [kit.SMOTE, [1], 'INVALID_STRATEGY'],
  [kit.SMOTE, { 5: 100 }, 'UNKNOWN_CLASS'],
  [kit.SMOTE, { 1: 30.5 }, 'INVALID_STRATEGY'],
  [kit.SMOTE, () => undefined, 'INVALID_STRATEGY'],
  [kit.SMOTE, 1.5, 'INVALID_OPTION'],
  [kit.RandomUnderSampler, 'minority', 'INVALID_STRATEGY'],
  [kit.TomekLinks, 0.5, 'INVALID_STRATEGY'],
])('a strategy that makes no sense is refused (%#)', (Sampler: any, samplingStrategy, code) => {
  expect(errorOf(() => new Sampler({ samplingStrategy }).fitResample(X, y)).code).toBe(code);
});

test("a synthetic cell is interpolated when both parents have a value, and else is the base row's", () => {
  const incomplete = X.map((row, i) => [row[0], i % 3 ? row[1] : NaN, row[2]]);
  for (const input of [incomplete, toCsr(incomplete)]) {
    const { X: result, origin } = new kit.SMOTE({ missing: 'allow', randomState: 0 }).fitResample(input, y);
    const want = Array.from(origin.row, (row, i) => {
      const [base, other] = [incomplete[row][1], incomplete[origin.neighbor[i]]?.[1] ?? NaN];
      return Number.isNaN(other) ? base : base + origin.gap[i] * (other - base);
    });
    expect(toRows(result).map((row) => row[1])).toEqual(want);
  }
});

test('values near the largest double do not overflow', () => {
  const result = new kit.SMOTE().fitResample(line(1.7e308, -1.7e308, 0, 1, 2, 3), [1, 1, 0, 0, 0, 0]);
  expect(result.X.flat().every(Number.isFinite)).toBe(true);
});

test('an output too large for memory is refused with its size', () => {
  for (const Sampler of [kit.SMOTE, kit.SMOTEENN, kit.RandomOverSampler]) {
    const error = errorOf(() => new Sampler({ samplingStrategy: { 1: 1e11 } }).fitResample(X, y));
    expect(error).toMatchObject({ code: 'OUTPUT_TOO_LARGE', message: expect.stringContaining('8.8 TB') });
  }
});

test('classes sort by code point, and any label is safe as a key', () => {
  const labels = ['\u{1F600}', '\uFF5E', '__proto__', 'Z'].flatMap((label) => [label, label]);
  const result = new kit.EditedNearestNeighbours({ samplingStrategy: 'all', nNeighbors: 1 }).fitResample(
    line(0, 1, 10, 11, 20, 21, 30, 31),
    labels,
  );
  expect([...new Set(result.y)]).toEqual(['Z', '__proto__', '\uFF5E', '\u{1F600}']);
  expect(Object.keys(result.details)).toContain('__proto__');
});

test('random samplers carry any text along, and others name the column', () => {
  const rows = [
    ['a', 1],
    ['b', 2],
    ['c', 3],
  ];
  expect(new kit.RandomOverSampler().fitResample(rows, [0, 0, 1]).X).toEqual([...rows, ['c', 3]]);
  expect(errorOf(() => new kit.SMOTE().fitResample(rows, [0, 0, 1])).message).toMatch(
    /row 0, column 0.*categoricalFeatures/,
  );
});

test('a combined sampler runs the parts that it is given', () => {
  const smote = new kit.BorderlineSMOTE({ kNeighbors: 3, randomState: 4 });
  const enn = new kit.EditedNearestNeighbours({ kindSel: 'mode' });
  const grown = smote.fitResample(X, y);
  expect(new kit.SMOTEENN({ smote, enn }).fitResample(X, y).X).toEqual(enn.fitResample(grown.X, grown.y).X);
});

test("a user's own sampler needs only its algorithm", () => {
  class Midpoints extends kit.OverSampler {
    grow({ index, members, count, plan }: any) {
      const nearest = index.nearest(members, 1, { among: members }).rows;
      for (let i = 0; i < count; i++) plan.between(members[i % members.length], nearest[i % members.length], 0.5);
    }
  }
  expect(new Midpoints().fitResample(line(0, 4, 7, 8, 9), [1, 1, 0, 0, 0]).X).toEqual(line(0, 4, 7, 8, 9, 2));
});
