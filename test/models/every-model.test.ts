import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { createModel, findModel, MODELS, Random, SmotekitError } from '../../src/index.js';
import { blobs, errorOf, largestDifference, toCsr, toDense } from '../support/data.js';
import { bySuite } from '../support/suite.js';

/** Each class stands out in a column of its own. */
function apart(sizes: number[]) {
  const { X, y } = blobs(sizes, 4, 1, 0);
  return { X: X.map((row, i) => row.with(y[i], row[y[i]] + 2.5)), y };
}

const two = apart([60, 25]);
const three = apart([40, 30, 20]);
const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

/** The path to each value in a stored state; of a list, only to its first and last items. */
function pathsIn(value: any): string[][] {
  if (typeof value !== 'object' || value === null) return [];
  const all = Object.keys(value);
  const keys = Array.isArray(value) ? all.filter((_, i) => i === 0 || i === all.length - 1) : all;
  return keys.flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]);
}

describe.each(MODELS.map((entry) => [entry.name, entry] as const))('%s', (name, { type }) => {
  // Each estimator of an easy ensemble is an ensemble itself.
  const few = 'nEstimators' in type.optionSpecs ? { nEstimators: name === 'easy-ensemble' ? bySuite(2, 8) : 8 } : {};
  const create = (options: object = {}): any => createModel(name, { randomState: 7, ...few, ...options });

  it('is found by either name', () => {
    expect(findModel(name.toUpperCase()).type).toBe(type);
    expect(findModel(type.className.toLowerCase()).type).toBe(type);
  });

  it.each([two, three])('learns, with probabilities that sum to 1 (%#)', ({ X, y }) => {
    const model = create().fit(X, y);
    expect(model.classes).toEqual([...new Set(y)].sort());
    const predicted: number[] = model.predict(X);
    for (const label of model.classes) {
      const own = predicted.filter((_, row) => y[row] === label);
      expect(own.filter((guess) => guess === label).length / own.length).toBeGreaterThan(0.6);
    }
    const shares: number[][] = model.predictProba(X);
    for (const row of shares) {
      expect(row).toHaveLength(model.classes.length);
      expect(Math.min(...row)).toBeGreaterThanOrEqual(0);
      expect(row.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
    }
    const agreeing = shares.filter((row, i) => row.indexOf(Math.max(...row)) === predicted[i]);
    expect(agreeing.length / X.length).toBeGreaterThan(0.9);
  });

  it('gives back labels of the kind given', () => {
    const predicted: number[] = create().fit(two.X, two.y).predict(two.X);
    for (const labels of [
      ['ham', 'spam'],
      [false, true],
      [-3, 10],
    ]) {
      const model = create().fit(
        two.X,
        two.y.map((code) => labels[code]),
      );
      expect(model.predict(two.X)).toEqual(predicted.map((code) => labels[code]));
    }
  });

  it('takes every kind of X, and leaves it alone', () => {
    const X = two.X.map((row) => row.map(Math.fround));
    const expected = create().fit(X, two.y).predictProba(X);
    for (const given of [toDense(X), toDense(X, Float32Array), toCsr(X), new Matrix(X)]) {
      const before = JSON.stringify(given);
      const model = create().fit(given, Int32Array.from(two.y));
      expect(largestDifference(model.predictProba(given), expected)).toBeLessThan(1e-6);
      expect(largestDifference(model.predictProba(X), expected)).toBeLessThan(1e-6);
      expect(JSON.stringify(given)).toBe(before);
    }
  });

  it('does not depend on X after the fit, on an earlier fit or on the threads', () => {
    const X = toDense(two.X);
    const model = create({ threads: 1 }).fit(three.X, three.y).fit(X, two.y);
    X.data.fill(0);
    expect(model.predictProba(two.X)).toEqual(create({ threads: 2 }).fit(two.X, two.y).predictProba(two.X));
  });

  it('believes the row with more weight, where two contradict each other', () => {
    const X = Array.from({ length: 80 }, (_, row) => [(row >> 1) - 19.5]);
    const y = X.map((_, row) => row % 2);
    for (const right of [0, 1]) {
      const sampleWeight = X.map(([value], row) => (value > 0 === (y[row] === right) ? 1 : 0.001));
      expect(
        create()
          .fit(X, y, { sampleWeight })
          .predict([[-12], [12]]),
      ).toEqual([1 - right, right]);
    }
  });

  it.each([two, three])('is rebuilt from its options and state (%#)', ({ X, y }) => {
    for (const given of [X, toCsr(X)]) {
      const model = create().fit(given, y);
      const loaded: any = new type(model.options).loadState(viaJson(model.saveState()));
      expect(loaded.classes).toEqual(model.classes);
      expect(loaded.predict(X)).toEqual(model.predict(X));
      expect(loaded.predictProba(X)).toEqual(model.predictProba(X));
    }
  });

  it('refuses damaged state, or still gives probabilities', () => {
    const state = viaJson(create().fit(toCsr(three.X), three.y).saveState());
    for (const junk of [null, 3, 'text', [], {}])
      expect(errorOf(() => create().loadState(junk)).code).toBe('DAMAGED_MODEL');
    for (const path of new Random(0).shuffle(pathsIn(state)).slice(0, bySuite(8, 40))) {
      for (const junk of [undefined, 'x', -1, 1e9, []]) {
        const broken = structuredClone(state);
        path.slice(0, -1).reduce((holder, key) => holder[key], broken)[path.at(-1)!] = junk;
        let shares: number[][] = [];
        try {
          shares = create().loadState(viaJson(broken)).predictProba(three.X.slice(0, 5));
        } catch (error) {
          expect(error, `${path} = ${junk}`).toBeInstanceOf(SmotekitError);
        }
        expect(shares.flat().every(Number.isFinite), `${path} = ${junk}`).toBe(true);
      }
    }
  });

  it('names what is wrong with its input', () => {
    const { X, y } = two;
    const withWeight = (weight: number) => ({ sampleWeight: y.map((_, row) => (row === 3 ? weight : 1)) });
    const cases: [string, () => unknown][] = [
      ['UNKNOWN_OPTION', () => create({ random_state: 1 })],
      ['NOT_FITTED', () => create().predict(X)],
      ['NOT_FITTED', () => create().predictProba(X)],
      ['NOT_FITTED', () => create().saveState()],
      ['NO_ROWS', () => create().fit([], [])],
      ['LENGTH_MISMATCH', () => create().fit(X, y.slice(1))],
      ['LENGTH_MISMATCH', () => create().fit(X, y, { sampleWeight: [1] })],
      ['INVALID_WEIGHT', () => create().fit(X, y, withWeight(-1))],
      ['INVALID_WEIGHT', () => create().fit(X, y, withWeight(NaN))],
      ['INVALID_WEIGHT', () => create().fit(X, y, { sampleWeight: y.map(() => 0) })],
      ['INFINITE_VALUE', () => create().fit(X.with(5, [0, Infinity, 0, 0]), y)],
      ['RAGGED_ROWS', () => create().fit(X.with(5, [0]), y)],
      ['CONTINUOUS_TARGET', () => create().fit(X, y.with(5, 0.5))],
      [
        'COLUMN_MISMATCH',
        () =>
          create()
            .fit(X, y)
            .predict([[1, 2]]),
      ],
    ];
    expect(cases.map(([, action]) => errorOf(action).code)).toEqual(cases.map(([code]) => code));
  });
});

it('suggests the nearest model name', () => {
  expect(errorOf(() => findModel('logistc'))).toMatchObject({
    code: 'UNKNOWN_MODEL',
    message: expect.stringContaining('"logistic"'),
  });
  expect(errorOf(() => createModel('zzzzzzzz')).message).toContain('logistic, svm, svc, knn');
});
