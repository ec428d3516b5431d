// Numbers as the text of a cell.
import { POWERS_OF_TEN, productError } from '../../core/exact-decimals.js';
import { writeStyled } from '../../table/number-styles.js';
import type { Precision } from '../../table/table.js';
import { Byte } from './bytes.js';
import type { Spelling } from './type-columns.js';

/** The digits of a number end here in the scratch space. Zeros fill the rest, on both sides. */
const enum Scratch {
  End = 28,
}

/** Writes rounded numbers as bytes, with the digits that `toFixed` gives. */
export class NumberWriter {
  private readonly out: Uint8Array;
  private readonly outView: DataView;
  private readonly digits = new Uint8Array(64).fill(Byte.Zero);
  private readonly digitView = new DataView(this.digits.buffer);
  /** The four digits of each number below 10,000. */
  private readonly digitQuads = new Int32Array(10_000);

  constructor(out: Uint8Array) {
    this.out = out;
    this.outView = new DataView(out.buffer, out.byteOffset, out.length);
    for (let n = 0; n < 10_000; n++) {
      const digits = (n / 1000) | 0 | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
      this.digitQuads[n] = digits | 0x30303030;
    }
  }

  /**
   * Writes `values[index]` at `at`, with at least `padding` decimal places, and gives the position after it. Gives -1
   * for a number too large or too small to do here. It may overwrite three bytes beyond that position.
   */
  write(values: Float64Array, index: number, at: number, precision: Precision, padding: number, mark: number): number {
    const { out, outView, digits, digitView, digitQuads } = this;
    const value = values[index];
    const size = Math.abs(value);
    if (!(size < 1e15)) return -1;
    let exponent = 0;
    if (size >= 1) while (size >= POWERS_OF_TEN[exponent + 1]) exponent++;
    else while (exponent > -22 && size < 1 / POWERS_OF_TEN[-exponent]) exponent--;
    const places = Math.max(0, Math.min(precision.decimals, precision.digits - 1 - exponent)) | 0;
    if (places > 22) return -1;

    // The scaled number is exactly `scaled + error`, and is rounded half up to high * 10^8 + low.
    const scaled = size * POWERS_OF_TEN[places];
    const error = productError(size, POWERS_OF_TEN[places], scaled);
    let high = (scaled * 1e-8) | 0;
    const rest = scaled - high * 1e8;
    const floor = Math.floor(rest);
    let low = floor | 0;
    if (scaled >= 2 ** 52) low += Math.floor(error) + (error - Math.floor(error) >= 0.5 ? 1 : 0);
    else if (rest - floor > 0.5 || (rest - floor === 0.5 && error >= 0)) low++;
    low |= 0;
    if (low < 0) {
      low += 1e8;
      high--;
    } else if (low >= 1e8) {
      low -= 1e8;
      high++;
    }

    const top = (high / 1e8) | 0;
    const middle = (high - top * 1e8) | 0;
    digitView.setInt32(Scratch.End - 20, digitQuads[top], true);
    digitView.setInt32(Scratch.End - 16, digitQuads[(middle / 1e4) | 0], true);
    digitView.setInt32(Scratch.End - 12, digitQuads[middle % 1e4], true);
    digitView.setInt32(Scratch.End - 8, digitQuads[(low / 1e4) | 0], true);
    digitView.setInt32(Scratch.End - 4, digitQuads[low % 1e4], true);

    const point = Scratch.End - places;
    let first = point - Math.max(0, exponent) - 1;
    if (digits[first - 1] !== Byte.Zero) first--;
    let last = Math.max(Scratch.End, point + padding);
    while (last > point + padding && digits[last - 1] === Byte.Zero) last--;
    out[at] = Byte.Minus;
    at += +(value < 0) & +((high | low) !== 0);
    while (first < point) out[at++] = digits[first++];
    if (last === point) return at;
    out[at++] = mark;
    for (let from = point; from < last; from += 4) {
      outView.setInt32(at + from - point, digitView.getInt32(from, true), true);
    }
    return at + last - point;
  }
}

/** The shortest text that reads back as `value`, spelled as its column spells numbers. */
export function spellNumber(value: number, spelling: Spelling): string {
  const plain = String(value);
  const [whole, fraction = ''] = plain.split('.');
  const needsZeros = fraction.length < spelling.padding && /^[-\d.]+$/.test(plain);
  const padded = needsZeros ? `${whole}.${fraction.padEnd(spelling.padding, '0')}` : plain;
  const isPlain = spelling.decimal === '.' && !spelling.group && !spelling.prefix && !spelling.suffix;
  return isPlain ? padded : writeStyled(padded, spelling);
}
