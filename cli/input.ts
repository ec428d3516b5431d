import { statSync } from 'node:fs';
import { SmotekitError } from '../src/core/errors.js';
import { parseTable } from '../src/io/codec.js';
import { readTable } from '../src/io/files.js';
import type { ReadOptions } from '../src/io/format.js';
import { collectBytes } from '../src/io/read-file.js';
import { type EncodedTable, encodeTable, type RoledTable } from '../src/table/encode.js';
import type { Table } from '../src/table/table.js';
import { usageError } from './exit.js';
import type { InputFlags } from './flags.js';

/** Up to this size a file is read whole without a closer look. */
const SMALL_BYTES = 2 ** 23;

/** What to call an input in messages. */
export function inputName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** An error about an input's content, with the input's name in front. */
export function naming(path: string, error: unknown): unknown {
  if (!(error instanceof SmotekitError) || /^(?:(?:READ|WRITE)_FAILED|USAGE)$/.test(error.code)) return error;
  return new SmotekitError(error.code, `${inputName(path)}: ${error.message}`, { cause: error });
}

/** Standard input, unless it is a terminal. */
export function standardInput(): AsyncIterable<Uint8Array> {
  if (process.stdin.isTTY) throw usageError('Nothing is piped to standard input. Name a file.');
  return process.stdin;
}

/** Whether an input could be too large to read whole. The reader reports a path that cannot be read. */
export function mayBeLarge(path: string): boolean {
  try {
    const stats = path === '-' ? undefined : statSync(path);
    return !stats?.isFile() || stats.size > SMALL_BYTES;
  } catch {
    return false;
  }
}

/** Reads the table at a path, or on stdin for `-`. `plain` has its uncompressed bytes, if they were read already. */
export async function loadTable(path: string, flags: ReadOptions, plain?: Uint8Array): Promise<Table> {
  const { format, delimiter, decimal, encoding, header, skip, quotes, na, sheet, threads } = flags;
  const options = { format, delimiter, decimal, encoding, header, skip, quotes, na, sheet, threads };
  try {
    if (plain) return await parseTable(plain, path, options);
    return await readTable(path === '-' ? await collectBytes(standardInput(), 'The data') : path, options);
  } catch (error) {
    throw naming(path, error);
  }
}

/** Reads a table and gives its columns their roles. The caller prints `warnings`. */
export async function loadDataset(path: string, flags: InputFlags, plain?: Uint8Array): Promise<EncodedTable> {
  const table = await loadTable(path, flags, plain);
  try {
    return encodeTable(table, flags);
  } catch (error) {
    throw naming(path, error);
  }
}

/** The line of a summary that names the target, and says so if it was not chosen. */
export function describeTarget({ table, target }: RoledTable, flags: InputFlags): string {
  const why =
    table.source?.target === undefined ? 'the last column' : (table.source.targetReason ?? 'as the file declares');
  return `Target: ${table.columns[target].name}${flags.target === undefined ? ` (${why}; change it with --target)` : ''}`;
}
