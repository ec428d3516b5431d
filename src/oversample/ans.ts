import { gather, range, select } from '../core/arrays.js';
import { fallBackToSmote, spreadEvenly } from './interpolate.js';
import { type GrowContext, OverSampler, type OverSamplerOptions } from './over-sampler.js';

/** What `ANS` reports for a class. */
export interface ANSDetails {
  /** A row is an outcast if the first row of its own class is its c-th neighbor, or a later one. */
  c: number;
  /** The rows that stay in the data but seed nothing. */
  outcasts: number[];
  /** The radius within which rows interpolate; null if the class fell back to plain SMOTE. */
  eps: number | null;
  /** For each row of the class, in input order, its number of neighbors within `eps`; null for an outcast. */
  k: (number | null)[];
}

const HIGHEST_C = 29;
const FALLBACK_C = 5;
/** A row with more than this share of all usable rows as neighbors finds one faster by trial than by listing them. */
const CROWDED = 1 / 64;
/** The most neighbors to list at once. In all there can be as many as there are pairs of rows. */
const BATCH_NEIGHBORS = 2 ** 21;

/** The paper's C: the first rank that under 1% of the rows have. A rank is the place of the nearest same-class row. */
function outcastRank(ranks: Int32Array): number {
  const shareAbove = (c: number): number => ranks.reduce((sum, rank) => sum + Number(rank > c), 0) / ranks.length;
  for (let c = 2; c <= HIGHEST_C; c++) if (shareAbove(c - 1) - shareAbove(c) < 0.01) return c;
  return FALLBACK_C;
}

/** Takes the row that is farthest from its nearest neighbor, and gives the distance to its second nearest. */
function findRadius({ index }: GrowContext, usable: Int32Array): number {
  const { k, distances } = index.nearest(usable, 2, { among: usable });
  let farthest = 0;
  for (let at = 0; at < distances.length; at += k) if (distances[at] > distances[farthest]) farthest = at;
  return distances[farthest + k - 1];
}

function interpolateWithin(context: GrowContext, usable: Int32Array, counts: Int32Array, radius: number): void {
  const { index, random, plan } = context;
  const shares = spreadEvenly(context, usable.length);
  const isCrowded = (i: number): boolean => counts[i] > Math.max(64, CROWDED * usable.length);
  const seeding = select(range(usable.length), (i) => shares[i] > 0);
  const listed = select(seeding, (i) => !isCrowded(i));
  for (let from = 0, to = 0; from < listed.length; from = to) {
    for (let held = 0; to < listed.length && held < BATCH_NEIGHBORS; to++) held += counts[listed[to]];
    const batch = listed.subarray(from, to);
    const { offsets, rows } = index.within(gather(usable, batch), radius, { among: usable });
    batch.forEach((i, query) => {
      const near = rows.subarray(offsets[query], offsets[query + 1]);
      for (let n = 0; n < shares[i]; n++) plan.between(usable[i], near[random.below(near.length)], random.uniform());
    });
  }
  for (const i of select(seeding, isCrowded)) {
    for (let left = shares[i]; left > 0;) {
      const neighbor = usable[random.below(usable.length)];
      if (neighbor === usable[i] || index.distance(usable[i], neighbor) > radius) continue;
      plan.between(usable[i], neighbor, random.uniform());
      left--;
    }
  }
}

/**
 * Adaptive Neighbor SMOTE (Siriseriwan and Sinapiromsaran, 2017): sets outcasts aside, and gives every other row as many
 * neighbors as lie within one radius, so there is no k to choose.
 *
 * @example
 * const { details } = new ANS({ randomState: 42 }).fitResample(X, y);
 */
export class ANS extends OverSampler<OverSamplerOptions, ANSDetails> {
  static override readonly className: string = 'ANS';

  protected grow(context: GrowContext): ANSDetails {
    const { index, members } = context;
    const ranks = index.countBeforeOwnClass(members, HIGHEST_C).map((others) => others + 1);
    const c = outcastRank(ranks);
    const usable = select(members, (_, i) => ranks[i] < c);
    const outcasts = Array.from(select(members, (_, i) => ranks[i] >= c));
    if (usable.length < 2) {
      fallBackToSmote(context, 'fewer than two rows are not outcasts');
      return { c, outcasts, eps: null, k: Array.from(members, () => null) };
    }
    const eps = findRadius(context, usable);
    const counts = index.countWithin(usable, eps, { among: usable });
    interpolateWithin(context, usable, counts, eps);
    let next = 0;
    return { c, outcasts, eps, k: Array.from(ranks, (rank) => (rank < c ? counts[next++] : null)) };
  }
}
