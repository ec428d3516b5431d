// Metrics of how true probabilities are.
import { SmotekitError } from '../../core/errors.js';
import { total } from '../../core/numbers.js';
import { integerOption, type OptionSpecs } from '../../core/options.js';
import type { Labels } from '../../core/types.js';
import type { MetricOptions } from './inputs.js';
import { type BinaryScores, onlyProblem, readScores, type Scores } from './scores.js';

/** The options of the calibration curve and error. */
export interface CalibrationOptions extends MetricOptions {
  /** The number of bins of equal width. Default: 5 for the curve, as in scikit-learn, and 10 for the error. */
  nBins?: number;
}

/** How far rounding may carry a sum of probabilities beyond [0, 1]. */
const SLACK = 1e-9;

function readProbabilities(
  name: string,
  y: Labels,
  given: Scores,
  options?: MetricOptions,
  specs?: OptionSpecs,
): BinaryScores[] {
  const problems = readScores(name, y, given, options, specs);
  for (const { scores } of problems) {
    const row = scores.findIndex((p) => p < -SLACK || p > 1 + SLACK);
    if (row < 0) continue;
    throw new SmotekitError(
      'INVALID_SCORE',
      `${name} needs probabilities from 0 to 1, but row ${row} has ${scores[row]}.`,
    );
  }
  return problems;
}

/** The weighted mean over the rows of a loss, summed over the problems. */
function meanLoss(problems: BinaryScores[], loss: (truth: number, p: number) => number): number {
  let sum = 0;
  for (const { truth, scores, weights } of problems) {
    for (let row = 0; row < truth.length; row++) sum += (weights ? weights[row] : 1) * loss(truth[row], scores[row]);
  }
  return sum / (problems[0].weights ? total(problems[0].weights) : problems[0].truth.length);
}

export function logLossOf(problems: BinaryScores[]): number {
  const surprise = (p: number): number => -Math.log(Math.min(1 - Number.EPSILON, Math.max(Number.EPSILON, p)));
  return meanLoss(problems, (truth, p) => (truth ? surprise(p) : problems.length === 1 ? surprise(1 - p) : 0));
}

export const brierOf = (problems: BinaryScores[]): number => meanLoss(problems, (truth, p) => (truth - p) ** 2);

/** For each bin that has rows: their weight, and the weighted sums of truth and probability. */
function fillBins(
  { truth, scores, weights }: BinaryScores,
  count: number,
): { weight: number; hits: number; p: number }[] {
  const bins = Array.from({ length: count }, () => ({ weight: 0, hits: 0, p: 0 }));
  scores.forEach((p, row) => {
    // A bin includes its upper edge.
    let at = Math.max(0, Math.min(count - 1, Math.ceil(p * count)));
    while (at > 0 && p <= at * (1 / count)) at--;
    const weight = weights ? weights[row] : 1;
    bins[at].weight += weight;
    bins[at].hits += weight * truth[row];
    bins[at].p += weight * p;
  });
  return bins.filter(({ weight }) => weight > 0);
}

export function calibrationErrorOf(problems: BinaryScores[], count = 10): number {
  const errors = problems.map((problem) => {
    const bins = fillBins(problem, count);
    return total(bins.map(({ hits, p }) => Math.abs(hits - p))) / total(bins.map(({ weight }) => weight));
  });
  return total(errors) / errors.length;
}

/** The mean of minus the logarithm of the true class's probability. Lower is better. */
export function logLoss(yTrue: Labels, probabilities: Scores, options?: MetricOptions): number {
  return logLossOf(readProbabilities('logLoss', yTrue, probabilities, options));
}

/** The mean squared error of the probabilities, summed over the classes if there are more than two. Lower is better. */
export function brierScoreLoss(yTrue: Labels, probabilities: Scores, options?: MetricOptions): number {
  return brierOf(readProbabilities('brierScoreLoss', yTrue, probabilities, options));
}

/** The mean distance, over the rows, between a bin's mean probability and its share of positives. Lower is better. */
export function calibrationError(yTrue: Labels, probabilities: Scores, options?: CalibrationOptions): number {
  const specs = { nBins: integerOption(10, 'Bins') };
  return calibrationErrorOf(
    readProbabilities('calibrationError', yTrue, probabilities, options, specs),
    options?.nBins,
  );
}

/** For each bin that has rows, its share of positives and its mean probability. */
export function calibrationCurve(
  yTrue: Labels,
  probabilities: Scores,
  options?: CalibrationOptions,
): { probTrue: number[]; probPred: number[] } {
  const problems = readProbabilities('calibrationCurve', yTrue, probabilities, options, {
    nBins: integerOption(5, 'Bins'),
  });
  const bins = fillBins(onlyProblem('calibrationCurve', problems), options?.nBins ?? 5);
  return { probTrue: bins.map(({ hits, weight }) => hits / weight), probPred: bins.map(({ p, weight }) => p / weight) };
}
