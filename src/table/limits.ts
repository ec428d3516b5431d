import { SmotekitError } from '../core/errors.js';

/** Limits far above real use, so that a damaged file is refused before it fills the memory. See docs/limits.md. */
export const LIMITS = {
  fieldBytes: 16 * 2 ** 20,
  columns: 100_000,
  rows: 100_000_000,
  /** Of one column of text or categories. A `Map` holds no more than 2^24. */
  distinctValues: 16_000_000,
  /** Of a file, and of what it decompresses to. */
  fileBytes: 2 ** 31 - 2 ** 20,
  /** How many times its own size gzip data may grow, once it is past `freeGrowthBytes`. */
  gzipGrowth: 500,
  freeGrowthBytes: 128 * 2 ** 20,
} as const;

/** Refuses a table with too many columns. */
export function checkColumnCount(columns: number, where = 'The table'): void {
  if (columns <= LIMITS.columns) return;
  throw new SmotekitError(
    'LIMIT_EXCEEDED',
    `${where} has more than ${LIMITS.columns} columns, which is the limit. Check the delimiter and the line ends.`,
  );
}

/** The error for data beyond `LIMITS.fileBytes`. */
export function tooLarge(what: string): SmotekitError {
  return new SmotekitError('LIMIT_EXCEEDED', `${what} is larger than the limit of 2 GiB. Split it into parts.`);
}

/** Refuses a count beyond its limit. */
export function checkCount(count: number, limit: 'rows' | 'distinctValues'): void {
  if (count <= LIMITS[limit]) return;
  const what = limit === 'rows' ? 'rows' : 'distinct values in a column';
  throw new SmotekitError(
    'LIMIT_EXCEEDED',
    `The table is past the limit of ${LIMITS[limit]} ${what}. Split it into parts.`,
  );
}
