// A column as points in time, to put rows in order.
import { range } from '../core/arrays.js';
import { show, SmotekitError } from '../core/errors.js';
import type { Label } from '../core/types.js';
import { findColumn } from './columns.js';
import { levelsOf } from './levels.js';
import { cellAt, cellText, locateRow, type Table } from './table.js';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/;
const CLOCK = /(?:^|t|,?\s+)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)?$/;

/** A day as its three numbers. Of one such as 03/04/2024 it is not known which of the first two is the month. */
type Day = [year: number, month: number, day: number, isAmbiguous?: true];

/** Two digits stand for a year from 1969 to 2068, as in POSIX. */
const fullYear = (digits: string): number =>
  digits.length > 2 ? Number(digits) : Number(digits) + (Number(digits) < 69 ? 2000 : 1900);

function readDay(text: string): Day | undefined {
  if (text === '') return [1970, 1, 1];
  const quarter = /^(\d{4})[- ]?q([1-4])$/.exec(text);
  if (quarter) return [Number(quarter[1]), 3 * Number(quarter[2]) - 2, 1];
  const parts = text.split(/[-/.,\s]+/);
  const named = parts.findIndex((part) => /^[a-z]{3,9}$/.test(part) && MONTHS.includes(part.slice(0, 3)));
  const numbers = parts.filter((_, i) => i !== named);
  if (parts.length < 2 || parts.length > 3 || !numbers.every((part) => /^\d{1,4}$/.test(part))) return undefined;
  const isYearFirst = numbers[0].length === 4;
  const year = isYearFirst ? numbers.shift()! : numbers.pop()!;
  const [first = 1, second = 1] = numbers.map(Number);
  if (named >= 0) return [fullYear(year), MONTHS.indexOf(parts[named].slice(0, 3)) + 1, first];
  if (parts.length === 2) return year.length === 4 ? [Number(year), first, 1] : undefined;
  return isYearFirst ? [Number(year), first, second] : [fullYear(year), first, second, true];
}

/** A date's day, and the milliseconds into it. One with no zone counts as UTC, so that the order is the same everywhere. */
function readMoment(given: string): { day: Day; offset: number } | undefined {
  const text = given.trim().toLowerCase().replace(WEEKDAY, '');
  if (text === '') return undefined;
  const clock = CLOCK.exec(text);
  const day = readDay(text.slice(0, clock?.index));
  if (!day || !clock) return day && { day, offset: 0 };
  const [, hour, minute, second = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock;
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return { day, offset: 1000 * (60 * (60 * hours + Number(minute) - zone) + Number(second.replace(',', '.'))) };
}

const yearAfterDot = (value: number): number => Number(((value % 1) * 1e4).toFixed(6));

/** A reader takes 04.2021 for a decimal number, which would put rows in order of their months. */
function isMonthDotYear(value: number): boolean {
  const year = yearAfterDot(value);
  return value >= 1 && value < 13 && Number.isInteger(year) && year >= 1900 && year < 2100;
}

/** The time of each of `rows`: a column's numbers as they are, or its dates in milliseconds. */
export function readTimes(table: Table, reference: string | number, rows: Int32Array): Float64Array {
  const column = table.columns[findColumn(table, reference, '--time')];
  const refuse = (row: number, fault: string): never => {
    const cell = cellAt(column, row);
    const found = `${show(column.name)} ${cell === null ? 'is empty' : `has ${show(cellText(cell))}`} at ${locateRow(table, row)}`;
    throw new SmotekitError('INVALID_TIME', `--time: ${found}. ${fault}`);
  };
  const { values, codes, firstRows } = levelsOf(column);
  const isNumber = (value: Label): boolean => /^-?\d+(?:\.\d+)?$/.test(String(value)) || typeof value === 'number';
  let times = values.map(Number);
  if (times.every(isMonthDotYear)) {
    times = times.map((time) => Date.UTC(yearAfterDot(time), Math.floor(time) - 1));
  } else if (!values.every(isNumber)) {
    const moments = values.map(
      (value, code) =>
        readMoment(String(value)) ?? refuse(firstRows[code], 'Give it numbers, or dates such as 2024-01-31.'),
    );
    const ambiguous = moments.filter(({ day }) => day[3]);
    const [isDayFirst, isMonthFirst] = [1, 2].map((at) => ambiguous.some(({ day }) => (day[at] as number) > 12));
    const instants = (swaps: boolean): number[] =>
      moments.map(({ day: [year, first, second, isAmbiguous], offset }) => {
        const [month, day] = swaps && isAmbiguous ? [second, first] : [first, second];
        const date = new Date(Date.UTC(year, month - 1, day));
        return date.getUTCMonth() === month - 1 ? date.getTime() + offset : NaN;
      });
    times = instants(isDayFirst);
    // Where no day is above 12, either reading will do if both give one order, as the first days of months do.
    const orderOf = (list: number[]): string => String(range(list.length).sort((a, b) => list[a] - list[b] || a - b));
    if (ambiguous.length > 0 && !isDayFirst && !isMonthFirst && orderOf(times) !== orderOf(instants(true))) {
      refuse(
        firstRows[moments.indexOf(ambiguous[0])],
        'No date shows whether the day or the month comes first. Write them as 2024-01-31.',
      );
    }
  }
  return Float64Array.from(rows, (row) => {
    if (codes[row] < 0) refuse(row, 'Give every row a time.');
    return Number.isFinite(times[codes[row]])
      ? times[codes[row]]
      : refuse(
          row,
          'That is no date, or dates are written in several ways. Write them all one way, such as 2024-01-31.',
        );
  });
}
