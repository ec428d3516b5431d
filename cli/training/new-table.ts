// A file of new rows is often too small to show its own form, so what the model knows of its columns helps to read it.
import { statSync } from 'node:fs';
import { SmotekitError } from '../../src/core/errors.js';
import type { Label } from '../../src/core/types.js';
import { parseTable } from '../../src/io/codec.js';
import type { ReadOptions } from '../../src/io/format.js';
import { collectBytes, decompress, readBytes } from '../../src/io/read-file.js';
import type { StoredTable } from '../../src/store/model-file.js';
import { matchColumn } from '../../src/table/columns.js';
import { levelsOf } from '../../src/table/levels.js';
import type { Table } from '../../src/table/table.js';
import { labelKey } from '../../src/table/target.js';
import { loadTable } from '../input.js';
import { areUnnamed } from './new-rows.js';

type Read = (changes: ReadOptions) => Promise<Table>;

/** A way to read the file several times. A pipe gives its bytes only once, so they are kept. */
async function rereadable(path: string, flags: ReadOptions): Promise<Read> {
  const isPipe = path === '-' ? !process.stdin.isTTY : statSync(path, { throwIfNoEntry: false })?.isFile() === false;
  if (!isPipe) return (changes) => loadTable(path, { ...flags, ...changes });
  const bytes = await decompress(await (path === '-' ? collectBytes(process.stdin, 'The data') : readBytes(path)));
  return (changes) => parseTable(bytes, path, { ...flags, ...changes });
}

async function tryReading(reading: Promise<Table>): Promise<Table | SmotekitError> {
  return reading.catch((error: unknown) => (error instanceof SmotekitError ? error : Promise.reject(error)));
}

const hasFeatures = (table: Table, { features }: StoredTable): boolean =>
  features.every(({ name }) => matchColumn(table, name) >= 0);

/** Whether a table with no header has the columns of training, and was not cut out of texts at their commas or spaces. */
function hasTrainingLayout(
  { columns, rows }: Table,
  { names, target }: StoredTable,
  classes: readonly Label[],
): boolean {
  if (columns.length !== names.length || !names.includes(target!))
    return columns.length === Math.max(1, names.length - 1);
  const known = new Set(classes.map(labelKey));
  const { values, counts } = levelsOf(columns[names.indexOf(target!)]);
  return 2 * counts.reduce((sum, count, code) => sum + (known.has(labelKey(values[code])) ? 0 : count), 0) <= rows;
}

/** Reads the rows to predict on. Flags that are given always hold. */
export async function loadNewTable(
  path: string,
  flags: ReadOptions,
  stored: StoredTable,
  classes: readonly Label[],
): Promise<Table> {
  const read = await rereadable(path, { ...flags, na: [...(stored.na ?? []), ...(flags.na ?? [])] });
  const isNamed = !areUnnamed(stored.names);
  // With no column of numbers, nothing in a file shows whether it has a header: expect what training had.
  const hasNumbers = stored.features.some(({ role = 'numeric' }) => role === 'numeric');
  const header = flags.header ?? (hasNumbers ? undefined : isNamed);
  const isLoneText = stored.features.length === 1 && stored.features[0].role === 'text';
  const fits = (table: Table | SmotekitError): table is Table => {
    if (table instanceof SmotekitError) return false;
    if (isNamed && header !== false) return hasFeatures(table, stored);
    return (
      !isLoneText ||
      table.source?.dialect?.delimiter === undefined ||
      header === true ||
      hasTrainingLayout(table, stored, classes)
    );
  };

  const found = await tryReading(read({ header }));
  if (fits(found)) return found;
  const others: ReadOptions[] = [];
  // Names that look like numbers, such as years, pass for data.
  if (isNamed && header === undefined) others.push({ header: true });
  if (isLoneText && flags.delimiter === undefined) others.push({ header, delimiter: '\t', skip: flags.skip ?? 0 });
  for (const changes of others) {
    const table = await tryReading(read(changes));
    if (fits(table)) return table;
  }
  if (found instanceof SmotekitError) throw found;
  return found;
}
