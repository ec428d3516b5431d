import { gather, select } from '../core/arrays.js';
import type { Answer, Search } from '../neighbors/search.js';

/** What a search asks, without the rows that it looks among. */
export type Question = Pick<Search, 'queries' | 'limits' | 'offsets' | 'enough' | 'rough'>;

/**
 * Merges the answers of parts of the targets into the answer of them all. Rows are ordered by (key, row number), so
 * the parts may come in any order. Queries are named by their position in the question.
 */
export class AnswerMerger {
  readonly answer: Answer;
  private readonly question: Question;

  constructor(question: Question) {
    const { queries, limits, offsets } = question;
    const places = offsets?.[queries.length] ?? 0;
    const [keys, rows] = [new Float64Array(places), new Int32Array(places)];
    for (let query = 0, at = 0; offsets && query < queries.length; query++) {
      for (; at < offsets[query + 1]; at++) {
        keys[at] = limits.keys[query];
        rows[at] = limits.rows[query];
      }
    }
    this.question = question;
    this.answer = { found: new Int32Array(queries.length), keys, rows };
  }

  /** Those of the given queries whose answer more rows could still change. */
  open(positions: Int32Array): Int32Array {
    const { offsets, enough } = this.question;
    const { found } = this.answer;
    return select(positions, (query) => (offsets ? offsets[query + 1] > offsets[query] : found[query] < enough));
  }

  /** The question for some open queries. A full list limits the search to rows that come before its last. */
  ask(positions: Int32Array): Question {
    const { queries, limits, offsets, enough, rough } = this.question;
    const from = offsets ? this.answer : limits;
    const narrowed = { keys: new Float64Array(positions.length), rows: new Int32Array(positions.length) };
    const lists = offsets && new Int32Array(positions.length + 1);
    for (let i = 0; i < positions.length; i++) {
      const query = positions[i];
      const last = offsets ? offsets[query + 1] - 1 : query;
      narrowed.keys[i] = from.keys[last];
      narrowed.rows[i] = from.rows[last];
      if (lists) lists[i + 1] = lists[i] + offsets[query + 1] - offsets[query];
    }
    return { queries: gather(queries, positions), limits: narrowed, offsets: lists, enough, rough };
  }

  /** Takes the answer to `ask(positions)` from targets that these queries have not searched before. */
  add(positions: Int32Array, part: Answer): void {
    const { offsets, enough } = this.question;
    const { found, keys, rows } = this.answer;
    for (let i = 0, from = 0; i < positions.length; i++) {
      const query = positions[i];
      const size = offsets ? offsets[query + 1] - offsets[query] : enough;
      if (offsets) {
        // From the far end, so that the list merges in place.
        const base = offsets[query];
        for (let own = base + found[query] - 1, next = from + part.found[i] - 1; next >= from;) {
          const to = own + next - from + 1;
          const key = part.keys[next];
          const movesOwn = own >= base && (keys[own] > key || (keys[own] === key && rows[own] > part.rows[next]));
          if (to < base + size) {
            keys[to] = movesOwn ? keys[own] : key;
            rows[to] = movesOwn ? rows[own] : part.rows[next];
          }
          if (movesOwn) own--;
          else next--;
        }
        from += size;
      }
      found[query] = Math.min(size, found[query] + part.found[i]);
    }
  }
}
