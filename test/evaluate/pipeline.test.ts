import { describe, expect, it } from 'vitest';
import { SMOTEENN } from '../../src/combined/index.js';
import { fitIsotonic, fitSigmoidCurve } from '../../src/evaluate/calibration-curves.js';
import {
  CalibratedClassifierCV,
  chooseThreshold,
  crossValidate,
  f1Score,
  GridSearchCV,
  Pipeline,
  rocAucScore,
  stratifiedKFold,
  TunedThresholdClassifierCV,
} from '../../src/evaluate/index.js';
import { standardPipeline } from '../../src/evaluate/standard-pipeline.js';
import { isotonicAt, sigmoidAt } from '../../src/inference/held-out.js';
import { SMOTE } from '../../src/oversample/index.js';
import { StandardScaler } from '../../src/preprocess/index.js';
import { riskTable } from '../support/risk-table.js';
import { columnModel, rareData } from './own-steps.js';
import { expectNear, failure, peer } from './peer.js';

const { X, y } = rareData();
const signal = X.map(([value]) => value);

function recorder() {
  const fits: any[] = [];
  const fit = function (this: any, ...given) {
    fits.push(given);
    this.classes = [0, 1];
    return this;
  };
  return { fits, model: { ...columnModel(), fit } };
}

it('resamples in fit alone, and carries weights to the new rows', () => {
  const { fits, model } = recorder();
  const pipeline = new Pipeline([new StandardScaler(), new SMOTE({ randomState: 1 }), model]);
  pipeline.fit(X, y, { sampleWeight: X.map((_, row) => row) });
  const byHand = new SMOTE({ randomState: 1 }).fitResample(new StandardScaler().fitTransform(X), y);
  expect(fits).toEqual([[byHand.X, byHand.y, { sampleWeight: [...byHand.origin.row] }]]);
  expect(pipeline.predict(X)).toHaveLength(X.length);
  expect([pipeline.predictProba, pipeline.classes]).toEqual([undefined, [0, 1]]);
});

it("changes a step's options, or the step, in a copy", () => {
  const pipeline = new Pipeline([new StandardScaler(), new SMOTE(), ['mine', columnModel()]]);
  for (const path of ['smote.kNeighbors', 'SMOTE__kNeighbors', 'sampler.kNeighbors']) {
    expect(pipeline.clone({ [path]: 2 }).step<SMOTE>('smote').options.kNeighbors).toBe(2);
  }
  expect(pipeline.clone({ smote: null }).steps[1]).toEqual(['smote', null]);
  expect(() => pipeline.clone({ kNeighbors: 2 })).toThrow(failure('UNKNOWN_OPTION', /standardscaler, smote, mine/));
  expect(() => new Pipeline([columnModel(), new SMOTE()])).toThrow(failure('INVALID_STEP', /last step/));
  expect(() => new Pipeline([SMOTE as any])).toThrow(failure('INVALID_STEP', /with new/));
});

it('cross-validates as a loop over the folds would', () => {
  const options = { folds: 4, repeats: 2, randomState: 5 };
  const scores = crossValidate(columnModel({ cut: 1 }), X, y, options);
  const tests = stratifiedKFold(y, options).map(({ test }) => [
    [...test].map((row) => y[row]),
    [...test].map((row) => signal[row]),
  ]);
  expectNear(
    scores.rocAuc.folds,
    tests.map(([truth, values]) => rocAucScore(truth, values)),
  );
  expectNear(
    scores.f1.folds,
    tests.map(([truth, values]) =>
      f1Score(
        truth,
        values.map((value) => Number(value > 1)),
      ),
    ),
  );
  expect(scores).toMatchObject({ positive: 1, seed: 5 });
  expect(scores.brier).toBeUndefined();
  expect(() => crossValidate(columnModel(), X, y, { scoring: 'brier' })).toThrow(failure('NO_SCORES'));
  const splits = [{ train: [0, 1, 2], test: [2, 8] }];
  expect(() => crossValidate(columnModel(), X, y, { splits })).toThrow(failure('INVALID_OPTION', /row 2 on both/));
});

it('scores the rare class also when it sorts first, and takes scorers', () => {
  const flipped = [X.map(([value]) => [-value]), y.map((label) => (label ? 'bad' : 'good'))] as const;
  const options = { randomState: 0, scoring: { ap: 'averagePrecision', rows: (_, rows) => rows.length } } as const;
  const scores = crossValidate(columnModel(), ...flipped, options);
  expectNear(scores.ap, crossValidate(columnModel(), X, y, options).ap);
  expect([scores.positive, scores.rows.mean]).toEqual(['bad', 40]);
});

