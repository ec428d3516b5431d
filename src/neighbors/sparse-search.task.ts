import type { StartTask } from '../compute/blocks.js';
import { Collector, type Wanted } from './collector.js';
import type { MetricName } from './options.js';
import type { Answer } from './search.js';
import { cosineKey } from './space.js';
import { type SizedCsr, sparseKey } from './sparse-rows.js';

export const BLOCK_QUERIES = 32;
/** Allows for squares that underflow. */
const UNDERFLOW = 1e-300;
/** Longer lists of bounds would cost more to keep sorted than they save. */
const MOST_BOUNDS = 32;

/** An inverted index: for each column, the positions in `targets` of the rows with a value there, and those values. */
export interface Postings {
  targets: Int32Array;
  sizes: Float64Array;
  starts: Int32Array;
  positions: Int32Array;
  values: Float64Array;
  longestRow: number;
}

export interface SparseSearch {
  metric: MetricName;
  indexed: SizedCsr;
  outside: SizedCsr | undefined;
  queries: Int32Array;
  postings: Postings;
  wanted: Wanted;
  answer: Answer;
}

interface Scratch {
  overlaps: Float64Array;
  passed: Int32Array;
  best: Float64Array;
}

/** Adds up each target's overlap with a row, in the columns that both fill. A key is both sizes less twice that. */
function addOverlaps(
  metric: MetricName,
  from: SizedCsr,
  row: number,
  postings: Postings,
  overlaps: Float64Array,
): void {
  const { starts, positions, values } = postings;
  for (let p = from.indptr[row]; p < from.indptr[row + 1]; p++) {
    const x = from.data[p];
    const end = starts[from.indices[p] + 1];
    let at = starts[from.indices[p]];
    if (metric === 'manhattan') {
      for (; at < end; at++)
        overlaps[positions[at]] += (Math.abs(x) + Math.abs(values[at]) - Math.abs(x - values[at])) / 2;
    } else {
      for (; at < end; at++) overlaps[positions[at]] += x * values[at];
    }
  }
}

/**
 * Lists in `passed` the targets that may be within `reach`, and leaves the least that their keys can be in `overlaps`.
 * `best` gathers the smallest upper bounds: with one for each neighbor wanted, the last narrows the reach for free.
 */
function shortlist(
  { targets, sizes }: Postings,
  self: number,
  size: number,
  rounding: number,
  reach: number,
  { overlaps, passed, best }: Scratch,
): number {
  let count = 0;
  best.fill(Infinity);
  for (let t = 0; t < targets.length; t++) {
    const sum = size + sizes[t];
    const atLeast = sum * (1 - rounding) - 2 * overlaps[t];
    // A sum that overflowed bounds nothing.
    if ((atLeast > reach && atLeast < Infinity) || targets[t] === self) continue;
    passed[count++] = t;
    overlaps[t] = atLeast;
    const atMost = atLeast + 2 * rounding * sum + 2 * UNDERFLOW;
    let at = best.length - 1;
    if (at < 0 || !(atMost >= 0 && atMost < best[at])) continue;
    for (; at > 0 && best[at - 1] > atMost; at--) best[at] = best[at - 1];
    best[at] = atMost;
    reach = Math.min(reach, best[best.length - 1]);
  }
  return count;
}

export const start: StartTask<SparseSearch> = ({ metric, indexed, outside, queries, postings, wanted, answer }) => {
  const { targets, sizes } = postings;
  const from = outside ?? indexed;
  const collector = new Collector(wanted, answer);
  const overlaps = new Float64Array(targets.length);
  const scratch: Scratch = { overlaps, passed: new Int32Array(targets.length), best: new Float64Array(0) };

  function offerRows(row: number, places: number): void {
    const self = outside ? -1 : row;
    const size = from.sizes[row];
    const offer = (t: number): void => collector.offer(sparseKey(metric, from, row, indexed, targets[t]), targets[t]);
    if (metric !== 'chebyshev') addOverlaps(metric, from, row, postings, overlaps.fill(0));
    if (metric === 'cosine' || metric === 'chebyshev') {
      for (let t = 0; t < targets.length && !collector.settled; t++) {
        if (targets[t] === self) continue;
        if (metric === 'cosine') collector.offer(cosineKey(overlaps[t], size * sizes[t]), targets[t]);
        else if (Math.abs(size - sizes[t]) <= collector.worstKey) offer(t);
      }
      return;
    }
    // How far rounding can set a key from overlaps apart from `sparseKey`, as a share of the two rows' sizes.
    const rounding = (from.indptr[row + 1] - from.indptr[row] + postings.longestRow + 8) * 2 ** -49;
    if (scratch.best.length !== places) scratch.best = new Float64Array(places);
    const count = shortlist(postings, self, size, rounding, collector.worstKey + UNDERFLOW, scratch);
    const reach = scratch.best[places - 1] ?? Infinity;
    for (let i = 0; i < count && !collector.settled; i++) {
      const atLeast = overlaps[scratch.passed[i]];
      if (!(atLeast > Math.min(reach, collector.worstKey + UNDERFLOW) && atLeast < Infinity)) offer(scratch.passed[i]);
    }
  }

  return (block) => {
    const end = Math.min(queries.length, (block + 1) * BLOCK_QUERIES);
    for (let i = block * BLOCK_QUERIES; i < end; i++) {
      const places = wanted.offsets ? wanted.offsets[i + 1] - wanted.offsets[i] : 0;
      collector.begin(i);
      if (!collector.settled) offerRows(queries[i], places <= MOST_BOUNDS ? places : 0);
      collector.finish();
    }
  };
};
