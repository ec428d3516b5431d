// The one way in which a sampler, a model and what is chosen on held-out rows become an estimator.
import type { Classifier, Resampler } from '../core/contracts.js';
import type { Label } from '../core/types.js';
import type { TunedChoice } from '../inference/held-out.js';
import { CalibratedClassifierCV } from './calibration.js';
import { GridSearchCV, type ParamGrid } from './grid-search.js';
import type { ScoreName } from './scoring.js';
import { type ColumnLayout, standardPipeline } from './standard-pipeline.js';
import type { ThresholdGoal } from './threshold.js';
import { FixedThresholdClassifier, TunedThresholdClassifierCV } from './tuned-threshold.js';

/** How to learn from a table. */
export interface Strategy {
  sampler: Resampler | null;
  model: Classifier;
  /** Options of the pipeline's steps, such as `text.nFeatures`. */
  stepOptions?: object;
  grid?: { paramGrid: ParamGrid; scoring: ScoreName };
  calibration?: 'sigmoid' | 'isotonic';
  /** What to tune the threshold for, or the threshold itself. */
  threshold?: ThresholdGoal | number;
  /** Null stands for the mean over three or more classes. */
  positive: Label | null;
  /** The folds for the grid, the calibration and the threshold. */
  innerFolds: number;
  seed: number;
}

/** The standard pipeline inside its search, calibration and threshold, in that order: each sees rows that were not resampled. */
export function buildStrategy(layout: ColumnLayout, strategy: Strategy): Classifier {
  const { sampler, model, stepOptions, grid, calibration, threshold, positive, innerFolds, seed } = strategy;
  const heldOut = { folds: innerFolds, randomState: seed };
  let estimator: Classifier = standardPipeline(layout, sampler, model).clone(stepOptions);
  if (grid) estimator = new GridSearchCV({ estimator, ...grid, positive, ...heldOut });
  if (calibration)
    estimator = new CalibratedClassifierCV({ estimator, method: calibration, ensemble: false, ...heldOut });
  if (typeof threshold === 'number') return new FixedThresholdClassifier({ estimator, threshold, positive });
  return threshold ? new TunedThresholdClassifierCV({ estimator, ...threshold, positive, ...heldOut }) : estimator;
}

/** What a fitted strategy chose on held-out rows. */
export function choicesOf(model: Classifier): {
  threshold: TunedChoice | null;
  bestParams: Record<string, unknown> | null;
} {
  if (model instanceof TunedThresholdClassifierCV || model instanceof FixedThresholdClassifier)
    return { ...choicesOf(model.estimator), threshold: model.choice };
  if (model instanceof CalibratedClassifierCV) return choicesOf(model.estimators[0]);
  return { threshold: null, bestParams: model instanceof GridSearchCV ? model.bestParams : null };
}
