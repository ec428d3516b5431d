import { show, SmotekitError, type Warning } from '../core/errors.js';
import { compareLabels } from '../core/labels.js';
import type { Label } from '../core/types.js';
import { levelsOf } from './levels.js';
import { readsAsNumber } from './number-styles.js';
import { everyPart, partsOf } from './parts.js';
import { type Column, locateRow, type NumberColumn, type Table, type TableCell } from './table.js';

/** A number's own 64 bits, or two independent hashes of a text. */
function fingerprints(values: readonly Label[]): BigUint64Array {
  const prints = new BigUint64Array(values.length);
  const [numbers, words] = [new Float64Array(prints.buffer), new Int32Array(prints.buffer)];
  values.forEach((value, i) => {
    if (typeof value !== 'string') return void (numbers[i] = Number(value) + 0);
    let low = 0x811c9dc5 | 0;
    let high = value.length;
    for (let at = 0; at < value.length; at++) {
      low = Math.imul(low ^ value.charCodeAt(at), 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high ^ value.charCodeAt(at), 0x85ebca6b) + low;
      high ^= high >>> 13;
    }
    words[2 * i] = low;
    words[2 * i + 1] = high;
  });
  return prints;
}

/** Counts the distinct values of a column from those of its parts. It keeps 8 bytes for each, in place of its text. */
class DistinctCounter {
  private readonly earlier: BigUint64Array[] = [];
  private latest: readonly Label[] = [];

  /** Takes the distinct values of one part. */
  add(values: readonly Label[]): void {
    if (this.latest.length > 0) this.earlier.push(fingerprints(this.latest));
    this.latest = values;
  }

  count(): number {
    if (this.earlier.length === 0) return this.latest.length;
    this.add([]);
    const all = new BigUint64Array(this.earlier.reduce((sum, { length }) => sum + length, 0));
    this.earlier.reduce((at, prints) => (all.set(prints, at), at + prints.length), 0);
    const words = new Int32Array(all.sort().buffer);
    let count = 1;
    for (let at = 2; at < words.length; at += 2) {
      if (words[at] !== words[at - 2] || words[at + 1] !== words[at - 1]) count++;
    }
    return count;
  }
}

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?';
const DAY = `\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4}|\\d\\d?[- ]${MONTH}[- ,]+\\d{2,4}|${MONTH} \\d\\d?,? \\d{4}`;
const TIME = '\\d\\d?:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\\d\\d:?(?:\\d\\d)?)?';
const DATE_PATTERN = `^(?:(?:${DAY})(?:(?:t|,? )${TIME})?|${TIME})$`;

let datePattern: RegExp | undefined;

/** Below this many rows, values that never repeat say little about a column. */
const ENOUGH_ROWS = 20;

function isDate(text: string): boolean {
  return text.length < 50 && (datePattern ??= new RegExp(DATE_PATTERN, 'i')).test(text);
}

/** A value, and the first row that holds it. */
interface Found {
  value: Label;
  row: number;
}

/** What the cells of a column that is not plain numbers look like. The counts are of cells. */
export interface TextTally {
  filled: number;
  distinct: number;
  dates: number;
  numbers: number;
  /** Numbers of sixteen digits or more. */
  longNumbers: number;
  /** Cells with a space, and those of them with over 30 characters. */
  spaced: number;
  longSpaced: number;
  /** The distinct numbers, up to one more than `ENOUGH_ROWS`. */
  someNumbers: Set<Label>;
  /** The first cell that is not a number. */
  firstWord?: Found;
  /** Of the numbers that have more than digits, the one that sorts first. */
  styled?: Found;
}

function countNumber(tally: TextTally, value: Label, count: number, row: number): void {
  tally.numbers += count;
  if (tally.someNumbers.size <= ENOUGH_ROWS) tally.someNumbers.add(value);
  if (/\D/.test(String(value)) && (!tally.styled || compareLabels(value, tally.styled.value) < 0)) {
    tally.styled = { value, row };
  }
}

/** Looks at each distinct cell of each part once. */
function tallyText(column: Column): TextTally {
  const none = { filled: 0, distinct: 0, dates: 0, numbers: 0, longNumbers: 0, spaced: 0, longSpaced: 0 };
  const tally: TextTally = { ...none, someNumbers: new Set() };
  const distinct = new DistinctCounter();
  for (const [part, firstRow] of partsOf(column)) {
    const { values, counts, firstRows } = levelsOf(part);
    distinct.add(values);
    values.forEach((value, code) => {
      const text = String(value);
      const count = counts[code];
      const row = firstRow + firstRows[code];
      const dated = isDate(text);
      tally.filled += count;
      if (dated) tally.dates += count;
      else if (/^\d{16,}$/.test(text)) tally.longNumbers += count;
      if (/\s/.test(text)) {
        tally.spaced += count;
        if (text.length > 30) tally.longSpaced += count;
      }
      if (!dated && readsAsNumber(text)) countNumber(tally, value, count, row);
      else if (!tally.firstWord || row < tally.firstWord.row) tally.firstWord = { value, row };
    });
  }
  return { ...tally, distinct: distinct.count() };
}

/** What a column is for. `numeric` and `categorical` columns are the features; the others are only carried along. */
export type Role = 'target' | 'numeric' | 'categorical' | 'id' | 'date' | 'text' | 'empty' | 'ignored';

function hasIdName(name: string): boolean {
  return /(?:^|[\s_.-])(?:id|uuid|guid)$|^id[\s_.-]|^unnamed: 0$/i.test(name) || /[a-z]I[dD]$/.test(name);
}

