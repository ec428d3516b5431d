import { compareLabels } from '../core/labels.js';
import type { Label } from '../core/types.js';
import { checkCount } from './limits.js';
import { lengthOf, partsOf, storedParts } from './parts.js';
import { cellText, type Column, type TableCell } from './table.js';

/** A column as its distinct values, sorted as NumPy sorts them. */
export interface Levels {
  values: Label[];
  /** Each row's position in `values`, or -1 for a missing value. */
  codes: Int32Array;
  counts: number[];
  /** The first row that holds each value. */
  firstRows: number[];
}

/** A cell as a category or a class. Null if it is missing. */
export function toLabel(cell: TableCell): Label | null {
  if (cell === null || Number.isNaN(cell)) return null;
  return typeof cell === 'object' || typeof cell === 'bigint' ? cellText(cell) : cell;
}

/** The distinct values that a column holds. Rows from `end` on count as missing values. */
export function levelsOf(column: Column, end = Infinity): Levels {
  const seen = new Map<Label, { value: Label; first: number; count: number }>();
  const codes = new Int32Array(lengthOf(column)).fill(-1);
  let last: { value: Label; first: number; count: number } | undefined;
  for (const [part, firstRow] of partsOf(column)) {
    const cells = part.type === 'text' ? part.codes : part.values;
    for (let i = 0, length = Math.min(cells.length, end - firstRow); i < length; i++) {
      if (i === 0 || cells[i] !== cells[i - 1]) {
        const value = part.type === 'text' ? (part.categories[part.codes[i]] ?? null) : toLabel(cells[i]);
        last = value === null ? undefined : seen.get(value);
        if (value !== null && !last) seen.set(value, (last = { value, first: firstRow + i, count: 0 }));
        checkCount(seen.size, 'distinctValues');
      }
      if (last) last.count++;
      codes[firstRow + i] = last ? last.first : -1;
    }
    storedParts(column)?.checkDistinct(seen.size);
  }
  const sorted = [...seen.values()].sort((a, b) => compareLabels(a.value, b.value));
  const codeByFirstRow = new Int32Array(codes.length);
  sorted.forEach(({ first }, code) => (codeByFirstRow[first] = code));
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) codes[row] = codeByFirstRow[codes[row]];
  return {
    values: sorted.map(({ value }) => value),
    codes,
    counts: sorted.map(({ count }) => count),
    firstRows: sorted.map(({ first }) => first),
  };
}

/** What is left of a label without letter case, spacing and the spelling of a number: equal for one class. */
export function labelKey(label: Label): string {
  const text = String(label).normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
  const number = /^([+-]?)0*(\d+)(?:[.,]0{0,2}|\.0+)?$/.exec(text);
  return number ? (number[1] === '-' && number[2] !== '0' ? '-' : '') + number[2] : text;
}
