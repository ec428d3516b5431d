// The data that a program passes, as a table.
import { invalidOption, show, type Warning } from '../core/errors.js';
import { type Spelling, styledColumns } from '../io/delimited/type-columns.js';
import { textColumn } from '../table/columns.js';
import { missingSpellings, numbersAmong } from '../table/missing-values.js';
import { isPlainNumber, readsAsNumber } from '../table/number-styles.js';
import {
  type AnyRecord,
  cellsByKey,
  isAllText,
  isTable,
  listRecords,
  recordTable,
  toPlainCell,
} from '../table/records.js';
import { checkColumnLengths, type Column, locateRow, type Table, type TableCell } from '../table/table.js';
import type { TableOptions } from './options.js';
import type { TableInput } from './task.js';

/** A table that was read already cannot be typed again, so it must hold none of the spellings. */
function withSpellings(table: Table, na: readonly string[] | undefined): Table {
  if (!na) return table;
  for (const column of table.columns) {
    const cells: readonly unknown[] = column.type === 'text' ? column.categories : (column.values as unknown[]);
    const left = na.find((word) =>
      cells.includes(column.type === 'number' ? (numbersAmong([word])[0] ?? Infinity) : word),
    );
    if (left === undefined) continue;
    throw invalidOption(`Column ${show(column.name)} was read with ${show(left)} as a value. Give --na to readTable.`);
  }
  return { ...table, source: { format: '', ...table.source, na: [...new Set([...(table.source?.na ?? []), ...na])] } };
}

/** The table, with numbers in place of its columns of text such as `$1,200.50` or `0,5`. `lists` are its cells as given. */
function withStyledNumbers(table: Table, lists: TableCell[][], { na, decimal }: TableOptions): Table {
  const { columns } = table;
  // Where values have types, text is text, as in JSON Lines.
  const isParsedText = lists.every(isAllText);
  const mayBeStyled = (column: Column): boolean => column.type === 'text' && column.categories.every(readsAsNumber);
  if (!decimal && !(isParsedText && columns.some(mayBeStyled))) return table;
  const missing = missingSpellings(na);
  const trimmed = (cell: TableCell): string | null =>
    cell === null || missing.has(String(cell).trim()) ? null : String(cell).trim();
  const texts = lists.map((cells, j) => textColumn(columns[j].name, isAllText(cells) ? cells.map(trimmed) : []));
  const warnings: Warning[] = [];
  const styled = styledColumns(texts, { decimal, warnings }, (row) => locateRow(table, row));
  const chosen = columns.map((column, j) => {
    const hasStyle = texts[j].categories.some((text) => /[^\d+-]/.test(text) && !isPlainNumber(text));
    const hasGroups = (styled[j]?.meta as Spelling | undefined)?.group;
    return ((hasStyle || hasGroups) && styled[j]) || column;
  });
  return { ...table, columns: chosen, warnings };
}

/** A program's table, and the records that it was made of if it was. */
export function readTableData(
  data: unknown,
  options: TableOptions,
  caller: string,
): { table: Table; records?: AnyRecord[]; keys?: string[] } {
  const { na } = options;
  if (isTable(data)) {
    checkColumnLengths(data);
    if (options.decimal) throw invalidOption('This table is read already. Give --decimal to readTable.');
    return { table: withSpellings(data, na) };
  }
  const records = listRecords(data, caller);
  const missingNumbers: unknown[] = numbersAmong(na);
  const cells = cellsByKey(records, (value) => {
    const cell = toPlainCell(value);
    return missingNumbers.includes(cell) ? null : cell;
  });
  const table = withStyledNumbers(recordTable(cells, records.length, na), [...cells.values()], options);
  return { table, records, keys: [...cells.keys()] };
}

export const inputOf = (data: unknown, options: TableOptions, caller: string): TableInput => ({
  read: () => readTableData(data, options, caller).table,
});
