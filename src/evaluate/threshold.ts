import { SmotekitError, type Warning } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { argMax } from '../core/numbers.js';
import { choiceOption, numberOption, type OptionSpecs } from '../core/options.js';
import type { Labels } from '../core/types.js';
import type { ClassResponse } from '../inference/fitted-model.js';
import { decideShifted, sigmoidAt } from '../inference/held-out.js';
import { fitSigmoidToCounts } from './calibration-curves.js';
import { countConfusion } from './metrics/confusion.js';
import { effectiveRows, type MetricOptions, ratio } from './metrics/inputs.js';
import { twoSidedCuts } from './metrics/ranking.js';
import { onlyProblem, readScores, type Scores } from './metrics/scores.js';
import { DECISION_METRICS, findMetricName, type ThresholdMetric } from './scoring.js';

/** What a threshold is chosen for. Give at most one; the default is the best balanced accuracy. */
export interface ThresholdGoal {
  /** The metric to make highest. */
  scoring?: ThresholdMetric | null;
  /** What each kind of mistake costs; the total is made lowest. */
  costs?: { falsePositive: number; falseNegative: number } | null;
  /** The precision to keep, while recall is made highest. */
  minPrecision?: number | null;
  /** For a metric: leans on a smooth curve where positive rows are few, as the best cut among those is mostly luck. */
  smooth?: boolean;
}

/** A threshold, and how it did on the rows that chose it. A row is positive if its score is at least `threshold`. */
export interface ThresholdChoice {
  threshold: number;
  /** The metric, the cost a row, or for `minPrecision` the recall. */
  score: number;
  precision: number;
  recall: number;
  warnings: Warning[];
}

function areCosts(value: unknown): boolean {
  const { falsePositive, falseNegative, ...others } = Object(value);
  const valid = [falsePositive, falseNegative].every((cost) => Number.isFinite(cost) && cost >= 0);
  return valid && falsePositive + falseNegative > 0 && Object.keys(others).length === 0;
}

export const findThresholdMetric = (name: unknown): ThresholdMetric =>
  findMetricName(name, Object.keys(DECISION_METRICS) as ThresholdMetric[]);

export const goalSpecs = (): OptionSpecs => ({
  scoring: {
    default: null,
    description: 'The metric to make highest',
    expected: 'the name of a metric',
    accepts: (value) => Boolean(findThresholdMetric(value)),
  },
  costs: {
    default: null,
    description: 'What each kind of mistake costs',
    expected: '{ falsePositive, falseNegative }, two numbers of at least 0 that are not both 0',
    accepts: areCosts,
  },
  minPrecision: numberOption(null, 'The precision to keep', { above: 0, max: 1 }),
  smooth: choiceOption(undefined, 'Lean on a smooth curve where positive rows are few', [true, false]),
});

export function checkGoal({ scoring, costs, minPrecision, smooth }: ThresholdGoal): void {
  if (smooth && (costs || minPrecision))
    throw new SmotekitError('INVALID_OPTION', 'smooth goes with a metric, and not with costs or minPrecision.');
  if ([scoring, costs, minPrecision].filter((goal) => goal != null).length < 2) return;
  throw new SmotekitError(
    'INVALID_OPTION',
    'A threshold has one goal. Give only one of scoring, costs and minPrecision.',
  );
}

/** How good a threshold is that calls `tp` positive and `fp` negative rows positive. Higher is better. */
function meritOf(goal: ThresholdGoal, positives: number, negatives: number): (tp: number, fp: number) => number {
  const { costs, minPrecision } = goal;
  if (costs) {
    return (tp, fp) => -(costs.falsePositive * fp + costs.falseNegative * (positives - tp)) / (positives + negatives);
  }
  if (minPrecision) {
    // A threshold that falls short ranks below all that do not, by its precision.
    return (tp, fp) => (ratio(tp, tp + fp) >= minPrecision ? tp / positives : ratio(tp, tp + fp) - 1);
  }
  const metric = DECISION_METRICS[findThresholdMetric(goal.scoring ?? 'balancedAccuracy')];
  return (tp, fp) =>
    metric(
      [
        [negatives - fp, fp],
        [positives - tp, tp],
      ],
      1,
    );
}

/** The curve counts as much as this many positive rows, so that on a large table the rows decide. */
const CURVE_ROWS = 100;

/**
 * `hits` and `alarms` are sums from the highest score down, and `positiveRows` is how many rows the hits are. Each label
 * is blended with its chance by a sigmoid on the normal scores of the ranks, which suits any model's scale.
 */
function smoothHits(hits: ArrayLike<number>, alarms: ArrayLike<number>, positiveRows: number): Float64Array {
  const sums = Float64Array.from(hits);
  const [positives, negatives] = [sums.at(-1)!, alarms[sums.length - 1]];
  // Classes that lie apart leave no doubt.
  if (sums.some((sum, cut) => sum === positives && alarms[cut] === 0)) return sums;
  const unit = positives / positiveRows;
  const [own, others] = [hits, alarms].map((counts) => sums.map((_, i) => (counts[i] - (counts[i - 1] ?? 0)) / unit));
  const normalScores = sums.map((sum, i) => {
    const above = (sum + alarms[i] - (unit * (own[i] + others[i])) / 2) / (positives + negatives);
    // Tukey's approximation of the normal quantile.
    return 4.91 * (Math.max(0, 1 - above) ** 0.14 - above ** 0.14);
  });
  const curve = fitSigmoidToCounts(normalScores, own, others);
  const trust = CURVE_ROWS / (CURVE_ROWS + positiveRows);
  let expected = 0;
  return sums.map((sum, i) => {
    expected += unit * (own[i] + others[i]) * sigmoidAt(curve, normalScores[i]);
    return trust * expected + (1 - trust) * sum;
  });
}

