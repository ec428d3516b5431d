import { Condenser, type CondenseContext } from './condenser.js';

/** The index classifies rows in blocks that grow to this size. Rows stored within a block are scanned. */
const LARGEST_BLOCK = 2048;

/**
 * Condensed nearest neighbour (Hart, 1968): goes through a class once, and keeps each row that the rows kept so far get
 * wrong. The output is grouped by class.
 *
 * @example
 * new CondensedNearestNeighbour({ randomState: 42 }).fitResample(X, y);
 */
export class CondensedNearestNeighbour extends Condenser {
  static override readonly className: string = 'CondensedNearestNeighbour';

  /** @internal */
  protected condense({ distances, members, seeds, misclassified }: CondenseContext): number[] {
    const distance = distances.among(members);
    const store = [...seeds];
    const stored = new Set(seeds);
    for (let from = 0, size = 64; from < members.length; from += size, size = Math.min(2 * size, LARGEST_BLOCK)) {
      // More rows of its class never turn a vote against a row, so those that are right now stay right.
      const { rows, votesShort, precedesLimit } = misclassified(members.subarray(from, from + size), store);
      const joined: number[] = [];
      for (let i = 0, place = from; i < rows.length; i++) {
        while (members[place] !== rows[i]) place++;
        // imbalanced-learn skips a row whose place in its class equals a stored row's number. So do we, to match.
        if (stored.has(place)) continue;
        for (let j = 0; j < joined.length && votesShort[i] > 0; j++) {
          if (precedesLimit(i, distance(place, joined[j]), members[joined[j]])) votesShort[i]--;
        }
        if (votesShort[i] === 0) continue;
        joined.push(place);
        store.push(rows[i]);
        stored.add(rows[i]);
      }
    }
    return store.slice(seeds.length);
  }
}
