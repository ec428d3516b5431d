import type * as NodeBuffer from 'node:buffer';

/** ASCII codes. A const enum is inlined, whereas bundlers turn constants into variables that hot loops must load. */
export const enum Byte {
  Tab = 9,
  Lf = 10,
  Cr = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Semicolon = 59,
  LowerE = 101,
  Pipe = 124,
}

/** Node's buffer module, whose `indexOf` and `isUtf8` are much faster than ours. Undefined on other hosts. */
export function nodeBuffer(): typeof NodeBuffer | undefined {
  return globalThis.process?.getBuiltinModule?.('buffer');
}

/** A function that gives the next position of `byte`, or else the length. Calls must not go backward. */
export function byteFinder(bytes: Uint8Array, byte: number): (from: number) => number {
  const haystack = nodeBuffer()?.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) ?? bytes;
  let found = -1;
  return (from) => {
    if (found < from) found = haystack.indexOf(byte, from);
    if (found < 0) found = bytes.length;
    return found;
  };
}

let decoder: TextDecoder | undefined;

/** A span of UTF-8 as a string. */
export function decodeSpan(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  let at = start;
  // Short ASCII is faster to build by hand than to decode.
  if (end - start < 13) while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
  // A copy, because browsers do not decode shared memory.
  return at === end
    ? text
    : (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes.slice(start, end));
}

/** The 1-based line that a position is on. */
export function lineAt(bytes: Uint8Array, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++)
    if (bytes[at] === Byte.Lf || (bytes[at] === Byte.Cr && bytes[at + 1] !== Byte.Lf)) line++;
  return line;
}

/** The position of the line end at or after `at`. */
export function endOfLine(bytes: Uint8Array, at: number): number {
  while (at < bytes.length && bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr) at++;
  return at;
}

/** The start of the line that follows the line end at `end`. */
export function afterLineEnd(bytes: Uint8Array, end: number): number {
  return Math.min(bytes.length, end + (bytes[end] === Byte.Cr && bytes[end + 1] === Byte.Lf ? 2 : 1));
}

/** Copies a span to `out` at `at`, and gives the position after it. */
export function copySpan(from: Uint8Array, start: number, end: number, out: Uint8Array, at: number): number {
  if (end - start > 48) out.set(from.subarray(start, end), at);
  else for (let i = start, to = at; i < end;) out[to++] = from[i++];
  return at + end - start;
}
