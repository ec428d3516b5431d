// How rows look, on the canvas and in words.
import { formatCount } from '../../src/core/text.js';
import type { Resampled, Point } from '../protocol.js';

const COLORS = 5;

export const isNew = ({ kind }: Point): boolean => kind === 'copied' || kind === 'synthetic';

/** Each class's color in the style sheet. The largest class is grey. */
export function classColors({ classes }: Resampled): string[] {
  const bySize = classes.toSorted((a, b) => b.before - a.before);
  const ranks = new Map(bySize.map((entry, rank) => [entry, rank]));
  return classes.map((entry) => ranks.get(entry)!).map((rank) => `--class-${rank && 1 + ((rank - 1) % COLORS)}`);
}

/** With one class growing, new rows have a color of their own. With more, they are outlines in their class's. */
export const growsOneClass = ({ classes }: Resampled): boolean => classes.filter(({ added }) => added > 0).length <= 1;

export function drawMark(
  pen: CanvasRenderingContext2D,
  { kind }: Point,
  x: number,
  y: number,
  size: number,
  hollow: boolean,
): void {
  pen.beginPath();
  if (kind === 'removed') {
    for (const side of [size, -size]) {
      pen.moveTo(x - size, y - side);
      pen.lineTo(x + size, y + side);
    }
  } else if (kind === 'synthetic') {
    const reach = 1.2 * size;
    pen.moveTo(x, y - reach);
    pen.lineTo(x + reach, y);
    pen.lineTo(x, y + reach);
    pen.lineTo(x - reach, y);
    pen.closePath();
  } else {
    // A copy lies on its original, so it is a ring around it.
    pen.arc(x, y, kind === 'copied' ? 1.9 * size : size, 0, 2 * Math.PI);
  }
  if (kind === 'kept' || (kind === 'synthetic' && !hollow)) pen.fill();
  else pen.stroke();
}

/** A heading and a line about a row. */
export function describePoint({ kind, code, row, toward }: Point, { classes }: Resampled): [string, string] {
  const [label, from] = [`class ${classes[code].label}`, formatCount(row)];
  if (kind === 'kept' || kind === 'removed') return [`Row ${from}, ${label}`, kind === 'kept' ? 'Kept' : 'Removed'];
  if (kind === 'copied') return [`New row, ${label}`, `A copy of row ${from}`];
  const way =
    toward && `${Math.round(100 * toward.gap)}% of the way from row ${from} to row ${formatCount(toward.row)}`;
  return [`New row, ${label}`, way ?? `Made from row ${from}`];
}
