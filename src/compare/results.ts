// The results of a comparison. This is a stored format: add to it, and never change what a field means.
import { invalidOption, show, SmotekitError, type Warning } from '../core/errors.js';
import { areFinite, type JsonShape, number } from '../core/json-shape.js';
import { total } from '../core/numbers.js';
import { resolveOptions } from '../core/options.js';
import { foldName } from '../core/suggest.js';
import type { Label } from '../core/types.js';
import { checkGoal, goalSpecs, type ThresholdGoal } from '../evaluate/threshold.js';

export const RESULTS_FORMAT = 'smotekit-comparison';
export const RESULTS_VERSION = 1;

/** The strategies that are in every comparison, simplest first. */
export const BASELINES: readonly string[] = ['none', 'class-weight', 'tuned-threshold'];

/** The parts of a training fold that `tuned-threshold` holds out in turn. */
export const INNER_FOLDS = 3;

export const METRIC_TITLES = {
  averagePrecision: 'average precision',
  rocAuc: 'ROC AUC',
  f1: 'F1',
  gMean: 'G-mean',
  balancedAccuracy: 'balanced accuracy',
  mcc: 'MCC',
  brier: 'Brier score',
} as const;

/** A score that a comparison records and can rank by. Higher is better, except for `brier`. */
export type ComparisonMetric = keyof typeof METRIC_TITLES;

export const METRICS = ['averagePrecision', 'rocAuc', 'f1', 'gMean', 'balancedAccuracy', 'mcc', 'brier'] as const;

/** The metrics that judge predicted classes, and so move with the threshold. */
export type DecisionMetric = 'f1' | 'gMean' | 'balancedAccuracy' | 'mcc';

export function isDecisionMetric(metric: ComparisonMetric): metric is DecisionMetric {
  return metric !== 'averagePrecision' && metric !== 'rocAuc' && metric !== 'brier';
}

/** 1 where higher is better, -1 where lower is. */
export const directionOf = (metric: ComparisonMetric): number => (metric === 'brier' ? -1 : 1);

/** A value for each metric. */
export function perMetric<Value>(make: (metric: ComparisonMetric) => Value): Record<ComparisonMetric, Value> {
  return Object.fromEntries(METRICS.map((metric) => [metric, make(metric)])) as Record<ComparisonMetric, Value>;
}

/** One metric over the folds. `mean` and `std` are null unless every fold has a score. */
export interface FoldScores {
  mean: number | null;
  std: number | null;
  folds: (number | null)[];
}

/** Points of a curve. */
export interface Curve {
  x: number[];
  y: number[];
}

/** Curves of the positive class over all test folds. Those that need probabilities are empty without them. */
export interface StrategyCurves {
  precisionRecall: Curve;
  roc: Curve;
  calibration: Curve;
  precisionByThreshold: Curve;
  recallByThreshold: Curve;
}

/** Test rows by their probability p of the positive class, summed over all folds and repeats. */
export interface ScoreHistogram {
  /** The bins that hold rows, ascending. A bin is `round(32 asinh(logit p))`. */
  bins: number[];
  positives: number[];
  negatives: number[];
}

/** How one sampler or baseline did with one model on one data set. */
export interface StrategyResult {
  dataset: string;
  sampler: string;
  model: string;
  scores: Record<ComparisonMetric, FoldScores>;
  /** Medians over the folds. `fit` includes predicting, and for `tuned-threshold` the search. */
  seconds: { resample: number; fit: number };
  /** Test rows by true class, then predicted class, summed over all folds and repeats. */
  confusion: number[][];
  curves: StrategyCurves | null;
  /** Left out if the model gives no probabilities, and for `tuned-threshold`, whose are those of `none`. */
  histogram?: ScoreHistogram;
  /** The first failure, and the number of folds that failed. */
  error: { code: string; message: string; folds: number } | null;
  warnings: Warning[];
}

export const POINT_KINDS = ['majority', 'minority', 'added', 'removed'] as const;
export type PointKind = (typeof POINT_KINDS)[number];

