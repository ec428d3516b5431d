// Answers a batch of queries on one thread. Images filter the targets, and exact keys decide on what passes.
import { grown, orderByKey, range, select } from '../../core/arrays.js';
import { Collector, type Wanted } from '../collector.js';
import type { Answer } from '../search.js';
import { keyOf, type Measure } from '../space.js';
import { FAR, type ImageList, type ImageMemory } from './image-memory.js';

/** Where some rows are: their exact values, and the address of row 0's image. */
export interface StoredRows {
  values: Float64Array;
  images: number;
}

/** How rows become images. */
export interface Frame extends Measure {
  width: number;
  filterAt: number;
  center: Float64Array;
  /** The distance of two images whose rows are 1 apart. */
  unit: number;
  bytes: number;
}

/** Targets grouped by their nearest centroid. Cell c has the positions from `starts[c]` up to `starts[c + 1]`. */
export interface Cells {
  centroids: ImageList;
  starts: Int32Array;
  targets: ImageList;
}

/** Which cells the queries look in. */
export interface Route extends Cells {
  /** Each query's nearest cell. */
  homes: Int32Array;
  /**
   * A cell is skipped if its centroid is farther than the nearest centroid by this share of the query's reach. A
   * margin of 2 would lose nothing, and one of 0 keeps a query to a few rows of its home.
   */
  margin: number;
}

export interface CellQuestion {
  frame: Frame;
  indexed: StoredRows;
  /** Set if the queries are from outside. */
  outside?: StoredRows;
  queries: Int32Array;
  wanted: Wanted;
  answer: Answer;
  /** Without cells the targets ascend, and all are looked at, so the answers are exact. */
  route: Route | Pick<Route, 'targets'>;
}

/** Targets are measured this many at a time, so that they stay in the cache. */
const CHUNK = 256;
/** Cells are taken in this many rounds, from near to far, so that the near ones can rule out the far ones. */
const ROUNDS = 2;

/** No row whose image is farther than this has a key up to `key`: rounding moves an image by at most sqrt(dims) / 2. */
export function reachOf({ metric, numbers, unit, center }: Frame, key: number): number {
  // The small terms cover the rounding of a cosine near 1, and squares that underflow.
  const distance = Math.sqrt(metric === 'cosine' ? 2 * key + (numbers + 8) * 2e-15 : key) + 1e-150;
  return distance * unit + Math.sqrt(center.length) + 1;
}

const boundOf = (reach: number): number => (reach < 0 ? -1 : Math.min(FAR - 1, reach * reach) | 0);

/** A home of very few rows has its centroid on the query, so the next centroid is the one to measure from. */
const isAlone = (toHome: number, reach: number): boolean => 3 * toHome < reach;

/** For each visit of a query to a cell: its round and cell as one key, the query's place, and the reach that it needs. */
interface Visits {
  turns: Int32Array;
  visitors: Int32Array;
  gaps: Float64Array;
}

export class CellSearch {
  /** The pairs of images measured, and the exact keys. */
  readonly work = new Float64Array(2);
  private readonly memory: ImageMemory;
  private readonly question: CellQuestion;
  private readonly asking: StoredRows;
  private readonly collector: Collector;
  /** Positions in `queries`. A query's place is its position here. */
  private readonly batch: Int32Array;
  /** By place. Negative once a query is settled. */
  private readonly reaches: Float64Array;
  private readonly lanes = new Int32Array(4);

  constructor(memory: ImageMemory, question: CellQuestion, batch: Int32Array) {
    this.memory = memory;
    this.question = question;
    this.asking = question.outside ?? question.indexed;
    this.collector = new Collector(question.wanted, question.answer);
    this.batch = batch;
    this.reaches = new Float64Array(batch.length);
  }

  /** With cells, queries of one home should follow each other in the batch. */
  run(): void {
    const { batch, collector } = this;
    const { route } = this.question;
    const places = range(batch.length);
    for (const place of places) {
      collector.begin(batch[place]);
      this.tighten(place);
    }
    if ('homes' in route) {
      const { homes, starts } = route;
      for (let from = 0, to = 0; from < batch.length; from = to) {
        const home = homes[batch[from]];
        while (to < batch.length && homes[batch[to]] === home) to++;
        const end = route.margin > 0 ? starts[home + 1] : Math.min(starts[home + 1], starts[home] + CHUNK);
        this.visit(places, from, to, starts[home], end);
      }
      const open = select(places, (place) => this.reaches[place] >= 0);
      if (route.margin > 0) this.visitOtherCells(route, open);
    } else this.visit(places, 0, places.length, 0, route.targets.count);
    for (const query of batch) {
      collector.resume(query);
      collector.finish();
    }
  }

  private tighten(place: number): void {
    const { collector } = this;
    this.reaches[place] = collector.settled ? -1 : reachOf(this.question.frame, collector.worstKey);
  }

  private imageOf(place: number): number {
    const { queries, frame } = this.question;
    return this.asking.images + queries[this.batch[place]] * frame.bytes;
  }

  /** Goes cell by cell, so that a cell is read once for many queries. `open` is overwritten. */
  private visitOtherCells(route: Route, open: Int32Array): void {
    const { centroids, starts } = route;
    const { turns, visitors, gaps } = this.listVisits(route, open);
    const order = orderByKey(turns, ROUNDS * centroids.count);
    for (let at = 0; at < order.length;) {
      const turn = turns[order[at]];
      let size = 0;
      for (; at < order.length && turns[order[at]] === turn; at++) {
        if (gaps[order[at]] <= this.reaches[visitors[order[at]]]) open[size++] = visitors[order[at]];
      }
      this.visit(open, 0, size, starts[turn % centroids.count], starts[(turn % centroids.count) + 1]);
    }
  }

