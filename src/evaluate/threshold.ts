import { SmotekitError, type Warning } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { argMax } from '../core/numbers.js';
import { numberOption, type OptionSpecs } from '../core/options.js';
import type { Labels } from '../core/types.js';
import type { ClassResponse } from '../inference/fitted-model.js';
import { decideShifted } from '../inference/held-out.js';
import { countConfusion } from './metrics/confusion.js';
import { type MetricOptions, ratio } from './metrics/inputs.js';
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
});

export function checkGoal({ scoring, costs, minPrecision }: ThresholdGoal): void {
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
  const merit = meritOf(options, positives, alarms.at(-1)!);
  // Cut -1 calls no row positive, which can be the cheapest.
  let [cut, best] = [-1, options.minPrecision ? -Infinity : merit(0, 0)];
  for (let i = 0; i < hits.length; i++) {
    const value = merit(hits[i], alarms[i]);
    if (value > best) [cut, best] = [i, value];
  }
  const [tp, fp] = cut < 0 ? [0, 0] : [hits[cut], alarms[cut]];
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
