import { range } from '../core/arrays.js';
import type { Isotonic } from '../inference/held-out.js';
import * as platt from '../models/svm/platt.js';

/** The likeliest curve that never falls. A user's scores may have any size, so they are fitted in a unit of their own. */
function fitLikeliest(
  scores: ArrayLike<number>,
  truth: ArrayLike<number>,
  weights?: ArrayLike<number> | null,
): { a: number; b: number } {
  const values = Float64Array.from(scores);
  const unit = values.reduce((most, score) => Math.max(most, Math.abs(score)), 0) || 1;
  const sides = {
    signs: values.map((_, row) => 2 * truth[row] - 1),
    weights: values.map((_, row) => weights?.[row] ?? 1),
  };
  const [slope, offset] = platt.fitSigmoid(
    values.map((score) => score / unit),
    sides,
  );
  return { a: -slope / unit, b: -offset };
}

/** The scores below which these shares of the rows' weight lie. */
function weightedQuantiles(scores: Float64Array, weightOf: (row: number) => number, shares: number[]): number[] {
  const order = range(scores.length).sort((a, b) => scores[a] - scores[b]);
  const all = order.reduce((sum, row) => sum + weightOf(row), 0);
  return shares.map((share) => {
    let sum = 0;
    return scores[order.find((row) => (sum += weightOf(row)) >= share * all)!];
  });
}

/** Scores count as wild from this many times the usual spread beyond their class's middle. */
const WILD_SPREADS = 2;
/** A slope this many times flatter than it is without the wild scores is theirs, and not the model's. */
const FLATTENED = 3;

/**
 * Platt's curve. One row with a wild margin on the wrong side, as a linear model gives on heavy tails, can flatten it
 * until every row has one probability. Such scores are then clipped for the fit.
 */
export function fitSigmoidCurve(
  scores: ArrayLike<number>,
  truth: ArrayLike<number>,
  weights?: ArrayLike<number> | null,
): { a: number; b: number } {
  const values = Float64Array.from(scores);
  const plain = fitLikeliest(values, truth, weights);
  const [[lowQuartile, negative, highQuartile], [, positive]] = [0, 1].map((side) =>
    weightedQuantiles(values, (row) => (truth[row] === side ? (weights?.[row] ?? 1) : 0), [0.25, 0.5, 0.75]),
  );
  if (!(positive > negative)) return plain;
  const reach = WILD_SPREADS * Math.max(positive - negative, highQuartile - lowQuartile);
  const clipped = values.map((score) => Math.max(negative - reach, Math.min(positive + reach, score)));
  if (clipped.every((score, row) => score === values[row])) return plain;
  const robust = fitLikeliest(clipped, truth, weights);
  return robust.a < FLATTENED * plain.a ? robust : plain;
}

/** `fitSigmoidCurve` for the number of positive and other rows at each score. */
export function fitSigmoidToCounts(
  scores: Iterable<number>,
  positives: Iterable<number>,
  negatives: Iterable<number>,
): { a: number; b: number } {
  const values = [...scores];
  const truth = [...values.map(() => 1), ...values.map(() => 0)];
  return fitSigmoidCurve([...values, ...values], truth, [...positives, ...negatives]);
}

interface Pool {
  first: number;
  last: number;
  hits: number;
  weight: number;
}

/** The rising function nearest to `truth` in least squares, by pooling adjacent violators. */
export function fitIsotonic(
  scores: ArrayLike<number>,
  truth: ArrayLike<number>,
  weights?: ArrayLike<number> | null,
): Isotonic {
  const byScore = new Map<number, Pool>();
  for (let row = 0; row < scores.length; row++) {
    const [score, weight] = [scores[row], weights ? weights[row] : 1];
    if (weight === 0) continue;
    const pool = byScore.get(score) ?? { first: score, last: score, hits: 0, weight: 0 };
    pool.hits += weight * truth[row];
    pool.weight += weight;
    byScore.set(score, pool);
  }
  const level = ({ hits, weight }: Pool): number => hits / weight;
  const pools: Pool[] = [];
  for (const pool of [...byScore.values()].sort((a, b) => a.first - b.first)) {
    while (pools.length > 0 && level(pools.at(-1)!) >= level(pool)) {
      const below = pools.pop()!;
      pool.first = below.first;
      pool.hits += below.hits;
      pool.weight += below.weight;
    }
    pools.push(pool);
  }
  const corners = pools.flatMap((pool) => [...new Set([pool.first, pool.last])].map((x) => [x, level(pool)]));
  return { x: corners.map(([x]) => x), y: corners.map(([, y]) => y) };
}
