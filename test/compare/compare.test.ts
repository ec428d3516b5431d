import { describe, expect, it } from 'vitest';
import { findStrategy } from '../../src/compare/statistics.js';
import { Random } from '../../src/core/random.js';
import { standardPipeline } from '../../src/evaluate/standard-pipeline.js';
import { compare, crossValidate, LogisticRegression, SMOTE, TunedThresholdClassifierCV } from '../../src/index.js';
import { blobs, toCsr, toDense } from '../support/data.js';
import { bySuite, thorough } from '../support/suite.js';

const { X, y } = blobs([200, 30], 3, 1, 1.6);
const SMALL = { samplers: ['smote', 'enn'], models: ['logistic'], folds: 3, repeats: 1, randomState: 3, threads: 1 };
const run = (options = {}, data: any = X, labels: any = y) => compare(data, labels, { ...SMALL, ...options });
const scoresOf = ({ results }) => results.map((result) => ({ ...result, seconds: null }));
const resultOf = ({ results }, sampler, model = 'logistic'): any => findStrategy(results, sampler, model);
const failureOf = (promise) =>
  promise.then(
    () => expect.fail('Expected an error'),
    (error) => error,
  );

/** A model of a user's, which gives classes alone: that of the nearer mean. */
class NearestMean {
  classes: number[] = [];
  means: number[][] = [];
  fit(rows, labels) {
    this.classes = [...new Set<number>(labels)].sort();
    const members = this.classes.map((label) => rows.filter((_, i) => labels[i] === label));
    this.means = members.map((own) => own[0].map((_, j) => own.reduce((sum, row) => sum + row[j], 0) / own.length));
    return this;
  }
  predict(rows) {
    const distances = (row) => this.means.map((mean) => Math.hypot(...mean.map((value, j) => value - row[j])));
    return rows.map(distances).map((all) => this.classes[all.indexOf(Math.min(...all))]);
  }
  clone() {
    return new NearestMean();
  }
}

