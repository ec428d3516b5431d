// Curves and metrics of how scores order the rows.
import { show, SmotekitError } from '../../core/errors.js';
import { total } from '../../core/numbers.js';
import { booleanOption, choiceOption } from '../../core/options.js';
import type { Labels } from '../../core/types.js';
import { type MetricOptions, ratio } from './inputs.js';
import { type BinaryScores, onlyProblem, readScores, type Scores } from './scores.js';

/** For each distinct score, from the highest down: the positive and negative rows that score at least that. */
export interface Cuts {
  thresholds: Float64Array;
  hits: Float64Array;
  alarms: Float64Array;
}

export function countCuts({ truth, scores, weights }: Omit<BinaryScores, 'label'>): Cuts {
  // Sorting the bare numbers and searching them is several times faster than sorting rows with a comparator.
  const sorted = (weights ? scores.filter((_, row) => weights[row] > 0) : scores.slice()).sort().reverse();
  let count = 0;
  for (const score of sorted) if (count === 0 || score !== sorted[count - 1]) sorted[count++] = score;
  const [hits, alarms] = [new Float64Array(count), new Float64Array(count)];
  for (let row = 0; row < scores.length; row++) {
    let low = 0;
    for (let high = count - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] > scores[row]) low = middle + 1;
      else high = middle;
    }
    (truth[row] ? hits : alarms)[low] += weights ? weights[row] : 1;
  }
  for (let i = 1; i < count; i++) {
    hits[i] += hits[i - 1];
    alarms[i] += alarms[i - 1];
  }
  return { thresholds: sorted.subarray(0, count), hits, alarms };
}

/** NaN unless there are both positive and negative rows. */
export function rocAucOf({ hits, alarms }: Cuts): number {
  let area = hits[0] * alarms[0];
  for (let i = 1; i < hits.length; i++) area += (alarms[i] - alarms[i - 1]) * (hits[i] + hits[i - 1]);
  return area / (2 * hits.at(-1)! * alarms.at(-1)!);
}

/** NaN without positive rows. */
export function averagePrecisionOf({ hits, alarms }: Cuts): number {
  let sum = 0;
  for (let i = 0; i < hits.length; i++) sum += ((hits[i] - (i ? hits[i - 1] : 0)) * hits[i]) / (hits[i] + alarms[i]);
  return sum / hits.at(-1)!;
}

/** The cuts of a problem that has rows on both sides. */
export function twoSidedCuts(name: string, problem: BinaryScores): Cuts {
  const cuts = countCuts(problem);
  if (cuts.hits.at(-1)! > 0 && cuts.alarms.at(-1)! > 0) return cuts;
  throw new SmotekitError('ONE_CLASS', `${name} needs rows of the class ${show(problem.label)} and rows of another.`);
}

/** The options of ROC AUC and average precision. */
export interface RankingOptions extends MetricOptions {
  /** How three or more classes, each against the rest, are combined. Default: `'macro'`. */
  average?: 'macro' | 'weighted';
}

function meanOver(cuts: Cuts[], score: (cuts: Cuts) => number, options?: RankingOptions): number {
  const weights = cuts.map(({ hits }) => (options?.average === 'weighted' ? hits.at(-1)! : 1));
  return ratio(total(cuts.map((one, i) => weights[i] * (score(one) || 0))), total(weights));
}

function readRanked(name: string, yTrue: Labels, scores: Scores, options?: RankingOptions): BinaryScores[] {
  const average = choiceOption('macro', 'How classes are combined', ['macro', 'weighted']);
  return readScores(name, yTrue, scores, options, { average });
}

/** The area under the ROC curve: the chance that a positive row outscores a negative one, ties counting half. */
export function rocAucScore(yTrue: Labels, scores: Scores, options?: RankingOptions): number {
  const cuts = readRanked('rocAucScore', yTrue, scores, options).map((one) => twoSidedCuts('rocAucScore', one));
  return meanOver(cuts, rocAucOf, options);
}

/** The mean precision at the scores of the positive rows, with no interpolation. */
export function averagePrecisionScore(yTrue: Labels, scores: Scores, options?: RankingOptions): number {
  return meanOver(
    readRanked('averagePrecisionScore', yTrue, scores, options).map(countCuts),
    averagePrecisionOf,
    options,
  );
}

/** False and true positive rates at falling thresholds. Points on a straight stretch go, unless `dropIntermediate` is false. */
export function rocCurve(
  yTrue: Labels,
  scores: Scores,
  options?: MetricOptions & { dropIntermediate?: boolean },
): { fpr: number[]; tpr: number[]; thresholds: number[] } {
  const specs = { dropIntermediate: booleanOption(true, 'Leave out points that do not bend the curve') };
  const problem = onlyProblem('rocCurve', readScores('rocCurve', yTrue, scores, options, specs));
  const { thresholds, hits, alarms } = twoSidedCuts('rocCurve', problem);
  // At either end a neighbor is undefined, so the ends count as bends.
  const bends = (counts: Float64Array, i: number): boolean => counts[i + 1] - counts[i] !== counts[i] - counts[i - 1];
  const kept = [...hits.keys()].filter(
    (i) => options?.dropIntermediate === false || bends(hits, i) || bends(alarms, i),
  );
  const rates = (counts: Float64Array): number[] => [0].concat(kept.map((i) => counts[i] / counts.at(-1)!));
  return { fpr: rates(alarms), tpr: rates(hits), thresholds: [Infinity].concat(kept.map((i) => thresholds[i])) };
}

/** Precision and recall at rising thresholds, and a last point of precision 1 and recall 0 that has no threshold. */
export function precisionRecallCurve(
  yTrue: Labels,
  scores: Scores,
  options?: MetricOptions,
): { precision: number[]; recall: number[]; thresholds: number[] } {
  const name = 'precisionRecallCurve';
  const { thresholds, hits, alarms } = countCuts(onlyProblem(name, readScores(name, yTrue, scores, options)));
  const positives = hits.at(-1)!;
  return {
    precision: Array.from(hits, (found, i) => found / (found + alarms[i]))
      .reverse()
      .concat(1),
    recall: Array.from(hits, (found) => (positives > 0 ? found / positives : 1))
      .reverse()
      .concat(0),
    thresholds: Array.from(thresholds).reverse(),
  };
}