it.each([{}, { validationSize: 0.3 }])("searches the options of a user's own steps: %j", (how) => {
  const keepFirst = (rows = 999) => ({
    fitResample: (data, labels) => ({ X: data.slice(0, rows), y: labels.slice(0, rows) }),
    clone: (changes) => keepFirst(changes.rows ?? rows),
  });
  const estimator = new Pipeline([keepFirst(), new StandardScaler(), columnModel()]);
  const paramGrid = { 'sampler.rows': [0, 100], 'model.column': [1, 0, 2] };
  const search = new GridSearchCV({ estimator, paramGrid, randomState: 0, ...how }).fit(X, y);
  expect(search.bestParams).toEqual({ 'sampler.rows': 100, 'model.column': 0 });
  expect(search.results.map(({ error, folds }) => error?.code ?? folds.length)).toEqual([
    ...Array(3).fill('NO_ROWS'),
    ...Array(3).fill(how.validationSize ? 1 : 5),
  ]);
  expect(search.predict(X)).toEqual(estimator.clone(search.bestParams).fit(X, y).predict(X));
  expect(search.warnings.map(({ code }) => code)).toEqual(['COMBINATIONS_FAILED']);
});

it('searches for the lowest loss', () => {
  const estimator = new CalibratedClassifierCV({ estimator: columnModel(), randomState: 0 });
  const search = new GridSearchCV({
    estimator,
    paramGrid: { 'estimator.column': [1, 0] },
    scoring: 'brier',
    randomState: 0,
  });
  expect(search.fit(X, y).bestParams).toEqual({ 'estimator.column': 0 });
});

it('predicts from the tuned threshold', () => {
  const tuned = new TunedThresholdClassifierCV({ estimator: columnModel(), minPrecision: 0.8 }).fit(X, y);
  expect(tuned.bestThreshold).toBe(chooseThreshold(y, signal, { minPrecision: 0.8 }).threshold);
  expect(tuned.predict(X)).toEqual(signal.map((value) => Number(value >= tuned.bestThreshold)));
  const few = new TunedThresholdClassifierCV({ estimator: columnModel() }).fit(X.slice(0, 20), y.slice(0, 20));
  expect(few.warnings[0].message).toMatch(/only 3 rows, so 3 folds/);
});

it("fits scikit-learn's isotonic curve", () => {
  const { scores, truth, weights, points, result } = peer.isotonic;
  const curve = fitIsotonic(scores, truth, weights);
  expectNear(
    points.map((point) => isotonicAt(curve, point)),
    result,
  );
});

it.each(peer.calibration.cases)('calibrates as scikit-learn does: $options', ({ options, classes, result }) => {
  const { scores } = peer.calibration;
  const labels = peer.calibration.y.map((label) => Math.min(label, classes - 1));
  const model = () => ({
    ...columnModel(),
    decisionFunction: (rows) => rows.map((row) => (classes > 2 ? row : -row[0])),
    clone: model,
  });
  const calibrated = new CalibratedClassifierCV({ estimator: model(), folds: 3, randomState: 0, ...options });
  expectNear(calibrated.fit(scores, labels).predictProba(scores.slice(0, 8)), result, 1e-5);
});

it('never hands a model an interpolated category', () => {
  const table = X.map(([a, b], row) => [['red', 'green', null][row % 3], row % 7 ? a : null, b]);
  const { fits, model } = recorder();
  standardPipeline({ cols: 3, categorical: [0] }, new SMOTE({ randomState: 0 }), model).fit(table, y);
  expect(fits[0][0]).toHaveLength(350);
  expect(new Set(fits[0][0].map((row) => row.slice(2).join('')))).toEqual(new Set(['100', '010', '001']));
});

it('reaches the options of a step inside a step', () => {
  const pipeline = new Pipeline([new SMOTEENN({ smote: new SMOTE() }), columnModel()]);
  const changed = pipeline.clone({
    'sampler.smote.kNeighbors': 2,
    'sampler.smote.scale': 'minmax',
    'sampler.randomState': 4,
  });
  expect(changed.step<SMOTEENN>('sampler').options).toMatchObject({
    randomState: 4,
    smote: { options: { kNeighbors: 2, scale: 'minmax' } },
  });
  expect(() => pipeline.clone({ 'sampler.enn.nNeighbors': 2 })).toThrow(
    failure('UNKNOWN_OPTION', /give the option enn/),
  );
});

