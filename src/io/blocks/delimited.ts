import { sharedArray } from '../../compute/shared-memory.js';
import { gather } from '../../core/arrays.js';
import { SmotekitError, type Warning } from '../../core/errors.js';
import { checkColumnCount, LIMITS, tooLarge } from '../../table/limits.js';
import type { ByteSource } from '../byte-source.js';
import { Byte, copySpan } from '../delimited/bytes.js';
import { decodeSource } from '../delimited/encoding.js';
import { detectLayout, type Layout } from '../delimited/layout.js';
import { DelimitedFile, settleBody, tableOfBody } from '../delimited/read.js';
import type { Records } from '../delimited/records.js';
import type { ReadOptions } from '../format.js';
import { linesFrom, MAX_BLOCK_BYTES, readLines } from './lines.js';
import { type BlockBody, scanBlocks } from './scan-blocks.js';
import type { BlockTable, Store } from './spilled-column.js';
import { blocksWith } from './take.js';

/** Several times the rows that decide a layout. */
const HEAD_BYTES = 1 << 22;

/** The layout, from first lines that reach well into the table. */
function readHead(text: ByteSource, options: ReadOptions, warnings: Warning[]): { head: Uint8Array; layout: Layout } {
  for (let size = HEAD_BYTES; ; size *= 2) {
    const head = readLines(text, 0, size);
    const isAll = head.length === text.size || size > MAX_BLOCK_BYTES;
    const own: Warning[] = [];
    try {
      const layout = detectLayout(head, options, own, () => linesFrom(text, head.length, HEAD_BYTES));
      if (!isAll && 2 * layout.bodyStart > head.length) continue;
      warnings.push(...own);
      return { head, layout };
    } catch (error) {
      if (isAll || !(error instanceof SmotekitError) || error.code !== 'EMPTY_TABLE') throw error;
    }
  }
}

/** The given rows' records. Those of several blocks are copied together, into memory that threads can share. */
function takeRecords({ starts: firstRows, load }: BlockBody, rows: Int32Array): Records & { bytes: Uint8Array } {
  const pieces = [...blocksWith(firstRows, rows)];
  if (pieces.length === 1) {
    const [[block]] = pieces;
    const { bytes, starts, ends } = load(block);
    const own = rows.map((row) => row - firstRows[block]);
    return { bytes, starts: gather(starts, own), ends: gather(ends, own) };
  }
  const taken = { starts: sharedArray(Int32Array, rows.length), ends: sharedArray(Int32Array, rows.length) };
  let size = 0;
  const copies = pieces.map(([block, from, to]) => {
    const { bytes, starts, ends } = load(block);
    const own = rows.subarray(from, to).map((row) => row - firstRows[block]);
    // Each is followed by a line end, as a reader of cells looks for one.
    const copy = new Uint8Array(own.reduce((sum, row) => sum + ends[row] - starts[row] + 1, 0)).fill(Byte.Lf);
    let at = 0;
    own.forEach((row, i) => {
      taken.starts[from + i] = size + at;
      at = copySpan(bytes, starts[row], ends[row], copy, at);
      taken.ends[from + i] = size + at++;
    });
    if ((size += at) > LIMITS.fileBytes) throw tooLarge('The text of the rows that new rows start from');
    return copy;
  });
  const bytes = sharedArray(Uint8Array, size);
  copies.reduce((at, copy) => (bytes.set(copy, at), at + copy.length), 0);
  return { ...taken, bytes };
}

/** Reads delimited text a block at a time, as the same table that `readDelimited` gives. */
export function readDelimitedBlocks(file: ByteSource, options: ReadOptions, store: Store): BlockTable {
  const warnings: Warning[] = [];
  const { text, ...form } = decodeSource(file, options.encoding, warnings, (steps) => store.spool.appendAll(steps));
  const { head, layout } = readHead(text, options, warnings);
  const body = settleBody(head, layout, { quotes: options.quotes, warnings }, (settled) =>
    scanBlocks(text, settled, options, store),
  );
  const table = tableOfBody({ ...form, bytes: head.slice(0, layout.bodyStart) }, body, options, warnings);
  checkColumnCount(table.columns.length);
  const { decimal, columns } = table.source!.meta as DelimitedFile;
  return {
    table,
    starts: body.starts,
    metaOf(rows) {
      const { bytes, ...records } = takeRecords(body, rows);
      return new DelimitedFile({ ...form, bytes }, { layout: body.layout, records }, decimal, columns);
    },
  };
}
