// Numbers as people write them: 1.234,50 €, $1,200, (45.00), 12 %.

export type DecimalMark = '.' | ',';

/** How a column spells its numbers, so that new ones can look the same. */
export interface NumberStyle {
  decimal: DecimalMark;
  /** The thousands separator, or nothing. */
  group: string;
  prefix: string;
  suffix: string;
}

/** A number taken out of its style. */
export interface StyledNumber extends NumberStyle {
  /** The number in JavaScript's syntax. */
  plain: string;
}

const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|%|USD|EUR|GBP|CHF|JPY|kr\.?|zł|Kč)`;
const MAX_LENGTH = 400;
let pattern: RegExp | undefined;

const GROUPED = /^[1-9]\d{0,2}(?:(\D)\d{3}(?:\1\d{3})*|(?:,\d\d)+(,)\d{3})$/;

/** Reads `text` as a number with this decimal mark, or gives undefined. */
export function readStyled(text: string, decimal: DecimalMark): StyledNumber | undefined {
  pattern ??= new RegExp(
    String.raw`^([-+−]?)(${UNIT}\s?)?([-+−]?)([\d.,](?:[\d.,'’\s]*[\d.,])?)([eE][-+]?\d+)?(\s?${UNIT})?(-?)$`,
    'u',
  );
  const inBrackets = text.startsWith('(') && text.endsWith(')');
  const match = text.length <= MAX_LENGTH && pattern.exec(inBrackets ? text.slice(1, -1) : text);
  if (!match) return undefined;
  const [, outerSign, prefix = '', innerSign, body, exponent = '', suffix = '', lastSign] = match;
  const sign = outerSign + innerSign + lastSign + (inBrackets ? '-' : '');
  const [whole, fraction, extra] = body.split(decimal);
  if (sign.length > 1 || extra !== undefined || /\D/.test(fraction ?? '') || !(whole || fraction)) return undefined;
  const grouped = /\D/.test(whole) ? GROUPED.exec(whole) : undefined;
  if (grouped === null) return undefined;
  const digits = whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
  const plain = (sign && sign !== '+' ? '-' : '') + digits + exponent;
  return { plain, decimal, group: grouped?.[1] ?? grouped?.[2] ?? '', prefix, suffix };
}

/** Whether `text` is a number that a double holds, and no code with leading zeros. */
export const isPlainNumber = (text: string): boolean =>
  /^[+-]?(?:(?:0|[1-9]\d{0,14})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text);

/** Whether `text` is a number in any style. */
export function readsAsNumber(text: string): boolean {
  return (readStyled(text, '.') ?? readStyled(text, ',')) !== undefined;
}

/** A number in JavaScript's syntax, put into a style. */
export function writeStyled(plain: string, { decimal, group, prefix, suffix }: NumberStyle): string {
  const [, sign, whole, rest] = /^(-?)(\d*)(.*)$/.exec(plain)!;
  const grouped = group ? whole.replace(/\B(?=(?:\d{3})+$)/g, group) : whole;
  return sign + prefix + grouped + rest.replace('.', decimal) + suffix;
}
