import type { SchemaTree } from 'hyparquet';
import { show, SmotekitError } from '../../../core/errors.js';
import { originalCell } from '../../../table/declared.js';
import { FEW_CATEGORIES } from '../../../table/parts.js';
import { cellAt, cellText, type Column, type Table, type TableCell } from '../../../table/table.js';
import { type ColumnValues, RowGroupWriter } from './group-writer.js';
import { columnCodec } from './nested.js';
import { layoutOf } from './schema.js';
import { isText } from './values.js';

/** Fixed, so that the bytes of a file depend on its rows alone. */
export const ROW_GROUP_ROWS = 1 << 17;

/** Rows `start` to `end` of a table. */
interface Run {
  part: Table;
  start: number;
  end: number;
}

/** The rows of each row group, and their number. */
function* groupsOf(parts: Iterable<Table>): Iterable<[Run[], number]> {
  let runs: Run[] = [];
  let rows = 0;
  for (const part of parts) {
    for (let start = 0, end; start < part.rows; start = end) {
      end = Math.min(part.rows, start + ROW_GROUP_ROWS - rows);
      runs.push({ part, start, end });
      if ((rows += end - start) < ROW_GROUP_ROWS) continue;
      yield [runs, rows];
      [runs, rows] = [[], 0];
    }
  }
  if (rows > 0) yield [runs, rows];
}

function cellsOf(runs: Run[], c: number): TableCell[] {
  const cells: TableCell[] = [];
  for (const { part, start, end } of runs) {
    const column = part.columns[c];
    const isOwn = part.source?.format === 'parquet';
    for (let row = start; row < end; row++) cells.push(isOwn ? originalCell(part, column, row) : cellAt(column, row));
  }
  return cells;
}

/**
 * Writes Snappy-compressed Parquet, a row group at a time. If the table's rows are not in memory, `parts` has them as
 * tables of the same columns, and is walked twice: the schema depends on all cells.
 */
export function* writeParquet(table: Table, parts: Iterable<Table> = [table]): Iterable<Uint8Array> {
  const { schema, columns, keyValues } = layoutOf(table, parts);
  const writer = new RowGroupWriter(schema, keyValues);
  let firstRow = 0;
  for (const [runs, rows] of groupsOf(parts)) {
    yield writer.group(rows, (c) => storedValues(cellsOf(runs, c), table.columns[c], columns[c], firstRow));
    firstRow += rows;
  }
  yield writer.finish();
}

/** Cells of a column, as the type of `node` stores them. */
function storedValues(cells: TableCell[], column: Column, node: SchemaTree, firstRow: number): ColumnValues {
  const codec = columnCodec(node);
  if (
    column.type === 'text' &&
    isText(node.element) &&
    (column.declared || column.categories.length <= FEW_CATEGORIES)
  ) {
    const positions = new Map(column.categories.map((category, code) => [category as TableCell, code]));
    const rows = cells.map((cell) => {
      // A word that was read as a missing value is not among the categories.
      if (cell !== null && !positions.has(cell)) positions.set(cell, positions.size);
      return positions.get(cell) ?? null;
    });
    if (positions.size > 0) return { rows, dictionary: [...positions.keys()] };
  }
  const rows = cells.map((cell, i) => {
    if (cell === null) return null;
    const stored =
      typeof cell === 'number' && codec.fromNumber ? codec.fromNumber(cell) : codec.fromText(cellText(cell));
    if (stored !== null) return stored;
    throw new SmotekitError(
      'VALUE_DOES_NOT_FIT',
      `Row ${firstRow + i + 1} of ${show(column.name)} holds ${show(cell)}, which the column's Parquet type cannot hold. ` +
        'Write another format, or widen the type in the input.',
    );
  });
  return { rows };
}
