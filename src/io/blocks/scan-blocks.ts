// The first pass over delimited text that is too large for memory: its numbers go to shelves, a block at a time.
import { sharedArray } from '../../compute/shared-memory.js';
import { SmotekitError } from '../../core/errors.js';
import { missingSpellings } from '../../table/missing-values.js';
import type { NumberColumn, TextColumn } from '../../table/table.js';
import type { ByteSource } from '../byte-source.js';
import { CellReader } from '../delimited/cells.js';
import { mergeStats, Stat } from '../delimited/column-stats.js';
import type { Layout } from '../delimited/layout.js';
import type { Body } from '../delimited/read.js';
import { type Records, type Split, splitRecords } from '../delimited/records.js';
import { type Scan, scanRecords } from '../delimited/scan.js';
import { findCell, readTextCells } from '../delimited/text-cells.js';
import type { ReadOptions } from '../format.js';
import { lineOf, MAX_BLOCK_BYTES, readLines, withFileLines } from './lines.js';
import { SpilledColumn, type Store } from './spilled-column.js';
import { blocksWith } from './take.js';

const MAX_ROWS = 2 ** 31 - 1;

/** Where a block is in the text, and where the starts and ends of its records were put. */
interface Block {
  at: number;
  length: number;
  places: ByteSource;
}

/** A body whose rows are read again when they are needed. */
export interface BlockBody extends Body {
  starts: number[];
  /** A block's bytes, which are valid until the next call, and its records in them. */
  load(block: number): Records & { bytes: Uint8Array };
}

/** Gives one array again and again, longer when it must be. Workers would hold on to a new one for each block. */
function reusable<Kind extends Uint8Array | Int32Array | Float64Array>(
  make: (length: number) => Kind,
): (length: number) => Kind {
  let array = make(0);
  return (length) =>
    (array.length < length ? (array = make(Math.ceil(1.1 * length))) : array).subarray(0, length) as Kind;
}

/** Scans all rows. */
export function scanBlocks(text: ByteSource, layout: Layout, options: ReadOptions, store: Store): BlockBody {
  const { width } = layout;
  const gaps = missingSpellings(options.na);
  const byteRoom = reusable((length) => sharedArray(Uint8Array, length));
  const placeRoom = reusable((length) => sharedArray(Int32Array, length));
  const scanning = { gaps, threads: options.threads, room: reusable((length) => sharedArray(Float64Array, length)) };

  function scanBlock(at: number, size: number): Split & Scan & { places: Int32Array } {
    const lines = readLines(text, at, size, byteRoom);
    const isLast = at + lines.length === text.size;
    return withFileLines(text, { at, bytes: lines, layout }, (bytes, from, own) => {
      const split = splitRecords(bytes, from, own, width, isLast ? Infinity : from + Number(size >= MAX_BLOCK_BYTES));
      const rows = split.starts.length;
      const places = placeRoom(2 * rows);
      places.set(split.starts);
      places.set(split.ends, rows);
      const records = { starts: places.subarray(0, rows), ends: places.subarray(rows) };
      return { ...split, places, ...scanRecords(bytes, records, own, scanning) };
    });
  }

  const shelves = Array.from({ length: width }, () => new SpilledColumn('', 'number', store));
  const { starts } = shelves[0];
  const blocks: Block[] = [];
  const stats = new Int32Array(width * Stat.Slots);
  const comments = { count: 0, first: 0 };
  let firstMultiline = -1;
  for (let at = layout.bodyStart, size = store.blockBytes; at < text.size;) {
    const block = scanBlock(at, size);
    const rows = block.starts.length;
    if (comments.count === 0) comments.first = at + block.comments[0];
    comments.count += block.comments.length;
    if (firstMultiline < 0 && block.firstMultiline >= 0) firstMultiline = at + block.firstMultiline;
    if (rows > 0) {
      if (starts.at(-1)! + rows > MAX_ROWS) {
        throw new SmotekitError('LIMIT_EXCEEDED', `The table is past the limit of ${MAX_ROWS} rows. Split it.`);
      }
      mergeStats(stats, block.stats);
      blocks.push({ at, length: block.rest, places: store.spool.append(block.places) });
      shelves.forEach((shelf, j) =>
        shelf.add({ name: '', type: 'number', values: block.values.subarray(j * rows, (j + 1) * rows) }),
      );
    }
    at += block.rest;
    store.onProgress?.(at / text.size);
    size = block.rest > 0 ? store.blockBytes : 2 * size;
  }

  function load(block: number): Records & { bytes: Uint8Array } {
    store.tidy();
    const { at, length, places } = blocks[block];
    const all = new Int32Array(places.read(0, places.size).buffer);
    const rows = all.length / 2;
    return {
      bytes: text.read(at, at + length, byteRoom(length)),
      starts: all.subarray(0, rows),
      ends: all.subarray(rows),
    };
  }

  function texts(columns: readonly number[], names: readonly string[]): Map<number, TextColumn> {
    const kept = new Map(columns.map((j) => [j, new SpilledColumn(names[j], 'text', store)]));
    for (let block = 0; block < blocks.length && columns.length > 0; block++) {
      const { bytes, starts: records } = load(block);
      const parts = readTextCells(new CellReader(bytes, layout), records, columns, names, gaps);
      for (const [j, part] of parts) kept.get(j)!.add(part);
    }
    return new Map([...kept].map(([j, shelf]) => [j, shelf.column as TextColumn]));
  }

  function firstCell(column: number, test: (cell: string) => boolean): { place: string; text: string } {
    let [block, row] = [-1, -1];
    while (row < 0 && ++block < blocks.length) {
      const { bytes, starts: records } = load(block);
      row = findCell(new CellReader(bytes, layout), records, column, gaps, test);
    }
    if (row < 0) [block, row] = [0, 0];
    const { bytes, starts: records } = load(block);
    const cell = new CellReader(bytes, layout).texts(records[row], column + 1)[column];
    return { place: `line ${lineOf(text, blocks[block].at + records[row])}`, text: cell };
  }

  return {
    layout,
    rows: starts.at(-1)!,
    records: { starts: new Int32Array(0), ends: new Int32Array(0) },
    starts,
    stats,
    firstMultiline,
    comments,
    load,
    texts,
    firstCell,
    numbers: (j, name) => ({ ...(shelves[j].column as NumberColumn), name }),
    lineAt: (position) => lineOf(text, position),
    startOf(row) {
      const [[block]] = blocksWith(starts, Int32Array.of(row));
      return blocks[block].at + load(block).starts[row - starts[block]];
    },
  };
}
