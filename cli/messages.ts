import { padCells, printable } from '../src/core/text.js';

/** Prints lines of a summary to stderr, unless `--quiet`. */
export function printSummary(lines: readonly string[], { quiet }: { quiet?: boolean }): void {
  if (!quiet) process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Rows as lines with aligned columns. `align` has an `l` or an `r` for each column. */
export function alignColumns(rows: readonly (readonly unknown[])[], align: string): string[] {
  const cells = rows.map((row) => row.map(printable));
  return padCells(cells, (column) => align[column] === 'l').map((row) => row.join('  ').trimEnd());
}

/** A summary lists this many classes at most. */
export const MAX_CLASSES_SHOWN = 30;

/** A share from 0 to 1 as a percentage. A small share keeps enough places not to look like none. */
export function formatShare(share: number): string {
  return `${share > 0 && share < 0.001 ? Number((100 * share).toPrecision(1)) : (100 * share).toFixed(1)}%`;
}

/** A name or label, cut to fit a column. */
export function shorten(value: unknown): string {
  const text = String(value);
  return text.length > 40 ? `${text.slice(0, 37)}...` : text;
}

/** Prints lines of a command's result to stdout. */
export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}
