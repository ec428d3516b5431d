// Tables to and from bytes, on any host.
import { SmotekitError } from '../core/errors.js';
import { checkColumnCount } from '../table/limits.js';
import type { Table } from '../table/table.js';
import { peekText } from './delimited/encoding.js';
import { type Chunks, extensionOf, type ReadOptions, type WriteOptions } from './format.js';
import { checkOutputName, isKnownFormat, loadFormat } from './formats/registry.js';

/** The format that the first bytes give away, for data whose name does not. */
function sniffFormat(bytes: Uint8Array): string {
  const start = new TextDecoder().decode(bytes.slice(0, 8));
  if (start.startsWith('PAR1') && !/^PAR1[ -~]/.test(start)) return 'parquet';
  if (start.startsWith('PK\u0003\u0004')) return 'xlsx';
  const text = peekText(new Uint8Array(bytes.subarray(0, 1 << 16)));
  const firstLine = text.split(/[\r\n]/).find((line) => /^\s*[^%\s]/.test(line)) ?? '';
  if (/^\s*@relation\b/i.test(firstLine)) return 'arff';
  // An array of objects is not JSON Lines, but that reader is the one that says so.
  return /^\s*\{\s*"/.test(firstLine) || /^\s*(?:\[\s*)?\{\s*"/.test(text) ? 'jsonl' : 'txt';
}

/** The format to read a file in, from its name and its first 64 KiB. */
export function inputFormat(start: Uint8Array, name: string, options: ReadOptions): string {
  if (start.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The file is empty.');
  const format = options.format?.toLowerCase() ?? extensionOf(name);
  if (options.format || (isKnownFormat(format) && format !== 'dat')) return format;
  // Many programs save delimited text as .dat, which is also KEEL's extension.
  const sniffed = sniffFormat(start);
  return format === 'dat' && sniffed === 'arff' ? format : sniffed;
}

/** Reads a table from the uncompressed bytes of a file. `name` is used for its extension alone. */
export async function parseTable(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<Table> {
  const format = inputFormat(bytes, name, options);
  const table = await (await loadFormat(format)).read(bytes, { ...options, format });
  checkColumnCount(table.columns.length);
  if (options.na && table.source) table.source.na = options.na;
  return table;
}

/** The format of `name`'s extension, or else the one that the table was read from. */
export function outputFormat(name: string, readFrom = 'csv'): string {
  checkOutputName(name);
  const extension = extensionOf(name);
  const staysDelimited = extension === 'dat' && readFrom === 'txt';
  return isKnownFormat(extension) && !staysDelimited ? extension : readFrom;
}

/** The bytes of a table, in the format that the options or else `outputFormat` give. */
export async function serializeTable(table: Table, name: string, options: WriteOptions = {}): Promise<Chunks> {
  const format = options.format?.toLowerCase() ?? outputFormat(name, table.source?.format);
  const written = await (await loadFormat(format)).write(table, { ...options, format });
  return written instanceof Uint8Array ? [written] : written;
}
