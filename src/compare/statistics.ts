import jStat from 'jstat';
import { total } from '../core/numbers.js';
import { type ComparisonMetric, type Difference, directionOf, type StrategyResult } from './results.js';

export const ALPHA = 0.05;

export const meanOf = (values: readonly number[]): number => total(values) / values.length;

/** The sample variance. */
export function varianceOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return total(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
}

export interface TTest {
  mean: number;
  low: number;
  high: number;
  p: number;
}

/**
 * The corrected resampled t-test (Nadeau and Bengio, 2003), two-sided, on one difference a fold. Training folds
 * overlap, so the variance of the mean keeps a term, test rows over training rows, that repeats cannot shrink.
 */
export function correctedTTest(differences: readonly number[], folds: number): TTest {
  const degrees = differences.length - 1;
  const mean = meanOf(differences);
  const error = Math.sqrt((1 / differences.length + 1 / (folds - 1)) * varianceOf(differences));
  // Scores that are equal but for rounding must not count as a sure difference.
  if (error < 1e-12) return { mean, low: mean, high: mean, p: Math.abs(mean) < 1e-9 ? 1 : 0 };
  const margin = jStat.studentt.inv(1 - ALPHA / 2, degrees) * error;
  const p = Math.min(1, 2 * jStat.studentt.cdf(-Math.abs(mean) / error, degrees));
  return { mean, low: mean - margin, high: mean + margin, p };
}

/** Holm's step-down adjustment of p-values, in the order given. */
export function holm(pValues: readonly number[]): number[] {
  const adjusted = [...pValues];
  let floor = 0;
  [...pValues.keys()]
    .sort((a, b) => pValues[a] - pValues[b])
    .forEach(
      (at, step) => (adjusted[at] = floor = Math.max(floor, Math.min(1, (pValues.length - step) * pValues[at]))),
    );
  return adjusted;
}

/** Rank 1 for the highest value. Ties share the mean of their ranks. */
function ranksOf(values: readonly number[]): number[] {
  return values.map(
    (value) =>
      values.filter((other) => other > value).length + (values.filter((other) => other === value).length + 1) / 2,
  );
}

/** Friedman's test with the correction for ties, on a row of scores for each data set. */
export function friedman(scores: readonly number[][]): { meanRanks: number[]; statistic: number; p: number } {
  const ranks = scores.map(ranksOf);
  const count = ranks[0].length;
  const center = (count + 1) / 2;
  const meanRanks = ranks[0].map((_, column) => meanOf(ranks.map((row) => row[column])));
  const between = ranks.length ** 2 * total(meanRanks.map((rank) => (rank - center) ** 2));
  const spread = total(ranks.flat().map((rank) => (rank - center) ** 2));
  const statistic = spread === 0 ? 0 : ((count - 1) * between) / spread;
  return { meanRanks, statistic, p: statistic === 0 ? 1 : Math.max(0, 1 - jStat.chisquare.cdf(statistic, count - 1)) };
}

/** The least difference between two mean ranks that Nemenyi's test calls a difference (Demšar, 2006). */
export function criticalDifference(strategies: number, datasets: number): number {
  const range = jStat.tukey.inv(1 - ALPHA, strategies, Infinity);
  return range * Math.sqrt((strategies * (strategies + 1)) / (12 * datasets));
}

/**
 * Tests each result against its reference fold by fold, as one family under Holm's correction. `referenceOf` gives the
 * reference's fold scores, or nothing to leave a result out.
 */
export function testAgainst(
  results: readonly StrategyResult[],
  referenceOf: (result: StrategyResult) => readonly (number | null)[] | undefined,
  metric: ComparisonMetric,
  folds: number,
): Difference[] {
  const tests = results.flatMap((result) => {
    const { dataset, sampler, model, scores } = result;
    const reference = referenceOf(result);
    if (!reference || reference.includes(null) || scores[metric].mean === null) return [];
    const differences = scores[metric].folds.map((score, fold) => score! - reference[fold]!);
    return [{ dataset, sampler, model, metric, ...correctedTTest(differences, folds) }];
  });
  const adjusted = holm(tests.map(({ p }) => p));
  return tests.map((test, i) => {
    const side = test.mean * directionOf(metric) > 0 ? 'better' : 'worse';
    return { ...test, adjustedP: adjusted[i], outcome: adjusted[i] < ALPHA ? side : 'unclear' };
  });
}

/** The entry of a list that is about this sampler and model. */
export function findStrategy<Entry extends { sampler: string; model: string }>(
  entries: readonly Entry[],
  sampler: string,
  model: string,
): Entry | undefined {
  return entries.find((entry) => entry.sampler === sampler && entry.model === model);
}

/** Every strategy of one data set against `none` with the same model. */
export function differencesFromNone(
  results: readonly StrategyResult[],
  metric: ComparisonMetric,
  folds: number,
): Difference[] {
  const others = results.filter(({ sampler }) => sampler !== 'none');
  return testAgainst(others, ({ model }) => findStrategy(results, 'none', model)?.scores[metric].folds, metric, folds);
}
