// Arrays of objects and Arrow tables to a table, and a resampled table back to objects.
import { hasMethods } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import { isLabel } from '../core/labels.js';
import { foldColumnName, uniqueNames } from './columns.js';
import { checkColumnCount } from './limits.js';
import { roundTo } from './precision.js';
import { cellAt, type Column, type Recipe, type Table, type TableCell, type TableSource } from './table.js';
import { looseColumn } from './typed-cells.js';

export type AnyRecord = Record<string, unknown>;

function toCell(value: unknown): TableCell {
  if (value === undefined || Number.isNaN(value)) return null;
  // Arrow and SQL drivers give every 64-bit integer as a bigint, counts and amounts too.
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  return typeof value === 'function' || typeof value === 'symbol' ? Object(value) : (value as TableCell);
}

/** The rows of a table that a program holds: an array of objects, a table from `readTable`, or an Arrow table. */
export type TableData<Row extends object = AnyRecord> = Iterable<Row> | Table;

export const isTable = (data: unknown): data is Table =>
  Array.isArray(Object(data).columns) && typeof Object(data).rows === 'number';

export const isIterable = (data: unknown): data is Iterable<unknown> =>
  typeof data === 'object' && typeof Object(data)[Symbol.iterator] === 'function';

/** What we read of a table of apache-arrow or flechette. */
interface ArrowTable {
  numRows: number;
  schema: { fields: { name: string; type: { typeId: number; scale?: number } }[] };
  getChildAt(position: number): Iterable<unknown>;
}

/** Numbers of the Arrow format's `Type`. */
const [ARROW_DECIMAL, ARROW_DATE, ARROW_TIMESTAMP] = [7, 8, 10];

/** Arrow's libraries give dates as milliseconds, which would pass for measurements, and decimals as unscaled integers. */
function arrowRecords(table: ArrowTable): AnyRecord[] {
  const { fields } = table.schema;
  const names = uniqueNames(fields.map(({ name }) => name));
  const columns = fields.map(({ type: { typeId, scale = 0 } }, j) =>
    Array.from(table.getChildAt(j), (cell) => {
      if (cell == null) return null;
      if (typeof cell === 'number') return typeId === ARROW_DATE || typeId === ARROW_TIMESTAMP ? new Date(cell) : cell;
      return typeId === ARROW_DECIMAL ? Number(`${String(cell)}e${-scale}`) : cell;
    }),
  );
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(names.map((name, j) => [name, columns[j][row]])),
  );
}

/** The records of anything but a `Table`. `caller` is for the message. */
export function listRecords(data: unknown, caller: string): AnyRecord[] {
  if (Array.isArray(data)) return data;
  if (hasMethods(data, 'getChildAt') && Array.isArray(Object(data).schema?.fields))
    return arrowRecords(data as ArrowTable);
  if (isIterable(data)) return Array.from(data) as AnyRecord[];
  let remedy =
    typeof data === 'string' ? 'Read a file with readTable from smotekit/io.' : 'Put a single record in an array.';
  if (hasMethods(data, 'then')) remedy = 'It is a promise: await it first.';
  throw new SmotekitError(
    'INVALID_RECORDS',
    `${caller} takes an array of objects, a table or an Arrow table, not ${show(data)}. ${remedy}`,
  );
}

/** The fields of a form, a query string or a `Map` count as a record's keys. */
function asRecord(given: unknown, row: number): AnyRecord {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    const message = `rows[${row}] is ${show(given)}, but each row must be an object. For arrays, use a sampler or a model directly.`;
    throw new SmotekitError('INVALID_RECORDS', message);
  }
  return hasMethods(given, 'entries', 'get')
    ? Object.fromEntries((given as Map<string, unknown>).entries())
    : (given as AnyRecord);
}

/** The cells of each key that any record has, in the order in which the keys first appear. */
function cellsByKey(
  records: readonly object[],
  keyFor = (key: string, _record: AnyRecord) => key,
): Map<string, TableCell[]> {
  const columns = new Map<string, TableCell[]>();
  for (let row = 0; row < records.length; row++) {
    const record = asRecord(records[row], row);
    for (const own of Object.keys(record)) {
      const key = keyFor(own, record);
      let cells = columns.get(key);
      if (!cells) checkColumnCount(columns.set(key, (cells = Array<TableCell>(records.length).fill(null))).size);
      cells[row] = toCell(record[own]);
    }
  }
  return columns;
}

const recordSource = (): TableSource => ({ format: 'records', locate: (row) => `rows[${row}]` });

