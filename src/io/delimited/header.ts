import { show, SmotekitError } from '../../core/errors.js';
import { readsAsNumber } from '../../table/number-styles.js';
import { decodeSpan, lineAt } from './bytes.js';
import type { SampleRow } from './sample.js';

/** How a row compares with the rows below it. */
export interface Evidence {
  /** Its words that stand above columns of numbers. */
  words: number;
  /** Its numbers that stand above columns of numbers. */
  numbers: string[];
  /** Its cells above columns of repeating text: those seen again there, and those not. */
  repeated: number;
  novel: string[];
}

/** Compares a row with the rows below it. */
export function weighRow({ cells }: SampleRow, below: readonly SampleRow[], gaps: ReadonlySet<string>): Evidence {
  const evidence: Evidence = { words: 0, numbers: [], repeated: 0, novel: [] };
  cells.forEach((cell, j) => {
    if (gaps.has(cell)) return;
    const column = below.map((row) => row.cells[j] ?? '').filter((text) => !gaps.has(text));
    const probe = column.slice(-15);
    if (probe.filter(readsAsNumber).length > 0.7 * probe.length) {
      if (readsAsNumber(cell)) evidence.numbers.push(cell);
      else evidence.words++;
    } else if (column.includes(cell)) evidence.repeated++;
    else if (new Set(column).size <= column.length / 2 && column.length > 0) evidence.novel.push(cell);
  });
  return evidence;
}

/** Whether `text` stands on its own anywhere from a position on. A rare class may be absent from the first rows. */
function occursLater(bytes: Uint8Array, from: number, text: string): boolean {
  const needle = new TextEncoder().encode(text);
  const isEdge = (at: number): boolean =>
    at < 0 || at >= bytes.length || /[\s",;|]/.test(decodeSpan(bytes, at, at + 1));
  for (let at = bytes.indexOf(needle[0], from); at >= 0; at = bytes.indexOf(needle[0], at + 1)) {
    if (needle.every((byte, i) => bytes[at + i] === byte) && isEdge(at - 1) && isEdge(at + needle.length)) return true;
  }
  return false;
}

const ENOUGH_ROWS = 10;

/** Whether the first row holds names. Undefined where nothing tells, and an error where the signs conflict. */
export function detectHeader(
  bytes: Uint8Array,
  [first, ...below]: readonly SampleRow[],
  gaps: ReadonlySet<string>,
  later: () => Iterable<Uint8Array> = () => [],
): boolean | undefined {
  if (below.length === 0) return !first.cells.some(readsAsNumber);
  const { words, numbers, repeated, novel } = weighRow(first, below, gaps);
  if (words > numbers.length) return true;
  const recurs = (): boolean => {
    if (novel.some((cell) => occursLater(bytes, first.end, cell))) return true;
    for (const lines of later()) if (novel.some((cell) => occursLater(lines, 0, cell))) return true;
    return false;
  };
  const hasOwnWords = repeated === 0 && novel.length > 0 && !recurs();
  if (words === 0 && numbers.length === 0) {
    if (repeated + novel.length > 0) return hasOwnWords || (novel.length > repeated && repeated > 0);
    return first.cells.some(readsAsNumber) ? false : undefined;
  }

  // Numbers can be names too: pandas' 0, 1, 2, or years, or wavelengths.
  const values = numbers.map(Number);
  const rising = values.length > 1 && values.every((value, j) => j === 0 || value > values[j - 1]);
  const counting = values.length > 1 && numbers.every((cell, j) => cell === String(j));
  if (words > 0 && repeated === 0 && (hasOwnWords || rising)) return true;
  if (words > 0 && repeated > 0) return false;
  if (counting && hasOwnWords && below.length >= ENOUGH_ROWS) return true;
  const standsOut = (): boolean => !below.some(({ cells }) => cells.at(-1) === first.cells.at(-1));
  const looksLikeNames = below.length >= ENOUGH_ROWS && ((rising && hasOwnWords) || (counting && standsOut()));
  if (words === 0 && !looksLikeNames) return false;
  if (counting && values.length > 3) return true;
  throw new SmotekitError(
    'AMBIGUOUS_HEADER',
    `The row at line ${lineAt(bytes, first.start)}, ${show(first.cells)}, could be column names or data. ` +
      'Say which with --header or --no-header.',
  );
}
