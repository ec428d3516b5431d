// The results of a comparison. This is a stored format: add to it, and never change what a field means.
import { show, SmotekitError, type Warning } from '../core/errors.js';
import { type JsonShape, number } from '../core/json-shape.js';
import { foldName } from '../core/suggest.js';
import type { Label } from '../core/types.js';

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
  /** SHA-256 of the features, labels and groups. */
  hash: string;
  rows: number;
  columns: number;
  classes: { label: Label; rows: number }[];
  /** The class that the curves show, and the scores too unless `averaged`. */
  positive: Label;
  /** Whether scores are means over three or more classes. */
  averaged: boolean;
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

/** The answer to "did resampling help?" on one data set. */
export interface Verdict {
  dataset: string;
  outcome: 'resampling-wins' | 'baseline-wins' | 'no-clear-difference' | 'no-better-than-chance' | 'failed';
  headline: string;
  detail: string;
  /** What resampling gains on one metric and loses on another, where it does. */
  tradeOff: string | null;
  /** The simplest strategy that nothing clearly beats. Null if nothing beats chance. */
  recommended: { sampler: string; model: string } | null;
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
