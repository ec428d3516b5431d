import { concat, select } from '../core/arrays.js';
import { show } from '../core/errors.js';
import { integerOption, type OptionSpecs } from '../core/options.js';
import { randomStateOption } from '../core/random.js';
import { Distances } from '../sampling/distances.js';
import type { SeedOptions } from '../sampling/planning-sampler.js';
import { type CleanContext, CleaningSampler, type CleaningSamplerOptions } from './cleaning-sampler.js';
import { minorityClass } from './minority-class.js';

/** The options of `CondensedNearestNeighbour` and `OneSidedSelection`. */
export interface CondenserOptions extends CleaningSamplerOptions, SeedOptions {
  /** How many nearest rows of the store vote on a row. Default 1. */
  nNeighbors?: number;
  /** How many random rows of a class the store starts with. Default 1. */
  nSeedsS?: number;
}

/** Rows that a nearest-neighbor vote of the store gets wrong, with what it would take to get each right. */
interface Misclassified {
  rows: Int32Array;
  /** For each, how many more rows of its class must come before its limit: the minority row that decides the vote. */
  votesShort: Int32Array;
  /** Whether a row of its class at this distance comes before the limit of misclassified row i. */
  precedesLimit(i: number, distance: number, row: number): boolean;
}

/** One class to condense to a store: Hart's term for the few rows that suffice to tell it from the minority class. */
export interface CondenseContext extends CleanContext {
  distances: Distances;
  members: Int32Array;
  /** The random rows that the store starts with. A row may be drawn twice. */
  seeds: number[];
  /** The given rows that a vote of the minority class and `store` gets wrong. */
  misclassified(rows: Int32Array, store: readonly number[]): Misclassified;
}

/**
 * A row wins a vote of k if `need` rows of its class come before its `rank`-th nearest minority row. `copies` is
 * scratch space: how often the store holds each row during a call, and all zeros between calls.
 */
function classifierFor(
  { index, classRows }: CleanContext,
  distances: Distances,
  copies: Int32Array,
  code: number,
  minority: number,
  k: number,
): CondenseContext['misclassified'] {
  // A tied vote goes to the first class.
  const need = code < minority ? Math.ceil(k / 2) : Math.floor(k / 2) + 1;
  const rank = k - need + 1;
  return (rows, store) => {
    for (const row of store) copies[row]++;
    const among = concat([classRows[minority], Int32Array.from(store)]);
    // Two searches, because a stored row has one row fewer to choose from, which could shorten every list.
    const [unstored, stored] = [select(rows, (row) => copies[row] === 0), select(rows, (row) => copies[row] > 0)];
    const ofOthers = { ...distances.nearestOthers(unstored, k, among), next: 0 };
    const ofStored = { ...index.nearest(stored, k, { among }), next: 0 };
    const [wrong, votesShort, limitRows] = [0, 1, 2].map(() => new Int32Array(rows.length));
    const limits = new Float64Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      let votes = copies[rows[i]];
      const lists = votes > 0 ? ofStored : ofOthers;
      let at = lists.next;
      lists.next += lists.k;
      for (let minorityVotes = 0; at < lists.next; at++) {
        if (copies[lists.rows[at]] === 0 && ++minorityVotes === rank) break;
        votes += copies[lists.rows[at]];
      }
      if (votes >= need) continue;
      wrong[count] = rows[i];
      votesShort[count] = need - votes;
      limitRows[count] = at < lists.next ? lists.rows[at] : index.size;
      limits[count++] = at < lists.next ? lists.distances[at] : Infinity;
    }
    for (const row of store) copies[row] = 0;
    return {
      rows: wrong.subarray(0, count),
      votesShort,
      precedesLimit: (i, distance, row) => distance < limits[i] || (distance === limits[i] && row < limitRows[i]),
    };
  };
}

/** The base of samplers that keep of each class only the rows that it takes to tell it from the minority class. */
export abstract class Condenser extends CleaningSampler<CondenserOptions> {
  static override readonly optionSpecs: OptionSpecs = {
    ...CleaningSampler.optionSpecs,
    randomState: randomStateOption,
    nNeighbors: integerOption(1, 'How many nearest rows of the store vote on a row'),
    nSeedsS: integerOption(1, 'How many random rows of a class the store starts with'),
  };

  /** @internal The rows that join the seeds. */
  protected abstract condense(context: CondenseContext): ArrayLike<number>;

  /** @internal */
  override get sparesMinorityClass(): boolean {
    return true;
  }

  protected clean(context: CleanContext): Int32Array {
    const { classes, classRows, cleaned, random } = context;
    const { nNeighbors, nSeedsS } = this.options;
    const minority = minorityClass(context, cleaned);
    const kept = [...classRows];
    const distances = new Distances(context, this.options);
    const copies = new Int32Array(context.index.size);
    for (const code of cleaned.filter((each) => classRows[each].length > 0)) {
      const members = classRows[code];
      const seeds = Array.from({ length: nSeedsS }, () => members[random.below(members.length)]);
      kept[code] = Int32Array.from(seeds);
      if (code === minority) {
        context.warn(
          'SMALLEST_CLASS_CONDENSED',
          `Class ${show(classes[code])} is the smallest, so no row of it is ever misjudged and only its seeds stay. Leave it out of samplingStrategy.`,
        );
      } else {
        const misclassified = classifierFor(context, distances, copies, code, minority, nNeighbors);
        const added = this.condense({ ...context, distances, members, seeds, misclassified });
        kept[code] = concat([kept[code], Int32Array.from(added)]);
      }
    }
    return concat(kept);
  }
}