function firstObject(column: Column): TableCell | undefined {
  if (column.type !== 'cell') return undefined;
  for (const [{ values }] of partsOf(column)) {
    const object = values.find((cell) => cell !== null && typeof cell === 'object');
    if (object) return object;
  }
  return undefined;
}

/** Whether a column that is no feature tells each row from all others, so that a new row must not repeat its value. */
export function isUniqueId(column: Column, role: Role): boolean {
  if ((role !== 'id' && role !== 'ignored') || firstObject(column)) return false;
  const isKey = (value: Label): boolean =>
    typeof value === 'string' ? !/\s/.test(value) && !isDate(value) : Number.isInteger(value);
  const isKnownId = role === 'id' || hasIdName(column.name);
  const distinct = new DistinctCounter();
  let filled = 0;
  const mayBe = everyPart(column, (part) => {
    const { values, counts } = levelsOf(part);
    distinct.add(values);
    filled += values.length;
    return counts.every((count) => count === 1) && (isKnownId || values.every(isKey));
  });
  return mayBe && filled >= 2 && distinct.count() === filled;
}

function holdsRareIntegers(column: NumberColumn): boolean {
  const distinct = new DistinctCounter();
  let filled = 0;
  const areIntegers = everyPart(column, ({ values }) => {
    const numbers = values.filter((value) => !Number.isNaN(value));
    if (!numbers.every(Number.isInteger)) return false;
    distinct.add([...new Set(numbers)]);
    filled += numbers.length;
    return true;
  });
  return areIntegers && distinct.count() > filled / 2;
}

/** Whether a column counts the rows. Resampling leaves it empty in the rows that it adds. */
function countsRows(column: NumberColumn): boolean {
  let first = NaN;
  let counted = 0;
  const endsEmpty = everyPart(column, ({ values }, firstRow) => {
    if (firstRow === 0) first = Number.isInteger(values[0]) ? values[0] : NaN;
    while (counted >= firstRow && values[counted - firstRow] === first + counted) counted++;
    return values.subarray(Math.max(0, counted - firstRow)).every(Number.isNaN);
  });
  return endsEmpty && counted >= ENOUGH_ROWS;
}

/** Whether a number spells a day as 20240131 does. Between two of those lies no date, as a rule. */
function isCompactDate(value: number): boolean {
  const [month, day] = [Math.floor(value / 100) % 100, value % 100];
  return Number.isInteger(value) && value > 19e6 && value < 21e6 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

function numberRole(column: NumberColumn, position: number): Role {
  if (everyPart(column, ({ values }) => values.every(Number.isNaN))) return 'empty';
  if (everyPart(column, ({ values }) => values.every((value) => isCompactDate(value) || Number.isNaN(value))))
    return 'date';
  if (hasIdName(column.name) && holdsRareIntegers(column)) return 'id';
  return position === 0 && countsRows(column) ? 'id' : 'numeric';
}

/** Speaks up where a column is mostly numbers: a slip in it must not turn measurements into categories unnoticed. */
function checkStrayText(table: Table, name: string, tally: TextTally, role: Role, warnings: Warning[]): void {
  const { filled, numbers, someNumbers, firstWord, styled } = tally;
  const words = filled - numbers;
  if (!firstWord && styled) {
    const isTyped = ['records', 'jsonl', 'xlsx'].includes(table.source?.format ?? '');
    const message =
      `Column ${show(name)} is read as text, though it has ${show(styled.value)} at ${locateRow(table, styled.row)}. ` +
      `If it holds numbers, give them one unit and one decimal mark${isTyped ? ', and name that mark in --decimal' : ''}.`;
    warnings.push({ code: 'MIXED_COLUMN', message });
  }
  if (!firstWord || numbers <= words) return;
  const others = words > 1 ? ` (one of ${words} such cells)` : '';
  const found = `Column ${show(name)} holds numbers, but ${locateRow(table, firstWord.row)} has ${show(firstWord.value)}${others}.`;
  if (role === 'categorical' && words > 1 && words * 10 > numbers && someNumbers.size <= ENOUGH_ROWS) {
    warnings.push({
      code: 'MIXED_COLUMN',
      message: `${found} It is read as categories; use --na if that is a missing value.`,
    });
    return;
  }
  throw new SmotekitError(
    'STRAY_TEXT',
    `${found} Correct it, read it as a missing value with --na, or name the column in --categorical or --ignore.`,
  );
}

/** The role that a column's own values suggest. */
export function findRole(table: Table, position: number, warnings: Warning[]): Role {
  const column = table.columns[position];
  if (column.type === 'number') return numberRole(column, position);
  if (column.type === 'text' && column.declared) return 'categorical';
  const object = firstObject(column);
  if (object) return object instanceof Date ? 'date' : 'text';
  const tally = tallyText(column);
  const { filled, distinct } = tally;
  if (filled === 0) return 'empty';

  if (tally.dates / filled >= 0.9) return 'date';
  const seldomRepeats = distinct > filled / 2;
  if (seldomRepeats && (hasIdName(column.name) || tally.longNumbers > filled / 2)) return 'id';
  const role = seldomRepeats ? rareTextRole(tally) : 'categorical';
  checkStrayText(table, column.name, tally, role, warnings);
  return role;
}

function rareTextRole({ filled, distinct, spaced, longSpaced }: TextTally): Role {
  if ((filled >= ENOUGH_ROWS ? spaced : longSpaced) > filled / 2) return 'text';
  if (filled < ENOUGH_ROWS) return distinct === filled && filled >= 8 ? 'id' : 'categorical';
  return distinct === filled ? 'id' : 'text';
}
