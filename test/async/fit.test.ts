import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { blobs, errorOf, toCsr } from '../support/data.js';
import { bySuite } from '../support/suite.js';

const { Pipeline, StandardScaler, SMOTE, LogisticRegression, RandomForestClassifier } = kit;
const { X, y } = blobs(bySuite([70, 30, 20], [300, 50, 30]), 4);
const pipeline = () =>
  new Pipeline([new StandardScaler(), new SMOTE({ randomState: 1 }), ['none', null], new LogisticRegression()]);

/** All that can be seen of a fitted model, its getters included. */
function observe(model, rows) {
  const getters: [string, unknown][] = [];
  for (let type = Object.getPrototypeOf(model); type !== Object.prototype; type = Object.getPrototypeOf(type)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
      try {
        if (get && name !== 'learned') getters.push([name, JSON.stringify(model[name])]);
      } catch {
        getters.push([name, 'throws']);
      }
    }
  }
  const answers = [model.predict(rows), model.predictProba?.(rows), model.decisionFunction?.(rows)];
  return { getters, answers, warnings: model.warnings, stored: kit.saveModel(model) };
}

async function expectSame(model, rows, labels, options?) {
  const expected = observe(model.clone().fit(rows, labels, options), rows);
  expect(await model.fitAsync(rows, labels, options)).toBe(model);
  expect(observe(model, rows)).toEqual(expected);
}

describe('fitAsync fits what fit fits', () => {
  it.each(kit.MODELS.map(({ name, type }) => [name, type] as const))('for %s', async (_, Type) => {
    const create = () =>
      new Type({ randomState: 2, ...('nEstimators' in Type.optionSpecs && { nEstimators: bySuite(2, 4) }) });
    await expectSame(create(), X, y, { sampleWeight: y.map((_, i) => 1 + (i % 3)) });
    await expectSame(create(), toCsr(X), y.map(String));
  });

  it('for a pipeline, in its very steps', async () => {
    for (const rows of [X, new Matrix(X)]) {
      const model = pipeline();
      const [scaler, last] = [model.step('standardscaler'), model.model];
      await expectSame(model, rows, y);
      expect(last!.predict((scaler as any).transform(X))).toEqual(model.predict(X));
    }
  });

  it('for texts', async () => {
    const texts = Array.from({ length: 1100 }, (_, i) => `${i % 9 ? 'see you at' : 'win £'} ${i} "ü"`);
    const steps = [new kit.HashingVectorizer({ nFeatures: 64 }), new kit.TfidfTransformer(), new LogisticRegression()];
    await expectSame(
      new Pipeline(steps),
      texts,
      texts.map((_, i) => i % 9 === 0),
    );
  });

  it('for the models that hold others, with groups', async () => {
    const options = { estimator: pipeline(), folds: 2, randomState: 0 };
    const groups = y.map((_, i) => `g${i % 40}`);
    await expectSame(new kit.CalibratedClassifierCV(options), X, y, { groups });
    await expectSame(new kit.TunedThresholdClassifierCV(options), X, y.map(Boolean));
    const search = new kit.GridSearchCV({ ...options, paramGrid: { 'smote.kNeighbors': [1, 5] } });
    const expected = search.clone().fit(X, y);
    await search.fitAsync(X, y);
    expect([search.bestParams, search.predictProba(X)]).toEqual([expected.bestParams, expected.predictProba(X)]);
  });

  it('with its warnings', async () => {
    const model = pipeline().clone({ 'model.maxIter': 1 });
    await expectSame(model, X, y);
    expect(model.warnings).toMatchObject([{ code: 'NOT_CONVERGED' }]);
  });
});

it('runs a pipeline with a step of your own here, and says so', async () => {
  const own = { fitResample: (X, y) => ({ X: X.slice(1), y: y.slice(1) }) };
  const model = await new Pipeline([own, new LogisticRegression()]).fitAsync(X, y);
  expect(model.warnings).toMatchObject([{ code: 'BLOCKED_THREAD' }]);
  expect(model.predictProba(X)).toEqual(new LogisticRegression().fit(X.slice(1), y.slice(1)).predictProba(X));
});

it('reports the progress of steps and trees', async () => {
  const shares: number[] = [];
  const model = pipeline().clone({ model: new RandomForestClassifier({ nEstimators: 20, threads: 1 }) });
  await model.fitAsync(X, y, { onProgress: (share) => shares.push(share) });
  expect([shares[0], shares.indexOf(1)]).toEqual([0, shares.length - 1]);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.length).toBeGreaterThan(20);
});

it('leaves the model as it was after an abort or an error', async () => {
  const model = pipeline().fit(X, y);
  const before = observe(model, X);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort('stop') };
  await expect(model.fitAsync(X, y.toReversed(), options)).rejects.toBe('stop');
  for (const [labels, given] of [[y.slice(1)], [y, { sampleWeigth: [] }]] as any) {
    const { code, message } = errorOf(() => pipeline().fit(X, labels, given));
    await expect(model.fitAsync(X, labels, given)).rejects.toMatchObject({ code, message });
  }
  expect(observe(model, X)).toEqual(before);
});

it.each([{ signal: new AbortController() }, { onProgress: true }])(
  'refuses the call option %o',
  async (options: any) => {
    const refusal = { code: 'INVALID_OPTION', message: expect.stringContaining(Object.keys(options)[0]) };
    await expect(pipeline().fitAsync(X, y, options)).rejects.toMatchObject(refusal);
    await expect(new SMOTE().fitResampleAsync(X, y, options)).rejects.toMatchObject(refusal);
  },
);
