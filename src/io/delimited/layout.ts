// Finds how a file is laid out from its first rows: delimiter, lines above the table, header.
import { SmotekitError, type Warning } from '../../core/errors.js';
import { missingSpellings } from '../../table/missing-values.js';
import { readsAsNumber } from '../../table/number-styles.js';
import type { ReadOptions } from '../format.js';
import { afterLineEnd, decodeSpan, endOfLine, lineAt } from './bytes.js';
import type { Syntax } from './cells.js';
import { delimiterByte, detectDelimiter } from './delimiter.js';
import { detectHeader, weighRow } from './header.js';
import { checkSample, type SampleRow, sampleRows, usualWidth } from './sample.js';

/** Where the table is in a file, and how its rows split. */
export interface Layout extends Syntax {
  newline: string;
  /** The number of cells in a row. */
  width: number;
  /** The names as written, or undefined if there is no header. */
  names?: string[];
  /** The start of the header, or else of the first row. */
  tableStart: number;
  /** The position after the header's line, or else the start of the first row. */
  bodyStart: number;
}

/** The delimiters that extensions stand for. */
export const EXTENSION_DELIMITERS: Readonly<Record<string, string | undefined>> = { tsv: '\t', tab: '\t', psv: '|' };

/** Titles are looked for in so many rows. */
const MAX_TITLE_ROWS = 30;

const filledCells = ({ cells }: SampleRow): number => cells.filter((cell) => cell !== '').length;
const usedWidth = ({ cells }: SampleRow): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** Whether a row cannot be data: it has no number, and leaves most of the table's width empty. */
function isTitle(row: SampleRow, width: number): boolean {
  const sparse = row.cells.length < width ? 2 * filledCells(row) <= width : usedWidth(row) === 1 && width > 2;
  return sparse && !row.cells.some(readsAsNumber);
}

/** The number of rows above the table. A row that may be damaged data is never among them. */
function countTitleRows(rows: SampleRow[], width: number, gaps: ReadonlySet<string>): number {
  const namesColumns = (at: number): boolean => {
    const { words, numbers } = weighRow(rows[at], rows.slice(at + 1), gaps);
    return rows[at].cells.length >= width - 1 && words > numbers.length;
  };
  let top = rows.findIndex((row) => !row.commented);
  if (top < 0) return 0;
  // Data may start with a comment's mark too, as #1 and #ff0000 do.
  const isData = (row: SampleRow, at: number): boolean =>
    row.cells.length === width && row.cells.some(readsAsNumber) && weighRow(row, rows.slice(at + 1), gaps).words === 0;
  const marked = rows.slice(0, Math.min(top, MAX_TITLE_ROWS)).findIndex(isData);
  if (marked >= 0) return marked > 0 && rows[marked - 1].cells.length === width ? marked - 1 : marked;

  // Whatever stands above a fuller row of names is a title.
  let fullest = 0;
  for (let at = top; at < Math.min(rows.length - 1, top + MAX_TITLE_ROWS); at++) {
    const { length } = rows[at].cells;
    if (filledCells(rows[at]) > fullest && length <= width && namesColumns(at)) {
      if (!isTitle(rows[at], width) && 2 * filledCells(rows[at]) > width && length === width) return at;
    }
    if (length === width) fullest = Math.max(fullest, filledCells(rows[at]));
    if (2 * fullest > width) break;
  }
  while (top < rows.length - 1 && (rows[top].commented || isTitle(rows[top], width))) top++;
  // NumPy writes its header as a comment.
  const above = rows[top - 1];
  const isCommentedHeader = above?.commented && above.cells.length === width && width > 1 && namesColumns(top - 1);
  return isCommentedHeader ? top - 1 : top;
}

/** The position after the lines to skip and Excel's `sep=` line, and the delimiter that the latter names. */
function readPrologue(bytes: Uint8Array, skip: number): { from: number; declared?: string } {
  let from = 0;
  for (let line = 0; line < skip && from < bytes.length; line++) from = afterLineEnd(bytes, endOfLine(bytes, from));
  const end = endOfLine(bytes.subarray(0, 1000), 0);
  const declared = /^"?sep=([\t -!#-~])"?[\s,;]*$/i.exec(decodeSpan(bytes, 0, end))?.[1];
  return { from: declared ? Math.max(from, afterLineEnd(bytes, end)) : from, declared };
}

/** Finds what `options` leave open about a file's layout. Where `bytes` are its first lines alone, `later` has the rest. */
export function detectLayout(
  bytes: Uint8Array,
  options: ReadOptions,
  warnings: Warning[],
  later?: () => Iterable<Uint8Array>,
): Layout {
  const { from, declared } = readPrologue(bytes, options.skip ?? 0);
  const quotes = options.quotes ?? true;
  const stated = options.delimiter ?? declared;
  const usual = EXTENSION_DELIMITERS[options.format ?? '']?.charCodeAt(0);
  const delimiter = stated === undefined ? detectDelimiter(bytes, from, quotes, usual) : delimiterByte(stated);
  const sample = sampleRows(bytes, from, { delimiter, quotes });
  checkSample(bytes, sample, { delimiter, quotes });
  if (sample.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no rows from line 1 on.');

  const gaps = missingSpellings(options.na);
  let width = usualWidth(sample);
  const titles = sample.slice(0, options.skip === undefined ? countTitleRows(sample, width, gaps) : 0);
  const [first, ...below] = sample.slice(titles.length);
  if (titles.some((row) => !row.commented)) {
    const message = `The table is taken to start at line ${lineAt(bytes, first.start)}, below a title.`;
    warnings.push({ code: 'LINES_SKIPPED', message: `${message} If that is wrong, give --skip.` });
  }

  const endsEmpty = below.every((row) => usedWidth(row) < width);
  // R writes no name for its column of row names.
  const lacksFirstName = first.cells.length === width - 1 && !endsEmpty && !first.cells.some(readsAsNumber);
  const cells = lacksFirstName ? ['', ...first.cells] : first.cells;
  const header = options.header ?? detectHeader(bytes, [{ ...first, cells }, ...below], gaps, later);
  if (header === undefined) {
    const message = `The row at line ${lineAt(bytes, first.start)} is taken as column names, though it could be data.`;
    warnings.push({ code: 'HEADER_ASSUMED', message: `${message} Settle it with --header or --no-header.` });
  }
  if (header !== false) width = Math.max(usedWidth({ ...first, cells }), Math.min(width, cells.length));
  if (first.commented) cells[0] = cells[0].replace(/^#\s+(?!of )/, '');

  const bodyStart = afterLineEnd(bytes, first.end);
  return {
    delimiter,
    quotes,
    newline: decodeSpan(bytes, first.end, bodyStart) || '\n',
    width,
    names: header === false ? undefined : cells,
    tableStart: first.start,
    bodyStart: header === false ? first.start : bodyStart,
  };
}
