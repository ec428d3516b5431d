import { checkColumnCount, LIMITS } from '../../table/limits.js';
import { afterLineEnd, Byte, endOfLine, lineAt } from './bytes.js';
import { CellReader, type Syntax } from './cells.js';
import { checkCellSizes } from './records.js';

/** One of the first records of a file, as text. */
export interface SampleRow {
  start: number;
  end: number;
  cells: string[];
  /** Whether its quotes did not pair up, so that it was split with quotes as text. */
  faulty: boolean;
  /** Whether it starts as comment lines do. */
  commented: boolean;
}

const SAMPLE_ROWS = 100;
const MIN_ROWS = 4;
const SAMPLE_BYTES = 1 << 15;
/** However many comment lines there are, the sample ends here. */
const MAX_LINES = 10_000;

/** The first records that are not blank. They decide a file's layout, but never a column's type. */
export function sampleRows(bytes: Uint8Array, from: number, syntax: Syntax): SampleRow[] {
  // A quote that never closes must not send each record's search to the end of a large file.
  const head = bytes.subarray(0, from + 4 * LIMITS.fieldBytes);
  const reader = new CellReader(head, syntax);
  const literal = new CellReader(head, { ...syntax, quotes: false });
  const rows: SampleRow[] = [];
  let [counted, size] = [0, 0];
  for (let start = from; start < head.length && counted < SAMPLE_ROWS && rows.length < MAX_LINES;) {
    const lineEnd = endOfLine(head, start);
    if (lineEnd - start > LIMITS.fieldBytes && rows.length > 0) break;
    let cells = reader.texts(start, LIMITS.columns + 1);
    const { faulty } = reader;
    if (faulty) cells = literal.texts(start, LIMITS.columns + 1);
    const end = faulty || reader.more ? lineEnd : reader.at;
    const commented = /^(?:#(?!N\/?A)|\/\/|%)/.test(cells[0]) && head[start] !== Byte.Quote;
    if (cells.some((cell) => cell !== '')) {
      rows.push({ start, end, cells, faulty, commented });
      if (!commented) [counted, size] = [counted + 1, size + end - start];
    }
    if (size > (counted < 5 * MIN_ROWS ? 32 * SAMPLE_BYTES : SAMPLE_BYTES) && counted >= MIN_ROWS) break;
    start = afterLineEnd(head, end);
  }
  return rows;
}

/** The number of cells that most rows have. Of two that are as common, the larger wins. */
export function usualWidth(rows: readonly SampleRow[]): number {
  const data = rows.some((row) => !row.commented) ? rows.filter((row) => !row.commented) : rows;
  const counts = new Map<number, number>();
  let usual = 0;
  for (const { cells } of data) {
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    const lead = counts.get(cells.length)! - (counts.get(usual) ?? 0);
    if (lead > 0 || (lead === 0 && cells.length > usual)) usual = cells.length;
  }
  return usual;
}

/** Refuses a sample that is beyond the limits, before any memory is set aside for it. */
export function checkSample(bytes: Uint8Array, rows: readonly SampleRow[], syntax: Syntax): void {
  for (const { start, end, cells } of rows) {
    if (cells.length > LIMITS.columns) checkColumnCount(cells.length, `The row at line ${lineAt(bytes, start)}`);
    if (end - start > LIMITS.fieldBytes) checkCellSizes(new CellReader(bytes, syntax), start);
  }
}