describe('compare', () => {
  it.runIf(thorough)('runs the twelve core samplers and three models beside the baselines by default', async () => {
    const { results, settings } = await compare(X, y, { folds: 2, repeats: 1 });
    expect(settings.models.map(({ label }) => label)).toEqual(['logistic', 'svm', 'forest']);
    expect(results).toHaveLength(15 * 3);
    expect(results.filter(({ error, scores }) => error || !(scores.rocAuc.mean! > 0.5))).toEqual([]);
  });

  it('scores as crossValidate does with the standard pipeline, on missing values and categories', async () => {
    const mixed = X.map(([a, b, c], i) => [i % 9 ? a : null, 1000 * b, c > 0.5 ? 'high' : c < -0.5 ? 'low' : 'middle']);
    const comparison = await run({}, mixed);
    const pipeline = (sampler, options = {}) =>
      standardPipeline({ cols: 3, categorical: [2] }, sampler, new LogisticRegression(options));
    const references = {
      none: pipeline(null),
      'class-weight': pipeline(null, { classWeight: 'balanced' }),
      smote: pipeline(new SMOTE({ randomState: 3 })),
    };
    for (const [name, reference] of Object.entries(references)) {
      const expected = crossValidate(reference, mixed as any, y, { folds: 3, randomState: 3 });
      for (const metric of ['averagePrecision', 'f1', 'brier']) {
        expect(resultOf(comparison, name).scores[metric].folds).toEqual(expected[metric].folds);
      }
    }
  });

  it.each([[[200, 30]], [[150, 40, 20]]])(
    'tunes the decision as TunedThresholdClassifierCV does, for classes of %j',
    async (sizes) => {
      const data = blobs(sizes, 3, 2, 1.6);
      const comparison = await run({ samplers: [], metric: 'f1' }, data.X, data.y);
      const tuned = new TunedThresholdClassifierCV({
        estimator: standardPipeline({ cols: 3 }, null, new LogisticRegression()),
        scoring: 'f1',
        folds: 3,
        randomState: 3,
      });
      const expected = crossValidate(tuned, data.X, data.y, {
        folds: 3,
        randomState: 3,
      });
      expect(resultOf(comparison, 'tuned-threshold').scores.f1.folds).toEqual(expected.f1.folds);
      expect(resultOf(comparison, 'none').scores.f1.folds).not.toEqual(expected.f1.folds);
    },
  );

  it('gives the same results for any thread count and kind of X, and changes neither X nor y', async () => {
    const before = structuredClone({ X, y });
    const options = { models: ['logistic', { name: 'forest', options: { nEstimators: 5 } }] };
    const [one, three] = [await run(options), await run({ ...options, threads: 3 }, toDense(X), Int32Array.from(y))];
    expect(scoresOf(three)).toEqual(scoresOf(one));
    expect(three.datasets).toEqual(one.datasets);
    expect({ X, y }).toEqual(before);
    const sparse = await run({}, toCsr(X));
    expect(resultOf(sparse, 'smote').scores.rocAuc.mean).toBeCloseTo(resultOf(one, 'smote').scores.rocAuc.mean, 2);
  });

  it('shows a sampler of your own the training rows alone, scaled, once a fold for all models', async () => {
    const seen: number[][][] = [];
    const spy = { fitResample: (rows, labels) => (seen.push(rows), { X: rows, y: labels }) };
    const comparison = await run({ samplers: [{ name: 'spy', use: spy }], models: ['logistic', 'svm'] });
    expect(seen.map(({ length }) => length).sort()).toEqual([153, 153, 154]);
    for (const rows of seen) expect(rows.reduce((sum, [value]) => sum + value, 0)).toBeCloseTo(0, 9);
    expect(resultOf(comparison, 'spy').scores).toEqual(resultOf(comparison, 'none').scores);
  });

  it('judges a model of your own that gives no scores', async () => {
    const comparison = await run({ models: [new NearestMean()], metric: 'balanced-accuracy', folds: 5 });
    expect(resultOf(comparison, 'smote', 'NearestMean').scores.rocAuc.mean).toBeNull();
    expect(resultOf(comparison, 'tuned-threshold', 'NearestMean').error.code).toBe('NO_SCORES');
    expect(comparison.verdicts[0].recommended).toEqual({
      sampler: 'none',
      model: 'NearestMean',
      calibrate: false,
      expected: null,
      command: null,
    });
  });

  it('reports a failing sampler with its reason, and goes on', async () => {
    let calls = 0;
    const flaky = {
      fitResample(rows, labels) {
        if (calls++ === 1) throw new Error('out of luck');
        return { X: rows, y: labels };
      },
    };
    const comparison = await run({
      samplers: [{ name: 'flaky', use: flaky }, { name: 'smote', options: { samplingStrategy: { 1: 2 } } }, 'enn'],
    });
    expect(resultOf(comparison, 'flaky').error).toEqual({ code: 'STRATEGY_FAILED', message: 'out of luck', folds: 1 });
    expect(comparison.results.filter(({ error }) => error).map(({ error }) => error!.folds)).toEqual([1, 3]);
    expect(resultOf(comparison, 'enn').scores.f1.mean).toBeGreaterThan(0);
  });

  it('spells out grids, and takes chains and configured built-ins', async () => {
    const samplers = [
      { name: 'SMOTE', grid: { kNeighbors: [1, 3] } },
      new SMOTE({ kNeighbors: 2 }),
      'smote+tomek',
      'none',
    ];
    const { settings, results } = await run({ samplers, models: [{ name: 'logistic', grid: { C: [0.001, 1] } }] });
    expect(settings.samplers.map(({ label }) => label)).toEqual([
      'smote(kNeighbors=1)',
      'smote(kNeighbors=3)',
      'smote(kNeighbors=2)',
      'smote+tomek',
    ]);
    expect(new Set(results.map(({ scores }) => scores.brier.mean)).size).toBe(results.length - 2);
  });

  it('keeps groups together, so that repeated rows do not leak', async () => {
    const noise = blobs([60, 20], 3, 5, 0);
    const groups = Array.from({ length: 320 }, (_, i) => i % 80);
    const data = [groups.map((group) => noise.X[group]), groups.map((group) => noise.y[group])];
    const options = { samplers: [], models: [{ name: 'forest', options: { nEstimators: 20 } }], folds: 5 };
    expect((await run(options, ...data)).results[0].scores.rocAuc.mean).toBeGreaterThan(0.95);
    expect((await run({ ...options, groups }, ...data)).verdicts[0].outcome).toBe('no-better-than-chance');
  });

  it('averages over several classes unless one is named', async () => {
    const data = blobs([90, 30, 15], 3, 2, 3);
    const [averaged, named] = [await run({}, data.X, data.y), await run({ positive: 1 }, data.X, data.y)];
    expect([averaged, named].map(({ datasets: [own] }) => [own.averaged, own.positive])).toEqual([
      [true, 2],
      [false, 1],
    ]);
    expect(resultOf(named, 'smote').confusion.map((row) => row.reduce((a, b) => a + b))).toEqual([90, 30, 15]);
    expect(resultOf(named, 'smote').scores.f1.mean).not.toBe(resultOf(averaged, 'smote').scores.f1.mean);
  });

  it.runIf(thorough)('ranks over several data sets, each scored as it is alone', async () => {
    const both = await compare(
      [
        { ...blobs([80, 20], 2), name: 'other' },
        { X, y, name: 'data' },
      ],
      SMALL,
    );
    expect(scoresOf(both).slice(5)).toEqual(scoresOf(await run()));
    expect(both.overall!.rankings[0].meanRanks).toHaveLength(5);
  });

  it.each(bySuite([1], [1, 2, 3]))('names no winner for shuffled labels (%i)', async (seed) => {
    const data = blobs([340, 60], 4, seed, 3);
    const models = ['logistic', { name: 'forest', options: { nEstimators: 15 } }];
    const options = { samplers: ['random-over', 'smote', 'smote-enn'], models, randomState: seed, metric: 'f1' };
    const { verdicts, results } = await compare(data.X, new Random(seed + 100).shuffle(data.y), options);
    expect(verdicts[0]).toMatchObject({ outcome: 'no-better-than-chance', recommended: null });
    for (const { scores } of results) expect(scores.rocAuc.mean).toBeLessThan(0.6);
  });

  it.each([
    [{ folds: 31 }, 'CLASS_TOO_SMALL', /class 1 has 30 rows, too few for 31 folds/],
    [{ groups: y }, /CLASS_TOO_SMALL|GROUP/, /group/],
    [{ samplers: ['smoet'] }, 'UNKNOWN_SAMPLER', /Did you mean "smote"/],
    [{ samplers: [{ name: 'smote', kNeighbors: 3 }] }, 'INVALID_OPTION', /should go in "options" or "grid"/],
    [{ samplers: [{ name: 'smote', grid: { kNeighbors: [3, 0] } }] }, 'INVALID_OPTION', /kNeighbors/],
    [{ models: [] }, 'INVALID_OPTION', /not empty/],
    [{ metric: 'speed' }, 'UNKNOWN_METRIC', /averagePrecision/],
    [{ seed: 1 }, 'UNKNOWN_OPTION', /randomState/],
    [{ positive: 'x' }, /./, /"x"/],
  ])('refuses bad options before any work (%#)', async (options, code, message) => {
    const error = await failureOf(run({ ...options, onProgress: () => expect.fail('The work began') }));
    expect(error.code).toMatch(code);
    expect(error.message).toMatch(message);
  });
});

