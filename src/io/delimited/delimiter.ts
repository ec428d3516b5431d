import { show, SmotekitError } from '../../core/errors.js';
import { readsAsNumber } from '../../table/number-styles.js';
import { Byte } from './bytes.js';
import { type SampleRow, sampleRows, usualWidth } from './sample.js';

/** How well a delimiter splits the first rows. */
interface Fit {
  delimiter: number;
  rows: SampleRow[];
  /** The rows that have the usual number of cells. */
  matches: number;
  /** Their share of the rows from the first of them on. */
  regularity: number;
}

function measure(bytes: Uint8Array, from: number, delimiter: number, quotes: boolean): Fit {
  const sample = sampleRows(bytes, from, { delimiter, quotes });
  const rows = sample.some((row) => !row.commented) ? sample.filter((row) => !row.commented) : sample;
  const width = usualWidth(rows);
  const fits = ({ cells }: SampleRow): boolean =>
    width > 1 && (cells.length === width || (cells.length === width - 1 && width > 2 && cells === rows[0].cells));
  const matches = rows.reduce((sum, row) => sum + (fits(row) ? (row.faulty ? 0.5 : 1) : 0), 0);
  const regularity = matches / (rows.length - rows.findIndex(fits));
  // Delimiters may see different numbers of records, so shares are compared.
  return { delimiter, rows, matches: matches / Math.max(1, rows.length), regularity };
}

const lastCells = ({ rows }: Fit): string[] => rows.slice(-20).flatMap((row) => row.cells.slice(0, 200));
const isNumber = (cell: string): boolean => !/^,|,$/.test(cell) && readsAsNumber(cell);

/** How many cells are numbers: a wrong delimiter leaves them glued together. */
function countNumbers(fit: Fit): number {
  return lastCells(fit).filter(isNumber).length;
}

/** Whether a delimiter leaves the commas inside numbers, where they can fall as evenly as delimiters do. */
function explainsCommas(fit: Fit): boolean {
  const withComma = lastCells(fit).filter((cell) => cell.includes(','));
  return fit.matches >= 0.5 && fit.regularity > 0.7 && 2 * withComma.filter(isNumber).length >= withComma.length;
}

/** The byte of a delimiter that the user or the file names. */
export function delimiterByte(delimiter: string): number {
  if (/^[\t -!#-~]$/.test(delimiter) || delimiter === '\u0001') return delimiter.charCodeAt(0);
  throw new SmotekitError('INVALID_OPTION', `--delimiter must be one ASCII character, not ${show(delimiter)}.`);
}

/** Finds the delimiter that splits the first rows most evenly. `usual` is the one that the extension suggests. */
export function detectDelimiter(bytes: Uint8Array, from: number, quotes: boolean, usual: number | undefined): number {
  const head = bytes.subarray(from, from + (1 << 20));
  const fitOf = (delimiter: number): Fit[] =>
    head.includes(delimiter) ? [measure(bytes, from, delimiter, quotes)].filter(({ matches }) => matches > 0) : [];
  const fits = [Byte.Tab, Byte.Semicolon, Byte.Pipe].flatMap(fitOf);
  const [commas] = fitOf(Byte.Comma);
  if (commas && !fits.some((fit) => explainsCommas(fit) && lastCells(fit).some((cell) => cell.includes(',')))) {
    fits.push(commas);
  }
  const [best, second] = fits.sort((a, b) => b.matches - a.matches || countNumbers(b) - countNumbers(a));

  // Spaces are in all kinds of text, so they count only where nothing else fits, or where the commas are in numbers.
  const isPoor = !best || best.regularity < 0.7 || best.matches < 0.4;
  for (const spaces of isPoor || best === commas ? fitOf(Byte.Space) : []) {
    const isBetter = isPoor && spaces.regularity > 0.7 && spaces.matches > Math.max(0.3, best?.matches ?? 0);
    if (isBetter || (best === commas && explainsCommas(spaces))) return Byte.Space;
  }
  if (!best) return usual ?? Byte.Comma;
  if (second?.matches !== best.matches || countNumbers(second) < countNumbers(best) || best.delimiter === Byte.Tab) {
    return best.delimiter;
  }
  const [one, other] = [best, second].map(({ delimiter }) => show(String.fromCharCode(delimiter)));
  throw new SmotekitError(
    'AMBIGUOUS_DELIMITER',
    `From line 1 on, both ${one} and ${other} split the rows evenly. Say which one does with --delimiter.`,
  );
}
