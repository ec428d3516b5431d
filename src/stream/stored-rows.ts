import type { Features } from '../core/features.js';
import type { EncodedBlocks } from '../io/blocks/encode.js';
import type { TableRowOf } from '../table/decode.js';
import type { NumberColumn } from '../table/table.js';
import { type HeldRows, holdRows, readHeld } from './held-rows.js';
import { firstAtLeast, partOf } from './row-lists.js';

/** Finds a labelled row in its table, without a list of them all. */
export function tableRows(unlabelled: Int32Array): TableRowOf {
  if (unlabelled.length === 0) return (row) => row;
  const labelledBefore = unlabelled.map((tableRow, i) => tableRow - i);
  return (row) => row + firstAtLeast(labelledBefore, row + 1);
}

/** A dataset's features, with one block and some chosen rows in memory. Read all others in ascending order. */
export class StoredRows implements Features {
  readonly rows: number;
  readonly cols: number;
  readonly hasGaps: boolean;
  readonly tableRowOf: TableRowOf;
  private readonly dataset: EncodedBlocks;
  private held: HeldRows = { rows: new Int32Array(0), values: new Float64Array(0) };
  /** A bit for each row. */
  private isHeld: Uint8Array;
  private block = { start: 0, end: 0, columns: [] as Float64Array[] };

  constructor(dataset: EncodedBlocks) {
    this.dataset = dataset;
    this.rows = dataset.labels.codes.length;
    // Samplers that measure no distance work on a table whose columns all ride along, given one column to hold.
    this.cols = Math.max(1, dataset.values.length);
    this.hasGaps = dataset.incomplete.length > 0;
    this.tableRowOf = tableRows(dataset.unlabelled);
    this.isHeld = new Uint8Array(Math.ceil(this.rows / 8));
  }

  readonly readRow = (row: number, out: Float64Array, at: number): void => {
    if (this.isHeld[row >> 3] & (1 << (row & 7))) return void readHeld(this.held, row, out, at);
    const tableRow = this.tableRowOf(row);
    if (tableRow < this.block.start || tableRow >= this.block.end) this.loadBlock(tableRow);
    const { start, columns } = this.block;
    out[at] = 0;
    for (let j = 0; j < columns.length; j++) out[at + j] = columns[j][tableRow - start];
  };

  /** Holds these rows, which ascend, in place of those held before. */
  hold(rows: Int32Array): HeldRows {
    this.held = holdRows(this, rows);
    this.isHeld.fill(0);
    for (const row of rows) this.isHeld[row >> 3] |= 1 << (row & 7);
    return this.held;
  }

  private loadBlock(tableRow: number): void {
    const { starts, values } = this.dataset;
    const block = partOf(starts, tableRow);
    const columns = values.map((parts) => (parts.load(block) as NumberColumn).values);
    this.block = { start: starts[block], end: starts[block + 1], columns };
  }
}