describe('a running comparison', () => {
  it('reports progress from 0 to 1, and does no fitting on the calling thread', async () => {
    const shares: number[] = [];
    const { fit } = LogisticRegression.prototype;
    LogisticRegression.prototype.fit = () => expect.fail('Fitted on the calling thread');
    const comparison = await run({ onProgress: (share) => shares.push(share) }).finally(
      () => (LogisticRegression.prototype.fit = fit),
    );
    expect(comparison.results.filter(({ error }) => error)).toEqual([]);
    expect(shares).toEqual(Array.from({ length: 13 }, (_, i) => i / 12));
  });

  it.each([
    ['workers', ['logistic']],
    ['the calling thread', [new NearestMean()]],
  ])('stops on a signal, with models on %s', async (_, models) => {
    const controller = new AbortController();
    const shares: number[] = [];
    const onProgress = (share) => shares.push(share) === 3 && controller.abort('enough');
    expect(await failureOf(run({ models, signal: controller.signal, onProgress }))).toBe('enough');
    expect(shares).toHaveLength(3);
    expect(await failureOf(run({ signal: AbortSignal.abort('never') }))).toBe('never');
  });

  it('resumes from a checkpoint, with its seed, and redoes only what is missing or damaged', async () => {
    const entries: any[] = [];
    const whole = await run({ onCheckpoint: (entry) => entries.push(JSON.parse(JSON.stringify(entry))) });
    const resume = [...entries.slice(0, 6), { ...entries[6], cells: [] }];
    const later: unknown[] = [];
    const resumed = await run({ resume, randomState: undefined, onCheckpoint: (entry) => later.push(entry) });
    expect(later).toHaveLength(12 - 5);
    expect(scoresOf(resumed)).toEqual(scoresOf(whole));

    const changes: [object, unknown, RegExp][] = [
      [{}, X.with(7, [0, 0, 0]), /data of "data" has changed/],
      [{ randomState: 4 }, X, /seed is 3, not 4/],
      [{ samplers: ['smote'] }, X, /samplers/],
      [{ positive: 0 }, X, /positive class/],
    ];
    for (const [options, data, message] of changes) {
      expect(await failureOf(run({ resume, ...options }, data))).toMatchObject({
        code: 'RESUME_MISMATCH',
        message: expect.stringMatching(message),
      });
    }
    expect((await failureOf(run({ resume: [{}] }))).code).toBe('DAMAGED_CHECKPOINT');
  });
});