/** What a sampler did, seen on two principal components. */
export interface Projection {
  /** All rows of each kind. `majority` is the kept rows of the largest class, `minority` the other kept rows. */
  counts: Record<PointKind, number>;
  /** A sample of each kind as x, y, x, y, ..., from 0 to 1000. */
  points: Record<PointKind, number[]>;
}

/** A data set, as the results remember it. */
export interface DatasetSummary {
  name: string;
  /** SHA-256 of the features, labels, groups, times and weights. */
  hash: string;
  rows: number;
  columns: number;
  classes: { label: Label; rows: number }[];
  /** The class that the curves show, and the scores too unless `averaged`. */
  positive: Label;
  /** Whether scores are means over three or more classes. */
  averaged: boolean;
  /**
   * Set if rows have weights, which scores, curves and counts then use. It holds how many positive and other rows of equal
   * weight would tell as much.
   */
  effectiveRows?: { positives: number; negatives: number };
  /** What in the table may flatter the scores. */
  caveats?: Warning[];
  /** The arguments with which `smotekit train` reads the same data, if it came from the command line. */
  trainArguments: string[] | null;
  /** Each sampler on the first training fold. */
  projections: (Projection & { sampler: string })[];
}

/** A sampler or model, as plain data. */
export interface Entrant {
  /** Its name in the results: `name`, and the options that tell it from others of that name. */
  label: string;
  name: string;
  options: Record<string, unknown>;
  /** Whether it is the caller's own object, which the name cannot rebuild. */
  custom: boolean;
}

/** Everything beside the data that decides the scores. */
export interface ComparisonSettings {
  seed: number;
  folds: number;
  repeats: number;
  /** The metric that ranks. */
  metric: ComparisonMetric;
  /** The metric that `tuned-threshold` is tuned for. */
  thresholdMetric: DecisionMetric;
  samplers: Entrant[];
  models: Entrant[];
  /** Set if every fold trains on earlier rows and tests on later ones. */
  inTime?: true;
  /** Set if the recommended threshold is for these costs, or this precision, and not for the metric. */
  costs?: { falsePositive: number; falseNegative: number };
  minPrecision?: number;
}

/** A strategy's score minus that of `none` with the same model. */
export interface Difference {
  dataset: string;
  sampler: string;
  model: string;
  metric: ComparisonMetric;
  mean: number;
  /** The 95% interval of this one difference. */
  low: number;
  high: number;
  p: number;
  /** `p` after Holm's correction over the data set's strategies. */
  adjustedP: number;
  outcome: 'better' | 'worse' | 'unclear';
}

/** A share, and where it lies 19 times in 20 on as many new rows as were tested. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** What a model does at each threshold, from the highest down. Counts are for one pass over the tested rows. */
export interface ThresholdCounts {
  /** What to give `train --threshold`. */
  thresholds: number[];
  /** Positive rows that are called positive. */
  found: number[];
  /** Other rows that are called positive. */
  falseAlarms: number[];
}

/** What the recommended model should do on new rows, from its held-out probabilities. */
export interface Expectation {
  recall: Estimate;
  precision: Estimate;
  /** The position in `byThreshold` that meets the goal best. At position 0 no row is called positive. */
  chosen: number;
  byThreshold: ThresholdCounts;
}

/** What to train. Beside `sampler` and `model`, which are labels in the results, its fields are options of `trainTable`. */
export interface Recommendation {
  sampler: string;
  model: string;
  /** At most one of these three is set. None is if the model gives no scores to put a threshold on. */
  tuneThreshold?: DecisionMetric;
  costs?: ComparisonSettings['costs'];
  minPrecision?: number;
  /** Set with `tuneThreshold`, for one class against the rest. */
  smoothThreshold?: boolean;
  /** True if rows are resampled or classes weighted, which inflates probabilities. */
  calibrate: boolean;
  /** Null without a histogram, and where scores are means over the classes. */
  expected: Expectation | null;
  /** The `smotekit train` command. Null if the data is no file, or a part is the caller's own object. */
  command: string | null;
}

/** The answer to "did resampling help?" on one data set. */
export interface Verdict {
  dataset: string;
  outcome: 'resampling-wins' | 'baseline-wins' | 'no-clear-difference' | 'no-better-than-chance' | 'failed';
  headline: string;
  detail: string;
  /** What resampling gains on one metric and loses on another, where it does. */
  tradeOff: string | null;
  /** The best bet, which need not be proven better. Null if nothing beats chance. */
  recommended: Recommendation | null;
}

