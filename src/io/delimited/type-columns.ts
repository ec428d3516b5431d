// Gives each column its type, from all of its cells.
import { show, type Warning } from '../../core/errors.js';
import { type DecimalMark, type NumberStyle, readStyled } from '../../table/number-styles.js';
import { mapParts, partsOf } from '../../table/parts.js';
import type { Column, NumberColumn, TextColumn } from '../../table/table.js';
import { Has, Stat } from './column-stats.js';
import { chooseMark, type Example, provenMark, styledFlags } from './decimal-mark.js';
import { NumberParser } from './parse-number.js';

/** How a column of delimited text spells its numbers: the `meta` of its column. */
export interface Spelling extends NumberStyle {
  /** The decimal places that every number has, with zeros if need be. */
  padding: number;
}

/** The cells of a file that has been scanned, whether they are in memory or not. */
export interface ScannedCells {
  stats: Int32Array;
  /** A column's plain numbers, as the scan read them. */
  numbers(column: number, name: string): NumberColumn;
  /** Reads columns, which ascend, again as text. */
  texts(columns: readonly number[], names: readonly string[]): Map<number, TextColumn>;
  /** A column's first cell that passes a test and is not missing, or else its first of all. */
  firstCell(column: number, test: (text: string) => boolean): Omit<Example, 'column'>;
}

/** What typing needs beside the cells. */
export interface TypingContext {
  delimiter: number;
  decimal?: DecimalMark;
  warnings: Warning[];
}

const isCode = (flags: number): boolean => (flags & (Has.Code | Has.Dot | Has.Comma | Has.Exponent)) === Has.Code;

function spelledColumn(column: NumberColumn, stats: Int32Array, style: NumberStyle): Column {
  const meta: Spelling = { ...style, padding: Stat.MaxPadding - stats[Stat.Unpadded] };
  return { ...column, precision: { decimals: stats[Stat.Decimals], digits: stats[Stat.Digits] }, meta };
}

/** The values of numbers in JavaScript's syntax. How they are written is added to `stats`. */
function parsePlain(plains: readonly string[], stats: Int32Array): Float64Array {
  const parser = new NumberParser(new TextEncoder().encode(plains.join(' ')), false);
  const values = new Float64Array(plains.length);
  plains.reduce((at, { length }, i) => {
    parser.parse(at, at + length, values, i);
    parser.record(stats, 0);
    return at + length + 1;
  }, 0);
  return values;
}

/** Text as numbers with one decimal mark and at most one unit, or undefined if it is not that. */
function styledColumn(column: TextColumn, decimal: DecimalMark, warnings: Warning[]): Column | undefined {
  const style = { decimal, group: '', prefix: '', suffix: '' };
  const units = new Set<string>();
  let hasBareFraction = false;
  const stats = new Int32Array(Stat.Slots);
  const numbers = mapParts(column, ({ codes, categories }): NumberColumn | undefined => {
    const plains: string[] = [];
    for (const text of categories) {
      const number = readStyled(text, decimal);
      if (!number) return undefined;
      for (const part of ['group', 'prefix', 'suffix'] as const) style[part] ||= number[part];
      if (number.prefix || number.suffix) units.add((number.prefix + number.suffix).trim());
      else hasBareFraction ||= /^[-+]?0?\.\d*[1-9]/.test(number.plain);
      plains.push(number.plain);
    }
    if (units.size > 1) return undefined;
    const distinct = parsePlain(plains, stats);
    const values = new Float64Array(codes).map((code) => (code < 0 ? NaN : distinct[code]));
    return { name: column.name, type: 'number', values };
  });
  if (style.prefix) style.suffix = '';
  if (!numbers || isCode(stats[Stat.Flags])) return undefined;
  if (units.has('%') && hasBareFraction) {
    const message =
      `Column ${show(column.name)} has both percentages and fractions with no sign. 30% is read as 30 and 0.3 as 0.3: ` +
      'if they mean the same, write them one way.';
    warnings.push({ code: 'MIXED_COLUMN', message });
  }
  return spelledColumn(numbers, stats, style);
}

function textFlags(column: TextColumn): number | undefined {
  let flags = 0;
  for (const [{ categories }] of partsOf(column)) {
    const own = styledFlags(categories);
    if (own === undefined) return undefined;
    flags |= own;
  }
  return flags;
}

/** The columns of a scanned file, and the decimal mark that most of them use. */
export function typeColumns(
  names: readonly string[],
  cells: ScannedCells,
  { delimiter, decimal, warnings }: TypingContext,
): { columns: Column[]; decimal: DecimalMark } {
  const { stats } = cells;
  const positions = names.map((_, j) => j);
  const scanned = positions.map((j) => stats[j * Stat.Slots + Stat.Flags]);
  const wordy = positions.filter((j) => scanned[j] & Has.Word || isCode(scanned[j]));
  const texts = cells.texts(wordy, names);
  const flags = positions.map((j) => (texts.has(j) ? textFlags(texts.get(j)!) : scanned[j]));
  const fileFlags = flags.reduce((all: number, own = 0) => all | own, 0);

  const marks = flags.map((own, j) => {
    if (own === undefined) return undefined;
    const example = (test: (text: string) => boolean): Example => ({ column: names[j], ...cells.firstCell(j, test) });
    return decimal ?? chooseMark(own, { fileFlags, delimiter, warnings, example });
  });
  // The scan took any lone mark as decimal. Where it separates thousands, the column is read again.
  const grouped = positions.filter((j) => !texts.has(j) && scanned[j] & (marks[j] === ',' ? Has.Dot : Has.Comma));
  for (const [j, text] of cells.texts(grouped, names)) texts.set(j, text);

  const columns = names.map((name, j): Column => {
    const [text, mark] = [texts.get(j), marks[j]];
    if (text) return (mark && styledColumn(text, mark, warnings)) ?? text;
    const style = { decimal: mark!, group: '', prefix: '', suffix: '' };
    return spelledColumn(cells.numbers(j, name), stats.subarray(j * Stat.Slots), style);
  });
  return { columns, decimal: decimal ?? provenMark(fileFlags) ?? '.' };
}
