import { Condenser, type Condensing } from './condenser.js';

/** Rows are judged by the index in blocks that grow to this size; only what joins within a block is scanned. */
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
  protected condense({ distances, members, seeds, misjudged }: Condensing): number[] {
    const distance = distances.distancesAmong(members);
    const store = [...seeds];
    const stored = new Set(seeds);
    for (let from = 0, size = 64; from < members.length; from += size, size = Math.min(2 * size, LARGEST_BLOCK)) {
      // More rows of its class never turn a vote against a row, so those that are right now stay right.
      const { rows, lacking, beatsRival } = misjudged(members.subarray(from, from + size), store);
      const joined: number[] = [];
      for (let i = 0, place = from; i < rows.length; i++) {
        while (members[place] !== rows[i]) place++;
        // To give imbalanced-learn's rows, pass over a row whose place in its class is a stored row's number.
        if (stored.has(place)) continue;
        for (let j = 0; j < joined.length && lacking[i] > 0; j++) {
          if (beatsRival(i, distance(place, joined[j]), members[joined[j]])) lacking[i]--;
        }
        if (lacking[i] === 0) continue;
        joined.push(place);
        store.push(rows[i]);
        stored.add(rows[i]);
      }
    }
    return store.slice(seeds.length);
  }
}
