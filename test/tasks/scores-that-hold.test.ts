// Times, weights, leaks, duplicates and importances, on tables whose truth is known.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { resampleFile } from '../../src/io/index.js';
import { readTimes } from '../../src/table/times.js';
import { scratch } from '../cli/run.js';
import { riskTable } from '../support/risk-table.js';
import { asCsv } from './random-table.js';

const { file, path } = scratch();
const rows = riskTable(1200, 1);
const train = (data, options = {}) =>
  kit.trainTable(data, { target: 'y', sampler: 'none', randomState: 1, ...options });
const quick = { target: 'y', samplers: ['smote'], models: ['logistic'], randomState: 1, threads: 1 };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('train', () => {
  it('warns of a missed class, and its remedy works', async () => {
    const { warnings } = await train(rows);
    expect(warnings).toEqual([{ code: 'RARE_CLASS_MISSED', message: expect.stringMatching(/tuneThreshold.*f1/) }]);
    const tuned = await train(rows, { tuneThreshold: 'f1' });
    expect([codesOf(tuned), tuned.scores!.recall.mean > 0.2]).toEqual([[], true]);
  });

  it('warns of inflated probabilities, and its remedy works', async () => {
    const rate = rows.filter(({ y }) => y).length / rows.length;
    const inflation = ({ model }) =>
      model.predict(rows).predictions.reduce((sum, { probabilities }) => sum + probabilities[1], 0) /
      rows.length /
      rate;
    const [resampled, calibrated] = [
      await train(rows, { sampler: 'smote' }),
      await train(rows, { sampler: 'smote', calibrate: true, tuneThreshold: 'f1' }),
    ];
    expect([codesOf(resampled), inflation(resampled) > 3]).toEqual([['PROBABILITIES_INFLATED'], true]);
    expect([codesOf(calibrated), inflation(calibrated)]).toEqual([[], expect.closeTo(1, 1)]);
  });

  it('ranks the columns as the truth does, and finds nothing in noise that a forest has learned by heart', async () => {
    const { importances } = await train(riskTable(6000, 2));
    expect(importances!.map(({ feature }) => feature)).toEqual(['strong', 'weak', 'noise']);
    const forest = await train(rows, { model: 'forest', modelSet: { nEstimators: 30 } });
    expect(Math.abs(forest.importances!.find(({ feature }) => feature === 'noise')!.drop)).toBeLessThan(0.05);
  });

  it('keeps a given threshold, also in its file', async () => {
    const { model } = await train(rows, { threshold: 0.1, scores: false });
    const { predictions } = kit.loadTableModel(model.save()).predict(rows);
    expect(predictions.map(({ label }) => label)).toEqual(
      predictions.map(({ probabilities }) => Number(probabilities[1] >= 0.1)),
    );
    expect(new Set(predictions.map(({ label }) => label)).size).toBe(2);
  });
});

