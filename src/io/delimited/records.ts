// Splits text into records. A record is one line, unless a quoted cell holds a line break.
import { grown } from '../../core/arrays.js';
import { SmotekitError } from '../../core/errors.js';
import { checkCount, LIMITS } from '../../table/limits.js';
import { afterLineEnd, Byte, byteFinder, decodeSpan, lineAt } from './bytes.js';
import { CellReader, type Syntax } from './cells.js';

/** The records of a block of bytes: record i runs from `starts[i]` to its line end at `ends[i]`. */
export interface Records {
  starts: Int32Array;
  ends: Int32Array;
}

/** The result of `splitRecords`. */
export interface FoundRecords extends Records {
  /** The start of the first record with a line break in a cell, or -1. */
  firstMultiline: number;
  /** The starts of the comment lines that were left out. */
  comments: number[];
  /** Where the bytes start that were not split. */
  rest: number;
}

/** The error for a record whose quotes do not pair up. */
export function badQuote(bytes: Uint8Array, position: number): SmotekitError {
  return new SmotekitError(
    'BAD_QUOTE',
    `A quoted cell at line ${lineAt(bytes, position)} never closes, or has text after its closing quote. ` +
      'Double the quote marks inside it, or give --no-quotes if quote marks are ordinary text here.',
  );
}

/** Refuses a record with a cell beyond the limit. */
export function checkCellSizes(reader: CellReader, start: number): void {
  for (reader.open(start); reader.next();) {
    if (reader.end - reader.start <= LIMITS.fieldBytes) continue;
    throw new SmotekitError(
      'LIMIT_EXCEEDED',
      `A cell at line ${lineAt(reader.bytes, reader.start)} is longer than the limit of 16 MiB. ` +
        'Look for a quote that does not close, and check --delimiter.',
    );
  }
}

function isBlank(bytes: Uint8Array, start: number, end: number, { delimiter, quotes }: Syntax): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (quotes && byte === Byte.Quote && bytes[at + 1] === Byte.Quote && bytes[at + 2] !== Byte.Quote) at++;
    else if (byte !== delimiter && byte !== Byte.Space && byte !== Byte.Tab) return false;
  }
  return true;
}

/** A line that starts with `#` is data if it has a row's cells, or if that is a spreadsheet's `#N/A`. */
function isComment(reader: CellReader, start: number, columns: number): boolean {
  const { bytes } = reader;
  if (
    bytes[start] !== Byte.Hash ||
    /^#(?:N\/?A|\d)/.test(decodeSpan(bytes, start, Math.min(start + 4, bytes.length)))
  ) {
    return false;
  }
  return reader.texts(start, columns).length < columns;
}

/**
 * Finds the records from a position on, leaving out blank rows and comments. Only lines with a quote are split into
 * cells. If `bytes` are a block of a longer file, give `cutFrom`: from there on, a record whose quote is still open at
 * the end of the block is no error, and `rest` points to it.
 */
export function splitRecords(
  bytes: Uint8Array,
  from: number,
  syntax: Syntax,
  columns: number,
  cutFrom = Infinity,
): FoundRecords {
  const reader = new CellReader(bytes, syntax);
  const [nextLf, nextCr, nextQuote] = [Byte.Lf, Byte.Cr, Byte.Quote].map((byte) => byteFinder(bytes, byte));
  const comments: number[] = [];
  let [starts, ends] = [new Int32Array(1024), new Int32Array(1024)];
  let count = 0;
  let firstMultiline = -1;
  let start = from;
  const isCut = (): boolean => start >= cutFrom && reader.hasBadQuote && reader.end >= bytes.length;
  for (let end = 0; start < bytes.length; start = afterLineEnd(bytes, end)) {
    end = Math.min(nextLf(start), nextCr(start));
    if (isComment(reader, start, columns)) {
      if (isCut()) break;
      comments.push(start);
      continue;
    }
    if (syntax.quotes && nextQuote(start) < end) {
      for (reader.open(start); reader.next(););
      if (isCut()) break;
      if (reader.hasBadQuote) throw badQuote(bytes, reader.outerStart);
      if (reader.at > end && firstMultiline < 0) firstMultiline = start;
      end = reader.at;
    }
    if (end - start > LIMITS.fieldBytes) checkCellSizes(reader, start);
    if (isBlank(bytes, start, end, syntax)) continue;
    if (count === starts.length) [starts, ends] = [grown(starts, 2 * count), grown(ends, 2 * count)];
    checkCount(count + 1, 'rows');
    starts[count] = start;
    ends[count++] = end;
  }
  return { starts: starts.subarray(0, count), ends: ends.subarray(0, count), firstMultiline, comments, rest: start };
}
