import { gather, range, select } from '../core/arrays.js';
import { denseFeatures, type Features } from '../core/features.js';
import { engineFor, type Measure } from '../neighbors/create-engine.js';
import { distinct, firstAtLeast, holds } from '../neighbors/row-sets.js';
import type { Answer, Engine, Search } from '../neighbors/search.js';
import { chunksOf, type HeldRows, holdRows, partOf, readHeld, splitInto, union } from './row-lists.js';
import { type Question, Tally } from './tally.js';

/** A block of targets with some queries, numbered from 0 in their order, so that ties fall as they do among all rows. */
interface Meeting {
  block: Int32Array;
  rows: Int32Array;
  /** The block's rows, by their numbers in this meeting. */
  targets: Int32Array;
  engine: Engine;
}

/** About what searching costs for each row of a block: its values, a query's, and their copies in the kernels. */
export function blockRowBytes(cols: number): number {
  return 48 * cols + 900;
}

/**
 * Searches rows that are not all in memory, with the answers of the engine that has them all. It holds one block of
 * targets and as many queries at a time, and reads each of them in ascending order.
 */
export class BlockEngine implements Engine {
  readonly key: Engine['key'];
  readonly mostQueries: number;
  private readonly features: Features;
  private readonly measure: Measure;
  private readonly blockRows: number;
  private readonly afterBlock: (() => void) | undefined;
  private values = new Float64Array(0);
  private last: Meeting | undefined;

  constructor(features: Features, measure: Measure, blockRows: number, afterBlock?: () => void) {
    this.afterBlock = afterBlock;
    this.mostQueries = 4 * blockRows;
    this.features = features;
    this.measure = measure;
    this.blockRows = blockRows;
    this.key = engineFor(features, measure).key;
  }

  search(search: Search): Answer {
    const { queries, targets, outside, rough, onProgress } = search;
    const { blockRows } = this;
    const tally = new Tally(search);
    const blocks = targets.length > blockRows ? chunksOf(targets, blockRows) : [targets];
    const starts = blocks.map((block) => block[0]);
    const homeOf = (query: number): number => (outside ? 0 : partOf(starts, queries[query]));
    const visit = (positions: Int32Array, block: Int32Array, held?: HeldRows): void => {
      if (positions.length === 0 || block.length === 0) return;
      tally.add(positions, this.searchBlock(tally.ask(positions), block, outside, held));
      this.afterBlock?.();
    };

    // Each query first meets the block that it lies in. That settles most counts, and is all that a rough search needs.
    const startsAtHome = rough || blocks.length === 1 || queries.length > blockRows;
    const homeShare = !startsAtHome ? 0 : rough || blocks.length === 1 ? 1 : 0.5;
    if (startsAtHome) {
      let done = 0;
      splitInto(blocks.length, tally.open(range(queries.length)), homeOf).forEach((positions, home) => {
        for (const batch of chunksOf(positions, blockRows)) {
          visit(batch, blocks[home]);
          onProgress?.((homeShare * (done += batch.length)) / queries.length);
        }
      });
      if (homeShare === 1) return tally.answer;
    }

    const batches = chunksOf(tally.open(range(queries.length)), blockRows);
    batches.forEach((batch, turn) => {
      const held = outside ? undefined : holdRows(this.features, distinct(gather(queries, batch)));
      blocks.forEach((block, b) => {
        const open = tally.open(batch);
        visit(startsAtHome ? select(open, (query) => homeOf(query) !== b) : open, block, held);
        onProgress?.(homeShare + ((1 - homeShare) * (turn + (b + 1) / blocks.length)) / batches.length);
      });
    });
    return tally.answer;
  }

  private searchBlock(question: Question, block: Int32Array, outside?: Features, held?: HeldRows): Answer {
    const { queries, limits, offsets } = question;
    const { rows, targets, engine } = this.meet(block, outside ? new Int32Array(0) : distinct(queries), held);
    const place = (row: number): number => firstAtLeast(rows, row);
    const answer = engine.search({
      ...question,
      queries: outside ? queries : queries.map(place),
      outside,
      targets,
      limits: { keys: limits.keys, rows: limits.rows.map(place) },
    });
    for (let i = 0; offsets && i < queries.length; i++) {
      for (let at = offsets[i]; at < offsets[i] + answer.found[i]; at++) answer.rows[at] = rows[answer.rows[at]];
    }
    return answer;
  }

  private meet(block: Int32Array, queries: Int32Array, held: HeldRows | undefined): Meeting {
    const { last, features } = this;
    // Many small questions about one class share its tree.
    if (last?.block === block && queries.every((row) => holds(last.rows, row))) return last;

    const { cols, hasGaps } = features;
    const rows = union(block, queries);
    if (this.values.length < rows.length * cols) {
      this.values = new Float64Array(Math.min(2 * this.blockRows, 2 * rows.length) * cols);
    }
    const data = this.values.subarray(0, rows.length * cols);
    const targets = new Int32Array(block.length);
    for (let i = 0, next = 0; i < rows.length; i++) {
      const isTarget = next < block.length && block[next] === rows[i];
      if (isTarget) targets[next++] = i;
      if (isTarget || !held || !readHeld(held, rows[i], data, i * cols)) features.readRow(rows[i], data, i * cols);
    }
    const engine = engineFor({ ...denseFeatures({ data, rows: rows.length, cols }), hasGaps }, this.measure);
    return (this.last = { block, rows, targets, engine });
  }
}
