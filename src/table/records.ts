// Arrays of objects to a table, and a resampled table back to objects.
import { show, SmotekitError } from '../core/errors.js';
import { uniqueNames } from './columns.js';
import { checkColumnCount } from './limits.js';
import { roundTo } from './precision.js';
import type { Recipe, Table, TableCell } from './table.js';
import { looseColumn } from './typed-cells.js';

export type AnyRecord = Record<string, unknown>;

function toCell(value: unknown): TableCell {
  if (value === undefined || Number.isNaN(value)) return null;
  // Arrow and SQL drivers give every 64-bit integer as a bigint, counts and amounts too.
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  return typeof value === 'function' || typeof value === 'symbol' ? Object(value) : (value as TableCell);
}

/** A column for each key that any record has, in the order in which they first appear. */
export function readRecords(records: readonly object[], na?: readonly string[]): { table: Table; keys: string[] } {
  const cellsByKey = new Map<string, TableCell[]>();
  for (let row = 0; row < records.length; row++) {
    const record = records[row] as AnyRecord;
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      const message = `rows[${row}] is ${show(record)}, but each row must be an object. For arrays, use fitResample.`;
      throw new SmotekitError('INVALID_RECORDS', message);
    }
    for (const key of Object.keys(record)) {
      if (!cellsByKey.has(key)) {
        cellsByKey.set(key, Array<TableCell>(records.length).fill(null));
        checkColumnCount(cellsByKey.size);
      }
      cellsByKey.get(key)![row] = toCell(record[key]);
    }
  }
  const keys = [...cellsByKey.keys()];
  const names = uniqueNames(keys);
  const lists = [...cellsByKey.values()];
  // A CSV parser leaves every cell as text, and then its numbers and missing values are read as in a file.
  const handTyped = lists.every((cells) => cells.every((cell) => cell === null || typeof cell === 'string'));
  const columns = lists.map((cells, j) => looseColumn(names[j], cells, { na }, { handTyped }));
  const source = { format: 'records', locate: (row: number) => `rows[${row}]` };
  return { table: { rows: records.length, columns, source }, keys };
}

/** A new number in the type of the cell that it replaces. */
function inTypeOf(cell: unknown, value: number): unknown {
  if (typeof cell === 'bigint') return BigInt(Math.round(value));
  return typeof cell === 'string' ? String(value) : value;
}

/** The records that a recipe describes, each a new object. */
export function buildRecords(records: readonly AnyRecord[], keys: readonly string[], recipe: Recipe): AnyRecord[] {
  const { kept, bases, edits, readEdits } = recipe;
  const values = new Float64Array(edits.length);
  const made = Array.from(bases, (base, i) => {
    const record = { ...records[base] };
    readEdits(i, values, 0);
    edits.forEach((edit, e) => {
      const [key, value] = [keys[edit.column], values[e]];
      if (Number.isNaN(value)) return;
      if (edit.kind === 'category') {
        // The base may lack the key, and assigning to a missing "__proto__" would not add it.
        const cell = { value: records[edit.donors[value]][key], enumerable: true, writable: true, configurable: true };
        Object.defineProperty(record, key, cell);
      } else if (Object.hasOwn(record, key)) {
        const precision = edit.kind === 'number' && edit.precision;
        record[key] = edit.kind === 'gap' ? null : inTypeOf(record[key], precision ? roundTo(value, precision) : value);
      }
    });
    return record;
  });
  return Array.from(kept, (row) => ({ ...records[row] })).concat(made);
}