/** A column for each key. `missingNumbers` are the numbers that stand for a missing value, as they do in a text file. */
export function readRecords(
  records: readonly object[],
  na?: readonly string[],
  missingNumbers: readonly number[] = [],
): { table: Table; keys: string[] } {
  const found = cellsByKey(records);
  const keys = [...found.keys()];
  const names = uniqueNames(keys);
  const lists = [...found.values()].map((cells) =>
    missingNumbers.length > 0 ? cells.map((cell) => (missingNumbers.includes(cell as number) ? null : cell)) : cells,
  );
  // A CSV parser leaves every cell as text, and then its numbers and missing values are read as in a file.
  const handTyped = lists.every((cells) => cells.every((cell) => cell === null || typeof cell === 'string'));
  const columns = lists.map((cells, j) => looseColumn(names[j], cells, { na }, { handTyped }));
  return { table: { rows: records.length, columns, source: { ...recordSource(), na } }, keys };
}

/** A database driver's decimal is an object that knows its digits. */
function unwrap(cell: TableCell): TableCell {
  if (typeof cell !== 'object') return cell;
  const plain = hasMethods(cell, 'toJSON') && !(cell instanceof Date) ? Object(cell).toJSON() : cell;
  return isLabel(plain) ? plain : cell;
}

/**
 * Records as columns of untyped cells, for a schema to read. Records from several sources may spell a key in several
 * ways, and those make one column, unless they are different `names` or one record has both.
 */
export function untypedTable(records: readonly object[], names: readonly string[]): Table {
  const spellingOf = new Map<string, string>();
  const firstSpelling = new Map<string, string>();
  const keyFor = (key: string, record: AnyRecord): string => {
    if (!spellingOf.has(key)) {
      const first = firstSpelling.get(foldColumnName(key)) ?? key;
      firstSpelling.set(foldColumnName(key), first);
      spellingOf.set(key, names.includes(key) && names.includes(first) ? key : first);
    }
    const first = spellingOf.get(key)!;
    return first !== key && Object.hasOwn(record, first) ? key : first;
  };
  const columns: Column[] = [];
  const add = (key: string, values: TableCell[]): number =>
    columns.push({ name: key || `column${columns.length + 1}`, type: 'cell', values });
  if (records.length === 1) {
    const record = asRecord(records[0], 0);
    for (const key of Object.keys(record)) add(key, [unwrap(toCell(record[key]))]);
  } else {
    for (const [key, cells] of cellsByKey(records, keyFor)) add(key, cells.map(unwrap));
  }
  return { rows: records.length, columns, source: recordSource() };
}

/** A table's rows as objects. */
export function tableRecords({ rows, columns }: Table): AnyRecord[] {
  return Array.from({ length: rows }, (_, row) =>
    Object.fromEntries(columns.map((column) => [column.name, cellAt(column, row)])),
  );
}

/** A new number in the type of the cell that it replaces. */
function inTypeOf(cell: unknown, value: number): unknown {
  if (typeof cell === 'bigint') return BigInt(Math.round(value));
  return typeof cell === 'string' ? String(value) : value;
}

/** The records that a recipe describes, each a new object. */
export function buildRecords(records: readonly AnyRecord[], keys: readonly string[], recipe: Recipe): AnyRecord[] {
  const { kept, bases, edits, readEdits, added } = recipe;
  const values = new Float64Array(edits.length);
  const made = Array.from(bases, (base, i) => {
    const record = { ...asRecord(records[base], base) };
    readEdits(i, values, 0);
    edits.forEach((edit, e) => {
      const [key, value] = [keys[edit.column], values[e]];
      if (Number.isNaN(value)) return;
      if (edit.kind === 'category') {
        // The base may lack the key, and assigning to a missing "__proto__" would not add it.
        const cell = {
          value: asRecord(records[edit.donors[value]], 0)[key],
          enumerable: true,
          writable: true,
          configurable: true,
        };
        Object.defineProperty(record, key, cell);
      } else if (Object.hasOwn(record, key)) {
        const precision = edit.kind === 'number' && edit.precision;
        record[key] = edit.kind === 'gap' ? null : inTypeOf(record[key], precision ? roundTo(value, precision) : value);
      }
    });
    return record;
  });
  const all = Array.from(kept, (row) => ({ ...asRecord(records[row], row) })).concat(made);
  for (const column of added) all.forEach((record, row) => (record[column.name] = cellAt(column, row)));
  return all;
}
