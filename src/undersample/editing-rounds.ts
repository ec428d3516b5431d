import { concat, gather, range, select } from '../core/arrays.js';
import { countCodes } from '../core/labels.js';
import { resolveStrategy } from '../core/strategy.js';
import { Distances } from '../sampling/distances.js';
import type { CleanContext } from './cleaning-sampler.js';
import {
  type EditedNearestNeighboursDetails,
  type EditedNearestNeighboursOptions,
  outvoted,
} from './edited-nearest-neighbours.js';
import { minorityClass } from './minority-class.js';

/** What a sampler that edits in rounds reports for a class. */
export interface EditingRoundsDetails extends EditedNearestNeighboursDetails {
  /** How many rounds ran. */
  rounds: number;
}

/** How the rounds go. They always end once a class has no rows left. */
interface Schedule {
  rounds: number;
  neighborsIn(round: number): number;
  /** Whether to end after a round that removes nothing. */
  endsWhenSettled: boolean;
  /** Whether to go on after a class has fallen below the size of the input's minority class. */
  allowMinority: boolean;
}

/** Edits again and again, each time among the rows that are left. Gives the rows that stay, grouped by class. */
export function editInRounds(
  context: CleanContext<EditingRoundsDetails>,
  options: Required<EditedNearestNeighboursOptions>,
  schedule: Schedule,
): Int32Array {
  const { classes, classRows, codes } = context;
  const distances = new Distances(context, options);
  const minority = minorityClass(context);
  const removed = new Uint8Array(codes.length);
  const everCleaned = new Set<number>();
  let [left, cleaned, rounds] = [range(codes.length), context.cleaned, 0];
  while (left.length > 1) {
    const subset = left.length === codes.length ? context : distances.subset(left);
    const k = schedule.neighborsIn(rounds++);
    for (const code of cleaned) {
      const members = subset.classRows[code];
      const out = outvoted(subset, members, k, options.kindSel);
      for (let i = 0; i < out.length; i++) removed[left[members[i]]] = out[i];
      everCleaned.add(code);
    }
    const before = left.length;
    left = select(left, (row) => removed[row] === 0);
    const leftCodes = gather(codes, left);
    const counts = countCodes(leftCodes, classes.length);
    const isTooSmall = (count: number, code: number): boolean =>
      classRows[code].length > 0 &&
      (count === 0 || (!schedule.allowMinority && code !== minority && count < classRows[minority].length));
    if (rounds === schedule.rounds || counts.some(isTooSmall)) break;
    if (schedule.endsWhenSettled && left.length === before) break;
    // A named strategy follows the classes' sizes as they change.
    cleaned = [...resolveStrategy(options.samplingStrategy, 'clean', { classes, codes: leftCodes, counts }, []).keys()];
  }
  for (const code of everCleaned) {
    context.report(code, { edited: Array.from(select(classRows[code], (row) => removed[row] === 1)), rounds });
  }
  return concat(classRows.map((members) => select(members, (row) => removed[row] === 0)));
}
