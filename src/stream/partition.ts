// What a cluster's workers do. Orders and replies are plain data.
import { range, select } from '../core/arrays.js';
import { columnStats } from '../core/column-stats.js';
import type { Features } from '../core/features.js';
import type { Measure } from '../neighbors/create-engine.js';
import type { DistanceOptions } from '../neighbors/options.js';
import { learnScales, rescaleBy, type Scales } from '../neighbors/rescale.js';
import { firstAtLeast } from '../neighbors/row-sets.js';
import type { Answer } from '../neighbors/search.js';
import { BlockEngine } from './block-engine.js';
import { type Parcel, unpackRows } from './parcel.js';
import { type Question, Tally } from './tally.js';

/** Rows from elsewhere that a search needs. */
export interface Guests {
  /** Ascending. */
  rows: Int32Array;
  parcel: Parcel;
}

/** What all partitions are told of a search. */
export interface SharedSearch {
  measure: Measure;
  hasGaps: boolean | undefined;
  blockRows: number;
  guests: Guests;
  /** Set if the guests are the queries. If not, they are targets, beside each partition's own. */
  visitors?: {
    question: Question;
    /** For each query, the partition that has answered it already, or -1. */
    homes: Int32Array;
  };
}

/** What one partition is told of a search. */
export interface PartitionSearch {
  partition: number;
  /** The number of its first row. */
  start: number;
  targets: Int32Array;
  /** About its own rows, unless visitors ask. */
  question?: Question;
}

/** Answers a search from a partition's own rows and the guests. */
export function searchPartition(own: Features, shared: SharedSearch, order: PartitionSearch): Answer {
  const { measure, hasGaps, blockRows, guests, visitors } = shared;
  const { partition, start, targets } = order;
  const unpacked = unpackRows(guests.parcel);
  const readRow: Features['readRow'] = (row, out, at) =>
    row >= start && row < start + own.rows
      ? own.readRow(row - start, out, at)
      : unpacked.readRow(firstAtLeast(guests.rows, row), out, at);
  const rows = Math.max(start + own.rows, (guests.rows.at(-1) ?? 0) + 1);
  const engine = new BlockEngine({ rows, cols: own.cols, hasGaps, readRow }, measure, blockRows);

  const question = visitors?.question ?? order.question!;
  const tally = new Tally(question);
  const asking = select(range(question.queries.length), (query) => visitors?.homes[query] !== partition);
  for (const among of visitors ? [targets] : [targets, guests.rows]) {
    const open = tally.open(asking);
    if (open.length > 0 && among.length > 0) tally.add(open, engine.search({ ...tally.ask(open), targets: among }));
  }
  return tally.answer;
}

/** What a worker needs to measure one column, beside the input's values in it. */
export interface ColumnOrder {
  scale: DistanceOptions['scale'];
  hasGaps: boolean | undefined;
  /** The rows that a sampler has added after the input's. */
  added: Parcel;
}

/** One column's scales, and its standard deviation once it is rescaled. */
export interface ColumnReply {
  scales: Scales;
  deviation: Float64Array;
}

/** Measures a whole column in row order, because a sum over partitions would round differently for each partitioning. */
export function measureColumn(values: Float64Array, col: number, { scale, hasGaps, added }: ColumnOrder): ColumnReply {
  const tail = unpackRows(added);
  const whole = new Float64Array(added.cols);
  const categorical = added.categorical.includes(col) ? [0] : [];
  const column: Features = {
    rows: values.length + tail.rows,
    cols: 1,
    hasGaps,
    readRow(row, out, at) {
      if (row >= values.length) tail.readRow(row - values.length, whole, 0);
      out[at] = row < values.length ? values[row] : whole[col];
    },
  };
  const scales = learnScales(column, categorical, scale);
  return { scales, deviation: columnStats(rescaleBy(scales, categorical)(column)).deviation };
}