describe('time', () => {
  // Each month has its own rule, which only that month's rows can teach.
  const drifting = riskTable(1200, 3).map(({ strong }, i) => {
    const month = i % 12;
    const day = `${1 + (i % 28)}/${month + 1}/2024`;
    return { day, month: `m${month}`, strong, y: Number((month % 2 ? strong : -strong) > 1) };
  });

  it('is pointed to, and takes away what was learned from the future', async () => {
    const model = { model: 'tree' };
    const [shuffled, inTime] = [await train(drifting, model), await train(drifting, { ...model, time: 'day' })];
    expect([codesOf(shuffled).includes('TIME_NOT_USED'), codesOf(inTime).includes('TIME_NOT_USED')]).toEqual([
      true,
      false,
    ]);
    expect(shuffled.scores!.f1.mean - inTime.scores!.f1.mean).toBeGreaterThan(0.25);
  });

  it('gives a comparison the folds of train', async () => {
    const dated = rows.map((row, i) => ({ ...row, at: (i * 7) % 500 }));
    const { results, settings } = await kit.compareTable(dated, { ...quick, time: 'at', folds: 3 });
    const { scores } = await train(dated, { time: 'at', folds: 3, tuneThreshold: 'balancedAccuracy', innerFolds: 3 });
    expect([settings.inTime, settings.repeats]).toEqual([true, 1]);
    expect(results.find(({ sampler }) => sampler === 'tuned-threshold')!.scores.f1.folds).toEqual(scores!.f1.folds);
  });

  it('holds out the whole last period where its rows have one time', async () => {
    const quarters = rows.map((row, i) => ({ ...row, at: `2021Q${1 + (i % 3)}` }));
    expect(codesOf(await train(quarters))).toContain('TIME_NOT_USED');
    expect((await train(quarters, { time: 'at', testSize: 0.1 })).heldOutRows).toBe(400);
  });

  const timesOf = (cells) =>
    Array.from(
      readTimes(
        { rows: cells.length, columns: [{ name: 't', type: 'cell', values: cells }] },
        't',
        Int32Array.from(cells.keys()),
      ),
    );

  it.each([
    [
      ['2024-01-31', '2024-02-01T10:30:00+02:00'],
      ['2024-01-31', '2024-02-01T08:30Z'],
    ],
    [
      ['31.01.2024', '01.02.2024 9:05'],
      ['2024-01-31', '2024-02-01T09:05Z'],
    ],
    [
      ['1/31/24 12:10 AM', '2/1/24 1:00 pm'],
      ['2024-01-31T00:10Z', '2024-02-01T13:00Z'],
    ],
    [
      ['Jan 31, 2024', '1-Feb-2024'],
      ['2024-01-31', '2024-02-01'],
    ],
    [
      ['2023-12', '2024Q2'],
      ['2023-12-01', '2024-04-01'],
    ],
    [
      [4.2021, 12.202],
      ['2021-04-01', '2020-12-01'],
    ],
    [['Thu, 15 Apr 2021 10:00:00 GMT'], ['2021-04-15T10:00Z']],
  ])('is read from %j', (cells, instants) => expect(timesOf(cells)).toEqual(instants.map((text) => Date.parse(text))));

  it.each([
    [['01/02/2024', '02/01/2024'], /day or the month/],
    [['2024-01-31', null], /is empty at row 2/],
    [['2024-01-31', 'soon'], /"soon" at row 2/],
    [['13/01/2024', '01/13/2024'], /one way/],
    [['2021-02-30'], /no date/],
    [[new Date(0), new Date(NaN)], /at row 2/],
  ])('is refused for %j', (cells, message) => expect(() => timesOf(cells)).toThrow(message));
});

describe('weights', () => {
  const weighted = rows.map((row, i) => ({ ...row, w: row.noise > 0 ? 1 + (i % 4) : 1 }));

  it('reach the model and the scores as they would by hand', async () => {
    const result = await train(weighted, { weight: 'w', tuneThreshold: 'f1', innerFolds: 3 });
    const [X, y, w] = [
      weighted.map(({ strong, weak, noise }) => [strong, weak, noise]),
      rows.map((row) => row.y),
      weighted.map((row) => row.w),
    ];
    const byHand = kit.stratifiedKFold(y, { randomState: 1 }).map(({ train: fit, test }) => {
      const some = (list, chosen) => Array.from(chosen, (row: number) => list[row]);
      const estimator = new kit.Pipeline([new kit.StandardScaler(), new kit.LogisticRegression()]);
      const model = new kit.TunedThresholdClassifierCV({ estimator, scoring: 'f1', folds: 3, randomState: 1 });
      model.fit(some(X, fit), some(y, fit), { sampleWeight: some(w, fit) });
      return kit.f1Score(some(y, test), model.predict(some(X, test)), { sampleWeight: some(w, test) });
    });
    expect(result.features).toEqual(['strong', 'weak', 'noise']);
    expect(result.scores!.f1.folds).toEqual(byHand.map((score) => expect.closeTo(score, 9)));
    expect(result.scores!.f1.folds).not.toEqual(
      (await train(rows, { tuneThreshold: 'f1', innerFolds: 3 })).scores!.f1.folds,
    );
  });

  it('give a comparison the scores of train, with a sampler too', async () => {
    const { results } = await kit.compareTable(weighted, { ...quick, weight: 'w', repeats: 1 });
    for (const sampler of ['smote', 'class-weight']) {
      const { scores } = await train(weighted, { weight: 'w', sampler });
      const compared = results.find((result) => result.sampler === sampler)!.scores;
      expect(compared.averagePrecision.folds).toEqual(scores!.averagePrecision.folds);
    }
  });

  it('lie between those of the parents in a new row, and are no distance', async () => {
    const options = { target: 'y', randomState: 1, precision: 'full' } as const;
    const { rows: made, origin } = await kit.resampleTable(weighted, { ...options, weight: 'w' });
    expect(made.map(({ w: _w, ...row }) => row)).toEqual((await kit.resampleTable(rows, options)).rows);
    for (let i = rows.length; i < made.length; i++) {
      const [from, to] = [weighted[origin.row[i]].w, weighted[origin.neighbor[i]].w];
      expect(made[i].w).toBeCloseTo(from + origin.gap[i] * (to - from), 9);
    }
  });

  it.each([1e-6, 1e300])('that are all %d give the scores of no weights', async (w) => {
    const options = { tuneThreshold: 'f1' };
    const scaled = await train(
      rows.map((row) => ({ ...row, w })),
      { ...options, weight: 'w' },
    );
    expect([codesOf(scaled), scaled.scores!.f1.mean]).toEqual([
      ['WEIGHTS_RESCALED'],
      expect.closeTo((await train(rows, options)).scores!.f1.mean, 6),
    ]);
  });

  it('are the same in blocks', async () => {
    const input = file('weighted.csv', asCsv(weighted.map((row) => ({ ...row, w: row.w + 0.25 }))));
    const options = { target: 'y', weight: 'w', randomState: 1 };
    await resampleFile(input, path('whole.csv'), options);
    await resampleFile(input, path('blocks.csv'), { ...options, maxMemory: '1GB' });
    expect(readFileSync(path('blocks.csv'), 'utf8')).toBe(readFileSync(path('whole.csv'), 'utf8'));
  });

  it.each([-1, null])('are refused with the row that has %s', async (w) => {
    await expect(train(weighted.with(7, { ...weighted[7], w } as any), { weight: 'w' })).rejects.toThrow(
      /"w" .* at rows\[7\]/,
    );
  });
});

