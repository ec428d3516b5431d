import { runBlocks, threadsFor } from '../compute/pool.js';
import { sharedArray, toShared } from '../compute/shared-memory.js';
import type { SortedCsr } from '../core/features.js';
import { source } from '../generated/sparse-search.task.js';
import { emptyAnswer } from './collector.js';
import type { MetricName } from './options.js';
import type { Answer, Engine, Search } from './search.js';
import { type SizedCsr, sparseKey, toCsr, withSizes } from './sparse-rows.js';
import { BLOCK_QUERIES, type Postings, type SparseSearch, start } from './sparse-search.task.js';

const MS_PER_PAIR = 4e-6;

function buildPostings({ data, indices, indptr, cols, sizes }: SizedCsr, targets: Int32Array): Postings {
  const starts = sharedArray(Int32Array, cols + 2);
  let longestRow = 0;
  for (const row of targets) {
    longestRow = Math.max(longestRow, indptr[row + 1] - indptr[row]);
    for (let p = indptr[row]; p < indptr[row + 1]; p++) starts[indices[p] + 2]++;
  }
  for (let col = 2; col < starts.length; col++) starts[col] += starts[col - 1];
  const positions = sharedArray(Int32Array, starts[cols + 1]);
  const values = sharedArray(Float64Array, positions.length);
  const targetSizes = sharedArray(Float64Array, targets.length);
  targets.forEach((row, t) => {
    targetSizes[t] = sizes[row];
    for (let p = indptr[row]; p < indptr[row + 1]; p++) {
      const at = starts[indices[p] + 1]++;
      positions[at] = t;
      values[at] = data[p];
    }
  });
  return { targets: toShared(targets), sizes: targetSizes, starts, positions, values, longestRow };
}

/** Searches sparse rows through an inverted index, and never makes them dense. */
export class SparseEngine implements Engine {
  private readonly metric: MetricName;
  private readonly indexed: SizedCsr;
  private readonly threads: number | null;
  private readonly postings = new WeakMap<Int32Array, Postings>();

  constructor(rows: SortedCsr, metric: MetricName, threads: number | null) {
    this.metric = metric;
    this.indexed = withSizes(metric, rows);
    this.threads = threads;
  }

  key(a: number, b: number): number {
    return sparseKey(this.metric, this.indexed, a, this.indexed, b);
  }

  search(search: Search): Answer {
    const { queries, targets, outside, limits, offsets, enough, onProgress } = search;
    const { metric, indexed } = this;
    if (!this.postings.has(targets)) this.postings.set(targets, buildPostings(indexed, targets));
    const input: SparseSearch = {
      metric,
      indexed,
      outside: outside && withSizes(metric, toCsr(outside)),
      queries,
      postings: this.postings.get(targets)!,
      wanted: { limits, offsets, enough },
      answer: emptyAnswer(search, sharedArray),
    };
    const threads = threadsFor(this.threads, queries.length * targets.length * MS_PER_PAIR);
    const blocks = Math.ceil(queries.length / BLOCK_QUERIES);
    runBlocks({ name: 'sparse-search', source, start }, input, blocks, { threads, onProgress });
    const { found, keys, rows } = input.answer;
    return { found: found.slice(), keys: keys.slice(), rows: rows.slice() };
  }
}
