// Dates and times as ISO 8601 text, exact to the nanosecond.

export const NANOS_A_DAY = 86_400_000_000_000n;
const DATE = /^([+-]\d{6}|\d{4})-\d\d-\d\d$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?$/;

/** Days since 1970 as `2024-03-01`. */
export function formatDate(days: number): string {
  return new Date(days * 86_400_000).toISOString().slice(0, -14);
}

/** Nanoseconds since midnight as `13:05:00`, with as many groups of three decimals as they need. */
export function formatTime(nanos: bigint): string {
  const clock = new Date(Number(nanos / 1_000_000n)).toISOString().slice(11, 19);
  const decimals = String(nanos % 1_000_000_000n).padStart(9, '0');
  return `${clock}.${decimals}`.replace(/\.0{9}$|(?:000){1,2}$/, '');
}

/** Nanoseconds since 1970 as `2024-03-01T13:05:00`. */
export function formatTimestamp(nanos: bigint): string {
  const time = ((nanos % NANOS_A_DAY) + NANOS_A_DAY) % NANOS_A_DAY;
  return `${formatDate(Number((nanos - time) / NANOS_A_DAY))}T${formatTime(time)}`;
}

/** The inverse of `formatDate`; null for any other text, 30 February included. */
export function parseDate(text: string): number | null {
  const days = DATE.test(text) ? Date.parse(text) / 86_400_000 : NaN;
  return Number.isNaN(days) || formatDate(days) !== text ? null : days;
}

/** The inverse of `formatTime`; null for any other text. */
export function parseTime(text: string): bigint | null {
  const match = TIME.exec(text);
  if (!match) return null;
  const seconds = Number(match[1]) * 3600 + Number(match[2]) * 60 + Number(match[3]);
  return BigInt(seconds) * 1_000_000_000n + BigInt((match[4] ?? '').padEnd(9, '0'));
}

/** The inverse of `formatTimestamp`, which also takes a final `Z` and a date alone; null for any other text. */
export function parseTimestamp(text: string): bigint | null {
  const [date, clock = '00:00:00', ...rest] = text.replace(/Z$/, '').split('T');
  const days = parseDate(date);
  const time = parseTime(clock);
  return days === null || time === null || rest.length > 0 ? null : BigInt(days) * NANOS_A_DAY + time;
}
