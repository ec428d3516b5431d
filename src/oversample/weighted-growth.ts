// Steps that plain SMOTE does not use. They are apart from interpolate.ts, so that a bundle of SMOTE leaves them out.
import { concat } from '../core/arrays.js';
import { requireRoom } from '../core/memory.js';
import type { GrowContext } from './over-sampler.js';

/** The rows of all classes but the one that grows, class by class. */
export function otherClassRows({ classRows, members }: GrowContext): Int32Array {
  return concat(classRows.filter((rows) => rows !== members));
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
