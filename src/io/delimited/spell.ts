import { writeStyled } from '../../table/number-styles.js';
import type { Spelling } from './type-columns.js';

/** The shortest text that reads back as `value`, spelled as its column spells numbers. */
export function spellNumber(value: number, spelling: Spelling): string {
  const plain = String(value);
  const [whole, fraction = ''] = plain.split('.');
  const needsZeros = fraction.length < spelling.padding && /^[-\d.]+$/.test(plain);
  const padded = needsZeros ? `${whole}.${fraction.padEnd(spelling.padding, '0')}` : plain;
  const isPlain = spelling.decimal === '.' && !spelling.group && !spelling.prefix && !spelling.suffix;
  return isPlain ? padded : writeStyled(padded, spelling);
}

/** A function that quotes a cell if this delimiter needs it to. Between spaces, an empty cell is `NA`. */
export function cellQuoter(delimiter: string): (text: string) => string {
  const special = delimiter === ' ' ? /["\s]|^#/ : /["\r\n]|^[#\s]|\s$/;
  return (text) => {
    if (text === '') return delimiter === ' ' ? 'NA' : '';
    return text.includes(delimiter) || special.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
}
