import { show, type Warning } from '../../../core/errors.js';
import { uniqueNames } from '../../../table/columns.js';
import { readsAsNumber } from '../../../table/number-styles.js';
import { cellText, type Column, type Table, type TableCell } from '../../../table/table.js';
import { looseColumn } from '../../../table/typed-cells.js';
import type { ReadOptions } from '../../format.js';
import { asDamage } from '../refusals.js';
import { dateText } from './dates.js';
import { findLayout } from './layout.js';
import { paddedWidth } from './number-formats.js';
import { readSheet, type SheetCell } from './workbook.js';

/** What a table keeps of a workbook. */
export interface XlsxSource {
  sheet: string;
  /** The rows above the table. */
  above: SheetCell[][];
  /** The header as it was written, if there was one, and the names of its columns. */
  header?: SheetCell[];
  names: string[];
  /** The columns' number formats. */
  formats: (string | undefined)[];
}

/** Reads one sheet of a workbook. */
export async function readXlsx(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  const sheet = await readSheet(bytes, options.sheet).catch((error: unknown) => {
    throw asDamage(error, 'xlsx');
  });
  const { top, hasHeader, rows, columns: positions, warnings } = findLayout(sheet.rows, options);
  const header = hasHeader ? positions.map((position) => sheet.rows[top][position]) : undefined;
  const names = uniqueNames(positions.map((_, c) => cellText(tableCell(header?.[c])).trim()));
  const formats = positions.map((position) => sheet.formats[position]);
  const columns = positions.map((position, c) => {
    const cells = rows.map((row) => sheet.rows[row][position]);
    const kind = cells.some((cell) => cell instanceof Date) ? 'date' : undefined;
    const width = paddedWidth(formats[c]);
    // A postal code is often a number whose leading zeros are in its format.
    const shown = (cell: SheetCell): TableCell =>
      width > 0 && typeof cell === 'number' && /^\d+$/.test(String(cell))
        ? String(cell).padStart(width, '0')
        : tableCell(cell);
    return looseColumn(names[c], cells.map(shown), options, { kind, handTyped: true });
  });
  const meta: XlsxSource = { sheet: sheet.name, above: sheet.rows.slice(0, top), header, names, formats };
  return {
    rows: rows.length,
    columns,
    warnings: [...sheet.warnings, ...warnings, ...columns.flatMap(numbersAsText)],
    source: {
      format: 'xlsx',
      meta,
      dialect: { sheet: sheet.name, header: hasHeader, skip: top },
      locate: (row) => `row ${rows[row] + 1}`,
    },
  };
}

function tableCell(cell: SheetCell | undefined): TableCell {
  return cell instanceof Date ? dateText(cell) : (cell ?? null);
}

/** Text such as `1,250` is one number or another by the decimal mark, which a sheet does not record. */
function numbersAsText(column: Column): Warning[] {
  if (column.type === 'number') return [];
  const cells: TableCell[] = column.type === 'text' ? column.categories : column.values;
  const texts = cells.filter((cell) => typeof cell === 'string');
  const styled = texts.every(readsAsNumber) ? texts.find((text) => /\D/.test(text)) : undefined;
  if (styled === undefined) return [];
  const message = `Column ${show(column.name)} holds numbers as text, such as ${show(styled)}. To read them as numbers, give --decimal.`;
  return [{ code: 'NUMBERS_AS_TEXT', message }];
}
