import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { watchFit } from '../../../src/core/fit-progress.js';
import * as kit from '../../../src/index.js';
import { blobs, errorOf, largestDifference, toCsr, toDense } from '../../support/data.js';
import { bySuite, thinned, thorough } from '../../support/suite.js';
import { noisyTable } from './tables.js';

const { DecisionTreeClassifier, GradientBoostingClassifier, RandomForestClassifier } = kit;
const NAMES = ['tree', 'forest', 'boosting', 'balanced-forest', 'balanced-bagging', 'easy-ensemble', 'rusboost'];

function small(name: string, options: object = {}): any {
  const size = name === 'tree' ? {} : { nEstimators: name === 'easy-ensemble' ? 2 : 8 };
  return kit.createModel(name, { ...size, randomState: 7, ...options });
}

describe.each(NAMES)('%s', (name) => {
  const turn = NAMES.indexOf(name);

  test.each(thinned([2, 3], 2, turn))(
    'learns %i named classes, and gives the same answers once stored',
    (classCount) => {
      const { X, y: codes } = blobs([300, 60, 40].slice(0, classCount), 4, 1, 5);
      const y = codes.map((code) => ['ok', 'fraud', 'error'][code]);
      // A stump knows only two classes, and RUSBoost may stop before it has enough of them, as imbalanced-learn's does.
      const options =
        name === 'rusboost' ? { estimator: new DecisionTreeClassifier({ maxDepth: classCount - 1 }) } : {};
      const model = small(name, options).fit(X.slice(0, 250), y.slice(0, 250));
      expect(kit.balancedAccuracyScore(y.slice(250), model.predict(X.slice(250)))).toBeGreaterThan(0.8);
      const shares: number[][] = model.predictProba(X);
      for (const row of shares) expect(row.reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
      expect(model.predict(X)).toEqual(shares.map((row) => model.classes[row.indexOf(Math.max(...row))]));
      expect(model.predictProba(toDense(X))).toEqual(shares);
      expect(kit.loadModel(kit.saveModel(model)).predictProba(X)).toEqual(shares);
      expect(
        model
          .clone()
          .loadState(JSON.parse(JSON.stringify(model.saveState())))
          .predictProba(X),
      ).toEqual(shares);
    },
  );

  test.each(thinned([2, 3], 2, turn + 1))(
    'learns the same from sparse rows of %i classes as from dense ones',
    (classCount) => {
      const { X, y } = noisyTable('mostly zeros', 400, classCount, 2);
      const dense = small(name).fit(X, y);
      expect(small(name).fit(toCsr(X), y).predictProba(toCsr(X))).toEqual(dense.predictProba(X));
    },
  );

  test('follows its seed', () => {
    const { X, y } = blobs([150, 50], 5);
    const options = name === 'tree' || name === 'boosting' ? { maxFeatures: 1 } : {};
    const state = (randomState: unknown) =>
      small(name, { ...options, randomState })
        .fit(X, y)
        .saveState();
    expect(state('a')).toEqual(state('a'));
    expect(state(1)).not.toEqual(state(2));
  });

  test('never learns from a row with no weight', () => {
    const { X, y } = blobs([150, 50], 3);
    const sampleWeight = y.map((_, row) => +(row % 4 > 0));
    const moved = X.map((row, i) => (sampleWeight[i] ? row : row.map((value) => -3 * value)));
    const fit = (rows: number[][]) => small(name).fit(rows, y, { sampleWeight }).predictProba(X);
    expect(fit(moved)).toEqual(fit(X));
  });

  test('copes with constant columns, a class of one row, and extreme weights', () => {
    const y = [0, 0, 0, 0, 0, 1];
    for (const X of [y.map(() => [1, 1]), y.map((_, row) => [row, 1])]) {
      for (const weight of [1, 5e-324, 1e300]) {
        const model = small(name).fit(X, y, { sampleWeight: y.map(() => weight) });
        expect(
          model
            .predictProba(X)
            .flat()
            .every((share: number) => share >= 0 && share <= 1),
        ).toBe(true);
        expect(kit.loadModel(kit.saveModel(model)).predict(X)).toEqual(model.predict(X));
      }
    }
  });

  test('refuses damaged state, or else still gives probabilities', () => {
    const { X, y } = blobs([30, 12], 3);
    const model = small(name).fit(X, y);
    const text = JSON.stringify(model.saveState());
    const numbers = [...text.matchAll(/-?\d[\d.e+-]*|\[[^[\]]*\]/g)];
    const random = new kit.Random(0);
    const trials = bySuite(45, 150);
    let refused = 0;
    for (let trial = 0; trial < trials; trial++) {
      const { 0: old, index } = numbers[random.below(numbers.length)];
      const parts = old.split(',');
      const at = random.below(parts.length);
      parts[at] = parts[at].replace(/[^[\]]+/, ['0', '1', '-1', '3', '0.5', '1e9', 'null', '"x"', '[]'][trial % 9]);
      const state = JSON.parse(text.slice(0, index) + parts.join() + text.slice(index + old.length));
      const copy = model.clone();
      try {
        copy.loadState(state);
      } catch (error: any) {
        expect(error.code).toBe('DAMAGED_MODEL');
        refused++;
        continue;
      }
      if (state.cols === 3) expect(copy.predictProba(X).flat().every(Number.isFinite)).toBe(true);
    }
    expect(refused).toBeGreaterThan((4 * trials) / 15);
  });
});

test('a stored tree with a cycle, or a node of two parents, is refused', () => {
  const tree = { columns: [0, 0, -1, -1, -1], thresholds: [2, 1], gains: [1, 1], values: [0, 1, 1, 0, 0, 1] };
  const load = (lefts: number[]) =>
    new DecisionTreeClassifier().loadState({ classes: ['a', 'b'], cols: 1, trees: [{ ...tree, lefts }] });
  expect(load([1, 3]).predict([[1], [2], [3]])).toEqual(['a', 'b', 'b']);
  for (const lefts of [
    [1, 0],
    [1, 1],
    [3, 3],
    [3, 1],
    [1, 2],
    [1, 5],
  ]) {
    expect(errorOf(() => load(lefts)).code).toBe('DAMAGED_MODEL');
  }
});

test.each([
  ['tree', {}],
  ['tree', { classWeight: 'balanced', maxDepth: 4 }],
  ['forest', { maxSamples: 1 }],
  ['forest', { bootstrap: false }],
  ['boosting', { maxDepth: 2 }],
])('%s %o: a whole-number weight equals repeating the row', (name, options) => {
  const { X, y } = blobs([120, 50, 30], 4);
  const sampleWeight = y.map((_, row) => (row * 7) % 4);
  const repeat = <Item>(items: Item[]) => items.flatMap((item, row) => Array<Item>(sampleWeight[row]).fill(item));
  const weighted = small(name, options).fit(X, y, { sampleWeight }).predictProba(repeat(X));
  const repeated = small(name, options).fit(repeat(X), repeat(y)).predictProba(repeat(X));
  expect(largestDifference(weighted, repeated)).toBeLessThan(1e-9);
});

describe('a forest', () => {
  test.each(thinned(['forest', 'balanced-forest'], 2))('%s is the same on any number of threads', async (name) => {
    const { X, y } = noisyTable('mostly zeros', 1500, 2, 3);
    for (const input of [X, toCsr(X)]) {
      const options = { nEstimators: 30, classWeight: 'balanced' };
      const state = (threads: number) =>
        JSON.stringify(
          small(name, { ...options, threads })
            .fit(input, y)
            .saveState(),
        );
      const alone = state(1);
      state(3);
      // Gives the workers time to start, so that they take part.
      await new Promise((resolve) => setTimeout(resolve, 200));
      expect(state(3) === alone).toBe(true);
    }
  });

  test.runIf(thorough)('is whole when its trees do not all fit the shared memory at once', () => {
    // 200 classes make each leaf large.
    const X = Array.from({ length: 600 }, (_, row) => [(row * 0.618) % 1, (row * 0.414) % 1]);
    const y = X.map((_, row) => row % 200);
    const fit = (threads: number) =>
      small('forest', { nEstimators: 70, threads }).fit(X, y).predictProba(X.slice(0, 9));
    expect(fit(2)).toEqual(fit(1));
  });

  test('credits the columns that decide the class', () => {
    const { X } = blobs([600], 6);
    const y = X.map((row) => row[1] + row[4] > 0);
    const shares = new RandomForestClassifier({ nEstimators: 30, randomState: 0 }).fit(X, y).featureImportances;
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
    expect(shares.map((share) => share > 0.1)).toEqual([false, true, false, false, true, false]);
  });

  test.each([
    [null, 0.1],
    ['balanced', 0.5],
    ['balanced_subsample', 0.5],
    [{ 1: 3 }, 0.25],
  ] as const)('with classWeight %o and nothing to split on, predicts %d', (classWeight, share) => {
    const y = Array.from({ length: 1000 }, (_, row) => +(row < 100));
    const model = new RandomForestClassifier({ classWeight, randomState: 0 }).fit(
      y.map(() => [0]),
      y,
    );
    expect(model.predictProba([[0]])[0][1]).toBeCloseTo(share, 2);
  });

  test.each(['forest', 'balanced-bagging'])('%s scores out of bag as it does on new rows', (name) => {
    const { X, y } = blobs([1200, 800], 3, 4);
    const model = small(name, { nEstimators: 40, oobScore: true }).fit(X.slice(0, 1000), y.slice(0, 1000));
    expect(
      Math.abs(model.outOfBag.score - kit.accuracyScore(y.slice(1000), model.predict(X.slice(1000)))),
    ).toBeLessThan(0.05);
    expect(kit.accuracyScore(y.slice(0, 1000), model.predict(X.slice(0, 1000)))).toBeGreaterThan(
      model.outOfBag.score + 0.1,
    );
  });

  test.each([{ maxSamples: 0.5 }, { oobScore: true }])('refuses %o without a bootstrap', (options) => {
    const { X, y } = blobs([20, 10], 2);
    expect(errorOf(() => small('forest', { ...options, bootstrap: false }).fit(X, y)).message).toMatch(
      /needs bootstrap/,
    );
  });
});

test('boosting stays finite on classes that it separates at once', () => {
  const X = [[0], [1], [2], [3]];
  const model = new GradientBoostingClassifier({ nEstimators: 300, learningRate: 5 }).fit(X, [0, 0, 1, 1]);
  expect((model.decisionFunction(X) as number[]).every(Number.isFinite)).toBe(true);
  expect(model.predict(X)).toEqual([0, 0, 1, 1]);
});

test('a tree as deep as it has rows needs no recursion', () => {
  const X = Array.from({ length: 3000 }, (_, row) => [row]);
  const y = X.map(([value]) => value % 2);
  const model = new DecisionTreeClassifier().fit(X, y);
  expect(model.depth).toBe(2999);
  expect(kit.loadModel(kit.saveModel(model)).predict(X)).toEqual(y);
});

test.each(['forest', 'boosting'])('%s is not disturbed by a progress callback that fits another tree', (name) => {
  const { X, y } = blobs([150, 50], 4);
  const other = blobs([90, 90], 3, 1);
  const model = small(name, { threads: 1 });
  watchFit(
    () => new DecisionTreeClassifier().fit(other.X, other.y),
    () => model.fit(X, y),
  );
  expect(model.saveState()).toEqual(small(name).fit(X, y).saveState());
});

// The store's fixtures were recorded with these settings, so they also pin what a seed gives.
test.each(NAMES.flatMap((name) => [name, `${name}-3`]))('a seed still gives the %s that it gave at release', (file) => {
  const recorded = JSON.parse(readFileSync(`test/store/fixtures/version-1/${file}.json`, 'utf8'));
  const random = new kit.Random(1);
  const y = Array.from({ length: 48 }, (_, row) => ['ant', 'ant', 'ant', 'bee', 'bee', 'cat'][row % 6]);
  const X = y.map((label) =>
    [+(label === 'bee'), +(label === 'cat')].map((mean) => +(2 * mean + random.normal()).toFixed(2)),
  );
  const labels = file.endsWith('-3') ? y : y.map((label) => +(label === 'cat'));
  const model = kit.loadModel(recorded.file).clone().fit(X, labels);
  expect(largestDifference(model.predictProba!(recorded.rows), recorded.probabilities)).toBeLessThan(1e-12);
});