  /** The cells, other than its home, that each query is near to. */
  private listVisits(route: Route, open: Int32Array): Visits {
    const { centroids, starts, homes, margin } = route;
    const { reaches, batch } = this;
    const { group, distances, hits } = this.memory;
    let [turns, visitors, gaps, count] = [new Int32Array(0), new Int32Array(0), new Float64Array(0), 0];
    const nearest = new Float64Array(4);
    for (let first = 0; first < open.length; first += 4) {
      const hitCount = this.measureCentroids(route, open.subarray(first, first + 4), nearest);
      const room = 2 * (count + 4 * hitCount);
      if (room > 2 * turns.length)
        [turns, visitors, gaps] = [grown(turns, room), grown(visitors, room), grown(gaps, room)];
      for (let hit = 0; hit < hitCount; hit++) {
        const cell = hits[hit];
        if (starts[cell + 1] === starts[cell]) continue;
        for (let lane = 0; lane < 4; lane++) {
          if (distances[4 * cell + lane] > group[4 + lane]) continue;
          const place = open[first + lane];
          if (cell === homes[batch[place]]) continue;
          gaps[count] = (Math.sqrt(distances[4 * cell + lane]) - nearest[lane]) / margin;
          turns[count] = Math.min(ROUNDS - 1, ((ROUNDS * gaps[count]) / reaches[place]) | 0) * centroids.count + cell;
          visitors[count++] = place;
        }
      }
    }
    return { turns: turns.subarray(0, count), visitors, gaps };
  }

  /** Measures up to four queries against all centroids, and counts the hits. `nearest` gets where each one's gaps start. */
  private measureCentroids(route: Route, places: Int32Array, nearest: Float64Array): number {
    const { centroids, homes, margin } = route;
    const { memory, reaches, batch } = this;
    const { group } = memory;
    for (let lane = 0; lane < 4; lane++) {
      const place = places[lane < places.length ? lane : 0];
      group[lane] = this.imageOf(place);
      nearest[lane] = memory.distance(group[lane], memory.addressIn(centroids, homes[batch[place]]));
      const width = isAlone(nearest[lane], reaches[place]) ? Math.max(2, margin) : margin;
      group[4 + lane] = lane < places.length ? boundOf(nearest[lane] + width * reaches[place]) : -1;
    }
    const hitCount = memory.measure(centroids);
    this.work[0] += places.length * centroids.count;
    for (let lane = 0; lane < places.length; lane++) {
      if (isAlone(nearest[lane], reaches[places[lane]]))
        nearest[lane] = this.nextCentroid(route, lane, homes[batch[places[lane]]]);
    }
    return hitCount;
  }

  /** The distance of the nearest centroid with targets, other than `home`, among those just measured. */
  private nextCentroid({ centroids, starts }: Route, lane: number, home: number): number {
    let next = FAR;
    for (let cell = 0; cell < centroids.count; cell++) {
      if (cell !== home && starts[cell + 1] > starts[cell])
        next = Math.min(next, this.memory.distances[4 * cell + lane]);
    }
    return Math.sqrt(next);
  }

  /** Offers the targets `start..end` to the queries whose places are `places[from..to)`. */
  private visit(places: Int32Array, from: number, to: number, start: number, end: number): void {
    const { lanes, reaches } = this;
    // A count often has enough after a few rows.
    for (
      let first = start, size = this.question.wanted.offsets ? CHUNK : 32;
      first < end;
      first += size, size = CHUNK
    ) {
      const last = Math.min(end, first + size);
      let [filled, groups] = [0, 0];
      for (let i = from; i < to; i++) {
        if (reaches[places[i]] >= 0) lanes[filled++] = places[i];
        if (filled < 4 && (i < to - 1 || filled === 0)) continue;
        if (groups++ === 0) this.memory.prefetch(this.question.route.targets, first, last);
        this.offerChunk(filled, first, last);
        filled = 0;
      }
      if (groups === 0) return;
    }
  }

  /** Offers each query its nearest image first, so that few of the others need an exact key. */
  private offerChunk(filled: number, start: number, end: number): void {
    const { memory, lanes, reaches } = this;
    const { group, distances, hits } = memory;
    const { targets } = this.question.route;
    for (let lane = 0; lane < 4; lane++) {
      group[lane] = this.imageOf(lanes[lane < filled ? lane : 0]);
      group[4 + lane] = lane < filled ? boundOf(reaches[lanes[lane]]) : -1;
    }
    this.work[0] += filled * (end - start);
    for (let isOffering = memory.measure(targets, start, end) > 0; isOffering;) {
      memory.findNearest(end - start);
      isOffering = false;
      for (let lane = 0; lane < filled; lane++) {
        if (distances[4 * hits[lane] + lane] > boundOf(reaches[lanes[lane]])) continue;
        distances[4 * hits[lane] + lane] = FAR;
        this.offer(lanes[lane], memory.rowOf(memory.addressIn(targets, start + hits[lane])));
        isOffering = true;
      }
    }
  }

  private offer(place: number, row: number): void {
    const { collector } = this;
    const { frame, indexed, outside, queries, wanted } = this.question;
    const query = this.batch[place];
    if (row === queries[query] && !outside) return;
    this.work[1]++;
    collector.resume(query);
    collector.offer(
      keyOf(frame, this.asking.values, queries[query] * frame.width, indexed.values, row * frame.width),
      row,
    );
    this.tighten(place);
    // Equal rows share a cell and come in order, so a list that is full of them is final.
    if (wanted.offsets && collector.worstKey === 0 && collector.worstRow <= row && frame.metric !== 'cosine')
      this.reaches[place] = -1;
  }
}
