// Every step notes the rows that it is shown. A row is known by its last column, which no step changes.
import { afterEach, expect, it, vi } from 'vitest';
import * as isotonic from '../../src/evaluate/calibration-curves.js';
import {
  CalibratedClassifierCV,
  crossValidate,
  GridSearchCV,
  Pipeline,
  stratifiedKFold,
  TunedThresholdClassifierCV,
} from '../../src/evaluate/index.js';
import * as threshold from '../../src/evaluate/threshold.js';
import { RandomOverSampler } from '../../src/oversample/index.js';
import { StandardScaler } from '../../src/preprocess/index.js';
import { columnModel, rareData } from './own-steps.js';

vi.mock('../../src/evaluate/calibration-curves.js', { spy: true });
vi.mock('../../src/evaluate/threshold.js', { spy: true });
afterEach(() => vi.clearAllMocks());

const { X, y } = rareData(120, 4);
const idsOf = (rows) => rows.map((row) => row[2]);
const sorted = (ids) => [...ids].sort((a, b) => a - b);

function spiedPipeline(groupOf = (id) => id) {
  const seen = {
    scaler: [] as number[],
    sampler: [] as number[],
    model: [] as number[],
    ownRowsScored: [] as number[],
  };
  class Scaler extends StandardScaler {
    fit(rows) {
      seen.scaler.push(...idsOf(rows));
      return super.fit(rows);
    }
  }
  const sampler = {
    fitResample(rows, labels) {
      seen.sampler.push(...idsOf(rows));
      return new RandomOverSampler({ randomState: 0 }).fitResample(rows, labels);
    },
  };
  const model = () => {
    let trained = new Set();
    return {
      ...columnModel(),
      fit(rows) {
        seen.model.push(...idsOf(rows));
        trained = new Set(idsOf(rows).map(groupOf));
        this.classes = [0, 1];
        return this;
      },
      // The score is the row's number, so the scores that reach a threshold or calibrator name their rows.
      decisionFunction(rows) {
        seen.ownRowsScored.push(...idsOf(rows).filter((id) => trained.has(groupOf(id))));
        return idsOf(rows);
      },
      clone: model,
    };
  };
  return { seen, pipeline: new Pipeline([new Scaler({ columns: [0, 1] }), sampler, model()]) };
}

const wrappers = {
  pipeline: (estimator) => estimator,
  threshold: (estimator) => new TunedThresholdClassifierCV({ estimator, randomState: 0 }),
  calibration: (estimator) => new CalibratedClassifierCV({ estimator, method: 'isotonic', randomState: 0 }),
  'single calibration': (estimator) => new CalibratedClassifierCV({ estimator, method: 'isotonic', ensemble: false }),
  search: (estimator) => new GridSearchCV({ estimator, paramGrid: { 'scaler.withMean': [true, false] } }),
  'all nested': (estimator) => wrappers.threshold(wrappers.calibration(estimator)),
};

it.each(Object.keys(wrappers))('fits on the training fold and on nothing else: %s', (name) => {
  const { seen, pipeline } = spiedPipeline();
  const options = { folds: 3, randomState: 1 };
  const splits = stratifiedKFold(y, options);
  let fold = 0;
  const onProgress = () => {
    const train = [...splits[fold++].train];
    for (const step of ['scaler', 'sampler', 'model'])
      expect(sorted(new Set(seen[step].splice(0))), step).toEqual(train);
    // Each training row comes exactly once: none is a test row, and none is a sampler's copy.
    if (name === 'threshold') {
      expect(
        vi.mocked(threshold.chooseThreshold).mock.calls.flatMap(([, scores]) => (scores as any).map((row) => row[1])),
      ).toEqual(train);
    }
    if (name.endsWith('calibration')) {
      expect(sorted(vi.mocked(isotonic.fitIsotonic).mock.calls.flatMap(([scores]) => scores))).toEqual(train);
    }
    vi.clearAllMocks();
  };
  crossValidate(wrappers[name](pipeline), X, y, { ...options, onProgress });
  expect(fold).toBe(3);
  expect(seen.ownRowsScored).toEqual([]);
});

it('keeps groups apart in the inner folds too, which the same spies notice when groups are not given', () => {
  const groupOf = (id) => Math.floor(id / 4);
  const leaks = (groups) => {
    const { seen, pipeline } = spiedPipeline(groupOf);
    crossValidate(wrappers['all nested'](pipeline), X, y, { folds: 3, randomState: 1, groups });
    return seen.ownRowsScored.length;
  };
  expect(leaks(idsOf(X).map(groupOf))).toBe(0);
  expect(leaks(null)).toBeGreaterThan(100);
});

it('warns of a calibrator that follows a sampler', () => {
  const pipeline = new Pipeline([new RandomOverSampler(), new CalibratedClassifierCV({ estimator: columnModel() })]);
  expect(pipeline.fit(X, y).warnings.map(({ code }) => code)).toEqual(['RESAMPLED_HOLD_OUT']);
});
