import { runBlocks, threadsFor } from '../compute/pool.js';
import { sharedArray, toShared } from '../compute/shared-memory.js';
import { CsrBuilder } from '../core/csr-builder.js';
import type { Features, SortedCsr } from '../core/features.js';
import { source } from '../generated/sparse-search.task.js';
import { emptyAnswer } from './collector.js';
import type { MetricName } from './options.js';
import type { Answer, Engine, Search } from './search.js';
import { safeFactor } from './space.js';
import { type SizedCsr, sparseKey } from './sparse-rows.js';
import { BLOCK_QUERIES, type Postings, type SparseSearch, start } from './sparse-search.task.js';

const MS_PER_PAIR = 4e-6;

function toCsr(features: Features): SortedCsr {
  if (features.sparse) return features.sparse;
  const builder = new CsrBuilder(features.cols);
  const values = new Float64Array(features.cols);
  for (let row = 0; row < features.rows; row++) {
    features.readRow(row, values, 0);
    builder.addDenseRow(values);
  }
  return builder.finish();
}

function withSizes(metric: MetricName, { indices, indptr, rows, cols, data: given }: SortedCsr): SizedCsr {
  const data = sharedArray(Float64Array, given.length);
  const sizes = sharedArray(Float64Array, rows);
  for (let row = 0; row < rows; row++) {
    let largest = 0;
    for (let p = indptr[row]; p < indptr[row + 1]; p++) largest = Math.max(largest, Math.abs(given[p]));
    const factor = metric === 'cosine' ? safeFactor(largest) : 1;
    let sum = 0;
    for (let p = indptr[row]; p < indptr[row + 1]; p++) {
      data[p] = given[p] * factor;
      sum += metric === 'manhattan' ? Math.abs(data[p]) : data[p] * data[p];
    }
    sizes[row] = metric === 'chebyshev' ? largest : metric === 'cosine' ? Math.sqrt(sum) : sum;
  }
  return { data, indices: toShared(indices), indptr: toShared(indptr), rows, cols, sizes };
}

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
