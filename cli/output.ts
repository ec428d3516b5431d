import { accessSync, type BigIntStats, constants, fstatSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { serializeTable } from '../src/io/codec.js';
import { fileError } from '../src/io/file-error.js';
import type { Chunks, WriteOptions } from '../src/io/format.js';
import { writeBytes } from '../src/io/write-file.js';
import type { Table } from '../src/table/table.js';
import { usageError } from './exit.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Whether an `-o` value means standard output. */
export function isStdout(path: string | undefined): path is '-' | undefined {
  return path === undefined || path === '-';
}

function identify(path: string, standardStream: number): BigIntStats | undefined {
  try {
    return path === '-' ? fstatSync(standardStream, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Before any work: refuses an output that is one of the inputs, under any name, or that cannot be written. */
export function checkOutput(output: string | undefined, inputs: readonly string[]): void {
  const existing = identify(output ?? '-', 1);
  for (const input of existing?.isFile() ? inputs : []) {
    const stats = identify(input, 0);
    if (stats?.ino === existing!.ino && stats.dev === existing!.dev) {
      throw usageError(`The output ${output ?? 'stream'} is the input file. Choose another path with -o.`);
    }
  }
  if (isStdout(output)) return;
  if (existing?.isDirectory()) throw usageError(`The output ${output} is a folder. Name a file with -o.`);
  try {
    accessSync(existing ? output : dirname(output), constants.W_OK);
  } catch (error) {
    throw fileError('write', output, error);
  }
}

/** Writes to a path, or to stdout if there is none. An error or Ctrl-C leaves what was at the path before. */
export async function writeOutput(path: string | undefined, data: string | Chunks): Promise<void> {
  const chunks = typeof data === 'string' ? [new TextEncoder().encode(data)] : data;
  if (isStdout(path)) {
    for await (const chunk of chunks) await new Promise((done) => process.stdout.write(chunk, done));
    return;
  }
  let draft: string | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    if (draft) rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await writeBytes(path, chunks, (name) => (draft = name));
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Refuses to write a binary format to a terminal. */
export function checkShowable(path: string | undefined, format = ''): void {
  if (!isStdout(path) || !process.stdout.isTTY || !/^(?:parquet|xlsx)$/.test(format)) return;
  throw usageError('That format is not text, so a terminal cannot show it. Name a file with -o.');
}

/** Writes a table in the format of the path's extension, or else in the one that it was read from. */
export async function writeTableOutput(
  path: string | undefined,
  table: Table,
  { threads, onProgress }: Pick<WriteOptions, 'threads' | 'onProgress'> = {},
): Promise<void> {
  checkShowable(path, table.source?.format);
  await writeOutput(path, await serializeTable(table, path ?? '', { threads, onProgress }));
}

/** Prints the result of `--json`. */
export function printJson(result: unknown): void {
  const plain = (_: string, value: unknown): unknown => {
    if (value instanceof Map) return Object.fromEntries(value);
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  };
  process.stdout.write(`${JSON.stringify(result, plain, 2)}\n`);
}
