import { show, SmotekitError, type Warning } from '../../../core/errors.js';
import { readsAsNumber } from '../../../table/number-styles.js';
import { isMissingWord } from '../../../table/typed-cells.js';
import type { ReadOptions } from '../../format.js';
import type { SheetCell } from './workbook.js';

/** Where the table lies in a sheet. Positions count from 0. */
export interface SheetLayout {
  /** The table's first row: its header, if it has one. */
  top: number;
  hasHeader: boolean;
  /** The rows of data, without blank ones. */
  rows: number[];
  /** The columns that have any cell in the table. */
  columns: number[];
  warnings: Warning[];
}

/** No more rows than this are taken for titles. */
const MAX_TITLE_ROWS = 20;

const isFilled = (cell: SheetCell | undefined): boolean =>
  typeof cell === 'string' ? cell.trim() !== '' : cell !== null && cell !== undefined;
const isWord = (cell: SheetCell): boolean =>
  typeof cell === 'string' && !isMissingWord(cell) && !readsAsNumber(cell.trim());
const widthOf = (row: SheetCell[]): number => row.reduce((count: number, cell) => count + Number(isFilled(cell)), 0);

/** Finds the table below any titles, and whether its first row holds names. */
export function findLayout(sheet: SheetCell[][], { skip, header }: ReadOptions): SheetLayout {
  const filled = [...sheet.keys()].filter((row) => row >= (skip ?? 0) && sheet[row].some(isFilled));
  if (filled.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The sheet has no cells to read.');
  const titles = skip === undefined ? countTitles(filled.map((row) => sheet[row])) : 0;
  const rows = filled.slice(titles);
  const [top] = rows;
  const columns = [...sheet[top].keys()].filter((column) => rows.some((row) => isFilled(sheet[row][column])));

  const warnings: Warning[] = [];
  if (titles > 0) {
    const message = `The table is taken to start in row ${top + 1}, below ${show(sheet[filled[0]].find(isFilled))}. If not, give --skip.`;
    warnings.push({ code: 'LINES_SKIPPED', message });
  }
  const hasHeader =
    header ??
    findHeader(
      columns.map((column) => rows.map((row) => sheet[row][column])),
      top,
      warnings,
    );
  return { top, hasHeader, rows: rows.slice(Number(hasHeader)), columns, warnings };
}

function countTitles(rows: SheetCell[][]): number {
  const widths = rows.map(widthOf);
  const widest = widths.reduce((most, width) => Math.max(most, width));
  const first = widths.findIndex((width) => width * 2 > widest);
  if (first > MAX_TITLE_ROWS) return 0;
  // Narrow rows above names are titles. Above data, they may be data with missing values, unless they are one text each.
  const isNames = rows[first].filter(isWord).length * 2 > widths[first];
  const narrow = rows.slice(0, first);
  if (narrow.every((row) => typeof row.find(isFilled) === 'string') && isNames) return first;
  return narrow.findIndex((row) => widthOf(row) > 1 || !row.some(isWord)) < 0 ? first : 0;
}

function findHeader(columns: SheetCell[][], top: number, warnings: Warning[]): boolean {
  const firsts = columns.map(([first]) => first);
  const namesNumbers = ([first, ...rest]: SheetCell[]): boolean =>
    isWord(first) && rest.some(isFilled) && rest.filter(isWord).length * 2 < widthOf(rest);
  // pandas numbers the columns of a frame that has no names.
  const isNumbering = firsts.length > 2 && firsts.filter(isFilled).every((cell, position) => cell === position);
  if (isNumbering || (firsts.filter(isFilled).every(isWord) && columns.some(namesNumbers))) return true;

  const recurs = columns.some(([first, ...rest]) => isWord(first) && rest.includes(first));
  const hasHeader = !recurs && (columns.some(namesNumbers) || firsts.filter(isFilled).every(isWord));
  const message = hasHeader
    ? `Row ${top + 1} is taken for the names of the columns. If it is data, give --no-header.`
    : `Row ${top + 1} is taken for data. If it holds the names of the columns, give --header.`;
  warnings.push({ code: 'HEADER_ASSUMED', message });
  return hasHeader;
}
