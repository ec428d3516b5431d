// What the number in a cell stands for: number formats, dates and times.
import { formatDate, formatTime, formatTimestamp, parseTime, parseTimestamp } from '../times.js';
import { attributesOf } from './sheet-xml.js';

/** Excel's built-in formats by their ID, except those that follow the reader's locale. */
const BUILT_IN: Record<string, string> = {
  1: '0',
  2: '0.00',
  3: '#,##0',
  4: '#,##0.00',
  9: '0%',
  10: '0.00%',
  11: '0.00E+00',
};

/** The number format of each cell style in styles.xml. */
export function numberFormats(styles: string): (string | undefined)[] {
  const own = new Map(attributesOf(styles, 'numFmt').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  const cellStyles = styles.split(/<\/?(?:\w+:)?cellXfs\b/)[1] ?? '';
  return attributesOf(cellStyles.replace(/<((?:\w+:)?xf)(?=\/?>)/g, '<$1 '), 'xf').map(
    ({ numFmtId = '0' }) => own.get(numFmtId) ?? BUILT_IN[Number(numFmtId)],
  );
}

/** The width that a format such as `00000` pads codes to, or 0. */
export function paddedWidth(format: string | undefined): number {
  return /^0{2,15}$/.test(format ?? '') ? (format?.length ?? 0) : 0;
}

const DAY = 86_400_000;
/** Day 0 of a workbook, 30 December 1899, in milliseconds from 1970. A time alone is a fraction of that day. */
const DAY_ZERO = -25_569 * DAY;
/** Before 1 March 1900, Excel counts a leap day that never was. */
const FIRST_SURE_DAY = DAY_ZERO + 61 * DAY;
const YEAR_10000 = 2_932_897 * DAY;
const DAY_ZERO_OF_1904 = DAY_ZERO + 1462 * DAY;

/** A date cell of a workbook that counts from 1904, with a time alone moved to the usual day 0. */
export function from1904(date: Date): Date {
  const sinceZero = date.getTime() - DAY_ZERO_OF_1904;
  return sinceZero >= 0 && sinceZero < DAY ? new Date(DAY_ZERO + sinceZero) : date;
}

/** A date cell as a date, a time, or both. */
export function dateText(date: Date): string {
  let millis = date.getTime();
  // A number far too large for its date format: this is what a spreadsheet shows.
  if (Number.isNaN(millis)) return '########';
  // The library rounds a fraction of a day down, so that 10:00:00 can come as 09:59:59.999.
  if ((millis + 1) % 1000 === 0) millis++;
  if (millis >= DAY_ZERO && millis < DAY_ZERO + DAY) return formatTime(BigInt(millis - DAY_ZERO) * 1_000_000n);
  return millis % DAY === 0 ? formatDate(millis / DAY) : formatTimestamp(BigInt(millis) * 1_000_000n);
}

/** The date cell for text like `dateText`'s, or null where a sheet would lose its time zone, its digits or its day. */
export function dateCell(text: string): { value: Date; format: string } | null {
  const time = parseTime(text);
  const nanos = time ?? (text.endsWith('Z') ? null : parseTimestamp(text));
  if (nanos === null || nanos % 1_000_000n !== 0n) return null;
  const millis = Number(nanos / 1_000_000n);
  const clock = millis % 1000 === 0 ? 'hh:mm:ss' : 'hh:mm:ss.000';
  if (time !== null) return { value: new Date(DAY_ZERO + millis), format: clock };
  if (millis < FIRST_SURE_DAY || millis >= YEAR_10000) return null;
  return { value: new Date(millis), format: text.includes('T') ? `yyyy-mm-dd ${clock}` : 'yyyy-mm-dd' };
}
