// The steps that the SMOTE family shares.
import { concat } from '../core/arrays.js';
import { counted, show } from '../core/errors.js';
import { requireRoom } from '../core/memory.js';
import { integerOption } from '../core/options.js';
import { Random } from '../core/random.js';
import type { NeighborLists } from '../neighbors/neighbors.js';
import { voteCategories } from '../sampling/centroid.js';
import type { GrowContext } from './over-sampler.js';

const DEFAULT_NEIGHBORS = 5;
export const kNeighborsOption = integerOption(DEFAULT_NEIGHBORS, 'How many nearest rows a new row may go toward');

/** The rows of all classes but the one that grows, class by class. */
export function otherClassRows({ classRows, members }: GrowContext): Int32Array {
  return concat(classRows.filter((rows) => rows !== members));
}

/** The k nearest rows of the same class, for each source. In a small class k drops, with a warning. */
export function classNeighbors(context: GrowContext, sources: Int32Array, k: number): NeighborLists {
  const { members, label, categorical, dataset } = context;
  if (members.length <= k) {
    context.warn(
      'SMALL_CLASS',
      `Class ${show(label)} has only ${members.length} rows, so it uses ${counted(members.length - 1, 'neighbor')} instead of ${k}.`,
    );
  }
  // Within a class, SMOTE-NC weighs categories by that class's own spread.
  const index = categorical.length > 0 ? context.indexOver(dataset, { weighedBy: members }) : context.index;
  return index.nearest(sources, k, { among: members });
}

/**
 * Gives a function that adds a row from a source toward one of its neighbors; `pick` is source * k + neighbor.
 * The row's categories are the vote of the source's same-class neighbors, and the nearest of them wins a tie.
 */
export function segmentWriter(
  context: GrowContext,
  sources: Int32Array,
  { k, rows }: NeighborLists,
): (pick: number, gap: number) => void {
  const { plan, categorical, codes, code } = context;
  if (categorical.length === 0) return (pick, gap) => plan.between(sources[Math.floor(pick / k)], rows[pick], gap);
  const votes: Float64Array[] = [];
  return (pick, gap) => {
    const source = Math.floor(pick / k);
    if (!votes[source]) {
      const sameClass = rows.subarray(source * k, (source + 1) * k).filter((row) => codes[row] === code);
      const own = voteCategories(context, [sources[source]]);
      votes[source] = voteCategories(context, sameClass).map((winner, c) => (Number.isNaN(winner) ? own[c] : winner));
    }
    plan.between(sources[source], rows[pick], gap, votes[source]);
  };
}

/** SMOTE's draws, in imbalanced-learn's order: a new stream from the seed gives all picks, then all gaps. */
export function drawSegments(
  { count, random: { seed } }: GrowContext,
  choices: number,
  add: (pick: number, gap: number) => void,
): void {
  const random = new Random(seed);
  const picks = new Int32Array(count);
  for (let i = 0; i < count; i++) picks[i] = random.below(choices);
  for (let i = 0; i < count; i++) add(picks[i], random.uniform());
}

/** Plain SMOTE from the given rows. Returns the k that it used. */
export function growBySmote(context: GrowContext, sources: Int32Array, k: number): number {
  const neighbors = classNeighbors(context, sources, k);
  drawSegments(context, neighbors.rows.length, segmentWriter(context, sources, neighbors));
  return neighbors.k;
}

/** Plain SMOTE for a class in which a method found nothing to grow from. */
export function fallBackToSmote(context: GrowContext, reason: string, k = DEFAULT_NEIGHBORS): void {
  context.warn('NO_USABLE_ROWS', `In class ${show(context.label)}, ${reason}, so plain SMOTE grew that class instead.`);
  growBySmote(context, context.members, k);
}

/** How many new rows each source gets: the same number, and the remainder at random. */
export function spreadEvenly({ count, random }: GrowContext, sources: number): Int32Array {
  const shares = new Int32Array(sources).fill(Math.floor(count / sources));
  for (const source of random.permutation(sources).subarray(0, count % sources)) shares[source]++;
  return shares;
}

/** How many new rows each source gets: its share of the weights, rounded up or down at random so that the total is met. */
function spreadByWeight({ count, random }: GrowContext, weights: Float64Array): Int32Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  const offset = random.uniform();
  const shares = new Int32Array(weights.length);
  for (let i = 0, running = 0, given = 0; i < weights.length; i++) {
    running += weights[i];
    shares[i] = Math.min(count, Math.floor((running / total) * count + offset)) - given;
    given += shares[i];
  }
  return shares;
}

/** Each member seeds rows by its weight, toward random other members of its group. One that is alone gives copies. */
export function growWithinGroups(context: GrowContext, groupOf: Int32Array, weights: Float64Array): void {
  const { members, plan, random } = context;
  const groups: number[][] = [];
  const places = members.map((row, i) => (groups[groupOf[i]] ??= []).push(row) - 1);
  spreadByWeight(context, weights).forEach((share, i) => {
    const group = groups[groupOf[i]];
    for (let n = 0; n < share; n++) {
      const partner = group[(places[i] + 1 + random.below(group.length - 1)) % group.length];
      if (partner === members[i]) plan.copy(partner);
      else plan.between(members[i], partner, random.uniform());
    }
  });
}

/** Refuses too many rows that lie on no segment: the plan holds all their values, even where the input is sparse. */
export function requireRoomForValues({ count, features }: GrowContext): void {
  const remedy = 'This method fills every column of a new row. Ask for fewer rows, or use SMOTE.';
  requireRoom(count, { bytes: 24 * features.cols, onHeap: false }, remedy);
}