describe('LIKELY_LEAK', () => {
  const leaksOf = async (make) => {
    const data = rows.map((row, i) => ({ extra: make(row, i), ...row }));
    const found = [await kit.inspectTable(data), await train(data, { scores: false })].map(({ warnings }) =>
      warnings.filter(({ code }) => code === 'LIKELY_LEAK').map(({ message }) => /"(.*?)"/.exec(message)![1]),
    );
    expect(found[0]).toEqual(found[1]);
    return found[0];
  };

  it.each([
    ['a flag that some rare rows have', ({ y }, i) => Number(y && i % 2 === 0)],
    ['a value that only rare rows have', ({ y, noise }) => (y ? noise : null)],
    ['a value that only rare rows lack', ({ y, noise }) => (y ? null : noise)],
    ['the class under other names', ({ y }, i) => (y ? ['lost', 'gone'] : ['new', 'old', 'gold'])[i % 2]],
    ['the number that the class was cut from', ({ y, noise }) => (y ? 10 : 0) + noise],
  ])('names %s', async (_, make) => expect(await leaksOf(make)).toEqual(['extra']));

  it.each([
    ['a strong measurement', ({ y, noise }) => 3 * y + noise],
    ['a strong flag', ({ y }, i) => Number(y ? i % 10 > 1 : i % 50 === 0)],
    ['a flag that only the majority has', ({ y }, i) => Number(!y && i % 2 === 0)],
  ])('passes over %s', async (_, make) => expect(await leaksOf(make)).toEqual([]));
});

describe('duplicates', () => {
  const tree = { model: 'tree' };

  it('are warned of, and kept in one fold they no longer flatter', async () => {
    const thrice = [...rows, ...rows, ...rows];
    const [split, grouped] = [await train(thrice, tree), await train(thrice, { ...tree, groupDuplicates: true })];
    expect([split, grouped].map((result) => codesOf(result).includes('DUPLICATES_ACROSS_FOLDS'))).toEqual([
      true,
      false,
    ]);
    expect([split.scores!.f1.mean > 0.8, grouped.scores!.f1.mean < 0.3]).toEqual([true, true]);
  });

  it('are no news where a few coarse columns repeat by chance', async () => {
    const coarse = rows.map(({ strong, weak, y }) => ({ strong: Math.round(strong), weak: Math.round(weak), y }));
    expect(codesOf(await train(coarse, tree))).not.toContain('DUPLICATES_ACROSS_FOLDS');
  });
});
