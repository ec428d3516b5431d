import { expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { failure } from './peer.js';

it('tests on later rows than it trains on, with every class on both sides', () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = new kit.Random(seed);
    const y = Array.from({ length: 150 + random.below(100) }, () => Number(random.uniform() < 0.12));
    const span = 30 + random.below(300);
    const times = y.map(() => random.below(span));
    const splits = kit.timeSeriesSplit(y, { times, folds: 2 + (seed % 3) });
    const tested = splits.flatMap(({ test }) => [...test]);
    expect([splits.length, new Set(tested).size]).toEqual([2 + (seed % 3), tested.length]);
    for (const { train, test } of splits) {
      const start = Math.min(...Array.from(test, (row) => times[row]));
      expect([...train]).toEqual([...y.keys()].filter((row) => times[row] < start));
      for (const rows of [train, test]) expect(new Set(Array.from(rows, (row) => y[row])).size).toBe(2);
    }
  }
});

it('says how many folds the rare rows allow', () => {
  const y = Array.from({ length: 40 }, (_, row) => Number(row % 10 === 3));
  expect(() => kit.timeSeriesSplit(y)).toThrow(failure('CLASS_TOO_SMALL', /Use 3 folds/));
  expect(kit.timeSeriesSplit(y, { folds: 3 })).toHaveLength(3);
});

it('never shows a model the future, in inner folds either', () => {
  const times = Array.from(new kit.Random(1).permutation(400));
  const [X, y] = [times.map((time) => [time]), times.map((time) => Number(time % 5 === 0))];
  const leads: number[] = [];
  const spy = (latest = NaN) => ({
    classes: [0, 1],
    clone: () => spy(),
    fit(rows) {
      latest = Math.max(...rows.map(([time]) => time));
      return this;
    },
    predictProba: (rows) => rows.map(([time]) => (leads.push(time - latest), time % 5 ? [0.9, 0.1] : [0.2, 0.8])),
    predict: (rows) => rows.map(() => 0),
  });
  const searched = new kit.GridSearchCV({ estimator: spy(), paramGrid: { a: [1, 2] }, folds: 2 });
  const calibrated = new kit.CalibratedClassifierCV({ estimator: searched, folds: 2 });
  kit.crossValidate(new kit.TunedThresholdClassifierCV({ estimator: calibrated, folds: 2 }), X, y, { times, folds: 2 });
  expect(leads.length).toBeGreaterThan(400);
  expect(leads.filter((lead) => !(lead > 0))).toEqual([]);
});
