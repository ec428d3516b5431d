import type { Declared } from '../../table/declared.js';
import { storedParts } from '../../table/parts.js';
import type { Column, Table, TableCell } from '../../table/table.js';
import type { BlockTable } from './spilled-column.js';

/** The blocks that hold some of the given rows, which ascend. Those of a block are `rows[from]` up to `rows[to]`. */
export function* blocksWith(
  starts: readonly number[],
  rows: Int32Array,
): Iterable<[block: number, from: number, to: number]> {
  for (let block = 0, from = 0; from < rows.length; block++) {
    let to = from;
    while (to < rows.length && rows[to] < starts[block + 1]) to++;
    if (to > from) yield [block, from, to];
    from = to;
  }
}

/** A column in memory of the given rows, which ascend. It has only the categories and originals that they use. */
export function takeCells(column: Column, rows: Int32Array): Column {
  const parts = storedParts(column);
  const numbers = new Float64Array(column.type === 'number' ? rows.length : 0);
  const codes = new Int32Array(column.type === 'text' ? rows.length : 0);
  const cells: TableCell[] = [];
  const categories: string[] = [];
  const originals: NonNullable<Declared['originals']> = new Map();
  for (const [block, from, to] of blocksWith(parts?.starts ?? [0, Infinity], rows)) {
    const part = parts?.load(block) ?? column;
    const first = parts?.starts[block] ?? 0;
    if (part.type === 'number') for (let i = from; i < to; i++) numbers[i] = part.values[rows[i] - first];
    else if (part.type === 'cell') for (let i = from; i < to; i++) cells.push(part.values[rows[i] - first]);
    else {
      // A category of several blocks is listed once for each.
      const newCodes = new Int32Array(part.categories.length);
      for (let i = from; i < to; i++) {
        const code = part.codes[rows[i] - first];
        codes[i] = code < 0 ? -1 : (newCodes[code] ||= categories.push(part.categories[code])) - 1;
      }
    }
    const own = (part.meta as Declared | undefined)?.originals;
    for (let i = from; own && i < to; i++) if (own.has(rows[i] - first)) originals.set(i, own.get(rows[i] - first)!);
  }
  const given = column.meta as Declared | undefined;
  const meta = originals.size > 0 || given?.originals ? { ...given, originals } : given;
  const head = { name: column.name, meta };
  if (column.type === 'text') return { ...head, type: 'text', codes, categories, declared: column.declared };
  return column.type === 'cell'
    ? { ...head, type: 'cell', values: cells }
    : { ...head, type: 'number', values: numbers };
}

/** A table in memory of the given rows, which ascend. Its columns are read when they are first asked for. */
export function takeTable({ table, metaOf }: BlockTable, rows: Int32Array): Table {
  let columns: Column[] | undefined;
  return {
    rows: rows.length,
    get columns() {
      return (columns ??= table.columns.map((column) => takeCells(column, rows)));
    },
    source: { ...table.source!, meta: metaOf(rows), locate: undefined },
  };
}