/** One model's strategies ranked over several data sets. */
export interface Ranking {
  model: string;
  /** Best first. Rank 1 is the best on a data set, and a failure ranks last. */
  meanRanks: { sampler: string; rank: number }[];
  friedman: { statistic: number; p: number };
  /** Nemenyi's: mean ranks closer than this do not differ at the 5% level. */
  criticalDifference: number;
}

/** What was measured. The rest of a `Comparison` follows from it. */
export interface Measurements {
  settings: ComparisonSettings;
  datasets: DatasetSummary[];
  results: StrategyResult[];
}

/** The results of `compare`: plain JSON data, which `smotekit/report` renders. */
export interface Comparison extends Measurements {
  format: typeof RESULTS_FORMAT;
  version: typeof RESULTS_VERSION;
  differences: Difference[];
  /** One for each data set. */
  verdicts: Verdict[];
  /** Null with one data set. */
  overall: { headline: string; detail: string; rankings: Ranking[] } | null;
}

/** The results that have a score, best first, then the others. Ties keep their order, which has baselines first. */
export function rankResults(results: readonly StrategyResult[], metric: ComparisonMetric): StrategyResult[] {
  const merit = ({ scores }: StrategyResult): number =>
    scores[metric].mean === null ? -Number.MAX_VALUE : directionOf(metric) * scores[metric].mean;
  return results.toSorted((a, b) => merit(b) - merit(a));
}

/** The names of the baselines and samplers, in the order of the results. */
export function strategyNames({ samplers }: ComparisonSettings): string[] {
  return [...BASELINES, ...samplers.map(({ label }) => label)];
}

const SHORT_NAMES: Record<string, ComparisonMetric> = {
  ap: 'averagePrecision',
  prauc: 'averagePrecision',
  auc: 'rocAuc',
};

/** The metric that a name means, in any letter case and with any separators: `roc-auc`, `roc_auc`, `rocAuc`. */
export function findMetric(name: unknown): ComparisonMetric {
  const folded = foldName(String(name));
  const metric = Object.hasOwn(SHORT_NAMES, folded)
    ? SHORT_NAMES[folded]
    : METRICS.find((known) => foldName(known) === folded);
  if (metric) return metric;
  throw new SmotekitError(
    'UNKNOWN_METRIC',
    `There is no metric ${show(name)} to rank by. Use one of: ${METRICS.join(', ')}.`,
  );
}

export function projectionShape(): Record<string, JsonShape> {
  const perKind = (shape: JsonShape): JsonShape => Object.fromEntries(POINT_KINDS.map((kind) => [kind, shape]));
  return { counts: perKind(number), points: perKind([number]) };
}

export const histogramShape = (value: unknown): boolean => {
  const { bins, positives, negatives } = Object(value);
  return value === undefined || [bins, positives, negatives].every((list) => areFinite(list, bins?.length));
};

/** The fields of the settings that say what a threshold is for. */
export function goalSettings({
  costs,
  minPrecision,
}: ThresholdGoal): Pick<ComparisonSettings, 'costs' | 'minPrecision'> {
  checkGoal(resolveOptions('compare', goalSpecs(), { costs, minPrecision }));
  return { ...(costs && { costs }), ...(minPrecision && { minPrecision }) };
}

/** Costs and a precision are about one class against the rest. */
export function checkGoalFits({ costs, minPrecision }: ThresholdGoal, averaged: boolean): void {
  if (!averaged || !(costs || minPrecision)) return;
  throw invalidOption(
    'Costs and a least precision are about one class, and this data has three or more. Run the comparison with that class in --positive.',
  );
}

/**
 * The folds of a cross-validation whose test rows are the same share of its training rows, which is what the tests
 * allow for. In time, fold i trains on i periods and tests on one.
 */
export function foldsForTests({ folds, inTime }: ComparisonSettings): number {
  return inTime ? 1 + folds / total(Array.from({ length: folds }, (_, i) => 1 / (i + 1))) : folds;
}
