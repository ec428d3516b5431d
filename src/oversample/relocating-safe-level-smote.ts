import { applyPlan } from '../core/apply-plan.js';
import { gather, range, select } from '../core/arrays.js';
import type { Features } from '../core/features.js';
import { type Origin, Plan } from '../core/plan.js';
import { Distances } from '../sampling/distances.js';
import type { GrowContext } from './over-sampler.js';
import { SafeLevelSMOTE, type SafeLevelSMOTEDetails } from './safe-level-smote.js';
import { otherClassRows } from './weighted-growth.js';

/** A move covers half the way on average, so a row that needs this many is put on the safer end itself. */
const MOST_MOVES = 40;
/** New rows are checked this many at a time, to bound memory. */
const BATCH = 2 ** 14;

/** The chosen segments' new rows, with the rows of `before` in front. */
function rowsOn(
  { dataset }: GrowContext,
  { row, neighbor, gap }: Origin,
  chosen: Int32Array,
  ...before: Int32Array[]
): Features {
  const plan = new Plan(chosen.length * (1 + before.length));
  for (const rows of before) plan.keep(rows);
  for (const i of chosen) plan.between(row[i], neighbor[i], gap[i]);
  return applyPlan(dataset, plan).features;
}

/** Of the chosen segments, those whose new row is nearer to one of `others` than to either end. */
function misplaced(
  context: GrowContext,
  distances: Distances,
  segments: Origin,
  chosen: Int32Array,
  others: Int32Array,
): Int32Array {
  const { length } = chosen;
  const toOtherClass = context.index.nearestTo(rowsOn(context, segments, chosen), 1, { among: others }).distances;
  const ends = [gather(segments.row, chosen), gather(segments.neighbor, chosen)];
  const distance = distances.over(rowsOn(context, segments, chosen, ...ends));
  const toNearerEnd = (i: number): number =>
    Math.min(distance(2 * length + i, i), distance(2 * length + i, length + i));
  return select(chosen, (_, i) => toOtherClass[i] < toNearerEnd(i));
}

/**
 * Relocating Safe-Level SMOTE (Siriseriwan and Sinapiromsaran, 2016): a new row that is nearer to another class than to
 * either end of its segment moves toward the safer end, until it is not. It has the nearer end's categories.
 *
 * @example
 * new RelocatingSafeLevelSMOTE({ randomState: 42 }).fitResample(X, y);
 */
export class RelocatingSafeLevelSMOTE extends SafeLevelSMOTE {
  static override readonly className: string = 'RelocatingSafeLevelSMOTE';

  protected override grow(context: GrowContext): SafeLevelSMOTEDetails {
    const { members, count, random, plan } = context;
    const draft = new Plan(count);
    const details = super.grow({ ...context, plan: draft });
    const segments = draft.origin;
    const { row, neighbor, gap } = segments;
    const levelOf = new Map(details.levels.map((level, i) => [members[i], level]));
    const others = otherClassRows(context).sort();
    const distances = new Distances(context, this.options);
    const all = range(others.length > 0 ? count : 0);
    for (let from = 0; from < all.length; from += BATCH) {
      for (let open = all.subarray(from, from + BATCH), moves = 1; open.length > 0 && moves <= MOST_MOVES; moves++) {
        open = misplaced(context, distances, segments, open, others);
        for (const i of open) {
          const safer = levelOf.get(row[i])! >= levelOf.get(neighbor[i])! ? 0 : 1;
          gap[i] = safer + (moves < MOST_MOVES ? random.uniform() : 0) * (gap[i] - safer);
        }
      }
    }
    for (let i = 0; i < count; i++) plan.between(row[i], neighbor[i], gap[i]);
    return details;
  }
}