it('tunes three classes together by favoring the rare ones', () => {
  // Class 0 always has the highest probability. Each other class has 0.3 on its own rows and 0.05 elsewhere.
  const labels = Array.from({ length: 200 }, (_, row) => (row % 10 < 8 ? 0 : (row % 10) - 7));
  const rows = labels.map(
    (label) =>
      [
        [0.9, 0.05, 0.05],
        [0.65, 0.3, 0.05],
        [0.65, 0.05, 0.3],
      ][label],
  );
  const model = () => ({ ...columnModel(), predictProba: (given) => given, clone: model });
  const tuned = new TunedThresholdClassifierCV({ estimator: model(), scoring: 'f1' }).fit(rows, labels);
  // 8^power must exceed 0.65 / 0.3, which 8^0.25 does not.
  expect(tuned.choice).toMatchObject({ positive: null, priorPower: 0.5, score: 1 });
  expect(tuned.predict(rows)).toEqual(labels);
  expect(() => tuned.bestThreshold).toThrow(failure('NO_THRESHOLD'));
  expect(tuned.clone({ positive: 2 }).fit(rows, labels).bestThreshold).toBeCloseTo(0.175, 12);
});

it('keeps the slope of a sigmoid when one row has a wild margin on the wrong side', () => {
  const truth = Array.from({ length: 500 }, (_, row) => Number(row % 25 === 0));
  const scores = truth.map((label, row) => 3 * label + 2 * Math.sin(row));
  const clean = fitSigmoidCurve(scores, truth);
  for (const wild of [100, 1e4]) {
    const curve = fitSigmoidCurve(scores.with(1, wild), truth);
    expect(curve.a / clean.a).toBeGreaterThan(0.33);
    expect(sigmoidAt(curve, 4)).toBeGreaterThan(10 * sigmoidAt(curve, 0));
  }
});

it('fits a finite sigmoid to scores that are huge, constant or perfectly apart, and weighs as repeating does', () => {
  const truth = [0, 0, 0, 1, 1];
  const at = (scores, weights?) => scores.map((score) => sigmoidAt(fitSigmoidCurve(scores, truth, weights), score));
  expectNear(at([-1e200, -1e200, -1e200, 1e200, 1e200]), [0.2, 0.2, 0.2, 0.75, 0.75], 1e-7);
  for (const score of [0, 7]) expectNear(at(Array(5).fill(score)), Array(5).fill((3 * 0.2 + 2 * 0.75) / 5), 1e-7);
  expectNear(
    fitSigmoidCurve([1, 2, 4, 3, 5], truth, [1, 1, 3, 1, 0]),
    fitSigmoidCurve([1, 2, 4, 4, 4, 3], [0, 0, 0, 0, 0, 1]),
    1e-7,
  );
});

describe('a smoothed threshold', () => {
  const scored = (rows, seed) => {
    const table = riskTable(rows, seed);
    return [table.map(({ y }) => y), table.map(({ strong, weak }) => 0.9 * strong + 0.4 * weak)];
  };

  it('does better on new rows than the best cut among few rare ones', () => {
    const [truth, scores] = scored(5000, 1000);
    const [plain, smoothed] = [false, true].map((smooth) =>
      Array.from({ length: 60 }, (_, seed) => {
        const [y, values] = scored(400, seed);
        const { threshold } = chooseThreshold(y, values, { scoring: 'f1', smooth });
        return f1Score(
          truth,
          scores.map((score) => Number(score >= threshold)),
        );
      }).reduce((sum, score) => sum + score / 60, 0),
    );
    expect(smoothed - plain).toBeGreaterThan(0.005);
  });

  it('is not won by a lucky top few', () => {
    const y = Array.from({ length: 1000 }, (_, row) => Number(row < 3 || row % 50 === 49));
    const recallWith = (smooth) =>
      chooseThreshold(
        y,
        y.map((_, row) => -row),
        { scoring: 'f1', smooth },
      ).recall;
    expect([recallWith(false) < 0.15, recallWith(true) > 0.4]).toEqual([true, true]);
  });

  it('parts classes that lie apart, and does not depend on the unit of the weights', () => {
    expect(chooseThreshold([0, 0, 0, 0, 1], [1, 2, 3, 4, 9], { scoring: 'f1', smooth: true }).threshold).toBe(6.5);
    const [y, values] = scored(400, 1);
    const at = (weight) =>
      chooseThreshold(y, values, { scoring: 'f1', smooth: true, sampleWeight: y.map(() => weight) }).threshold;
    expect([at(0.001), at(1000)]).toEqual([at(1), at(1)]);
  });
});