/**
 * With a weak model F1 is nearly flat, and a lucky top few can win it. This recall is two standard errors, of these rows
 * and of as many new ones, above the 0.15 at which a model is of little use.
 */
const safeRecall = (positiveRows: number): number => Math.min(0.5, 0.15 + Math.sqrt(2 / positiveRows));

/** The position of the best cut, the highest of equals. At -1 no row is positive, which can be the cheapest. */
export function bestCut(
  hits: ArrayLike<number>,
  alarms: ArrayLike<number>,
  goal: ThresholdGoal,
  positiveRows: number,
): number {
  const last = hits.length - 1;
  const found = goal.smooth ? smoothHits(hits, alarms, positiveRows) : hits;
  const falseAlarms = (cut: number): number => alarms[cut] + (hits[cut] - found[cut]);
  const merit = meritOf(goal, found[last], falseAlarms(last));
  const isSmoothF1 = goal.smooth && goal.scoring != null && findThresholdMetric(goal.scoring) === 'f1';
  const leastHits = isSmoothF1 ? safeRecall(positiveRows) * hits[last] : 0;
  let [cut, best] = [-1, goal.minPrecision ? -Infinity : merit(0, 0)];
  for (let i = 0; i <= last; i++) {
    if (hits[i] < leastHits) continue;
    const value = merit(found[i], falseAlarms(i));
    if (value > best) [cut, best] = [i, value];
  }
  return cut;
}

/**
 * The best threshold for these scores, which should come from rows that the model was not fitted on. Every distinct
 * score is tried; the highest of equally good thresholds wins, and it lies halfway to the next score down.
 */
export function chooseThreshold(
  yTrue: Labels,
  scores: Scores,
  options: ThresholdGoal & MetricOptions = {},
): ThresholdChoice {
  const name = 'chooseThreshold';
  const problem = onlyProblem(name, readScores(name, yTrue, scores, options, goalSpecs()));
  checkGoal(options);
  const { thresholds, hits, alarms } = twoSidedCuts(name, problem);
  const positives = hits.at(-1)!;
  const positiveRows = effectiveRows(problem.truth.length, problem.weights, (row) => problem.truth[row] === 1);
  const cut = bestCut(hits, alarms, options, positiveRows);
  const [tp, fp] = cut < 0 ? [0, 0] : [hits[cut], alarms[cut]];
  const best = meritOf(options, positives, alarms.at(-1)!)(tp, fp);
  const [precision, recall] = [ratio(tp, tp + fp), tp / positives];
  const halfway = thresholds[cut] / 2 + thresholds[cut + 1] / 2;
  let threshold = halfway > thresholds[cut + 1] ? halfway : thresholds[cut];
  if (cut < 0) threshold = thresholds[0] + Math.max(1, Math.abs(thresholds[0])) * 1e-9;

  const warnings: Warning[] = [];
  if (options.minPrecision && best < 0) {
    const message = `No threshold reaches a precision of ${options.minPrecision}. The one chosen has the highest, ${precision.toFixed(3)}.`;
    warnings.push({ code: 'PRECISION_NOT_REACHED', message });
  } else if (cut < 0 || cut === hits.length - 1) {
    const message = `The best threshold calls ${cut < 0 ? 'no' : 'every'} row positive. Check the goal, or try another model.`;
    warnings.push({ code: 'TRIVIAL_THRESHOLD', message });
  }
  const score = options.minPrecision ? recall : options.costs ? Math.abs(best) : best;
  return { threshold, score, precision, recall, warnings };
}

// Three or more classes have no one threshold. In its place, each class's probability is divided by a power of its share.

const POWERS = [0, 0.25, 0.5, 0.75, 1];

/** The power with the best mean of the metric over the classes, for a response to held-out rows. The least of equals wins. */
export function choosePriorPower(
  response: ClassResponse,
  { codes, counts }: Pick<EncodedLabels, 'codes' | 'counts'>,
  metric: ThresholdMetric,
  weights?: ArrayLike<number> | null,
): { priorPower: number; score: number; precision: number; recall: number } {
  const matrices = POWERS.map((power) =>
    countConfusion(codes, Int32Array.from(decideShifted(response, counts, power)), counts.length, weights),
  );
  const best = argMax(matrices.map((matrix) => DECISION_METRICS[metric](matrix, 'macro')));
  const [score, precision, recall] = ([metric, 'precision', 'recall'] as const).map((name) =>
    DECISION_METRICS[name](matrices[best], 'macro'),
  );
  return { priorPower: POWERS[best], score, precision, recall };
}
