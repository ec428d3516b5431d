import type { Isotonic } from '../inference/held-out.js';
import * as platt from '../models/svm/platt.js';

/** The likeliest curve that never falls. A user's scores may have any size, so they are fitted in a unit of their own. */
export function fitSigmoidCurve(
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
