// Delimited text in blocks of whole lines.
import { SmotekitError } from '../../core/errors.js';
import { LIMITS } from '../../table/limits.js';
import type { ByteSource } from '../byte-source.js';
import { Byte, lineAt } from '../delimited/bytes.js';
import type { Layout } from '../delimited/layout.js';

/** A block may grow to this, to hold one long row. */
export const MAX_BLOCK_BYTES = 4 * LIMITS.fieldBytes;
const STEP_BYTES = 1 << 22;

/** The 1-based line that a position is on. */
export function lineOf(text: ByteSource, position: number): number {
  let line = 1;
  // One byte more, to see whether a CR has its LF.
  const step = new Uint8Array(Math.min(position, STEP_BYTES) + 1);
  for (let at = 0; at < position; at += STEP_BYTES) {
    const length = Math.min(STEP_BYTES, position - at);
    line += lineAt(text.read(at, at + length + 1, step), length) - 1;
  }
  return line;
}

/** The whole lines in `size` bytes from a position, or in more if there is none. `room` gives memory to read into. */
export function readLines(text: ByteSource, at: number, size: number, room?: (size: number) => Uint8Array): Uint8Array {
  for (; ; size *= 2) {
    const end = Math.min(text.size, at + size);
    const bytes = text.read(at, end, room?.(end - at));
    if (end === text.size) return bytes;
    let length = bytes.length - Number(bytes.at(-1) === Byte.Cr);
    while (length > 0 && bytes[length - 1] !== Byte.Lf && bytes[length - 1] !== Byte.Cr) length--;
    if (length > 0) return bytes.subarray(0, length);
    if (size < MAX_BLOCK_BYTES) continue;
    const message = `Line ${lineOf(text, at)} is longer than the limit of 64 MiB. Check the line ends and --encoding.`;
    throw new SmotekitError('LIMIT_EXCEEDED', message);
  }
}

/** All lines from a position on, in blocks. */
export function* linesFrom(text: ByteSource, at: number, blockBytes: number): Iterable<Uint8Array> {
  for (let lines; at < text.size; at += lines.length) yield (lines = readLines(text, at, blockBytes));
}

/**
 * Reads a block that starts at position `at` of the text. Errors count lines from the start of the bytes, so a block
 * that fails is read again below as many blank lines as the file has above it.
 */
export function withFileLines<Result>(
  text: ByteSource,
  { at, bytes, layout }: { at: number; bytes: Uint8Array; layout: Layout },
  read: (bytes: Uint8Array, from: number, layout: Layout) => Result,
): Result {
  try {
    return read(bytes, 0, layout);
  } catch (error) {
    if (!(error instanceof SmotekitError) || error.code.endsWith('_FAILED')) throw error;
    const above = lineOf(text, at) - 1;
    const padded = new Uint8Array(above + bytes.length).fill(Byte.Lf, 0, above);
    padded.set(bytes, above);
    read(padded, above, { ...layout, tableStart: lineOf(text, layout.tableStart) - 1 });
    throw error;
  }
}
