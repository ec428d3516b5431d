// The cells of one record: how they are split, and how they are quoted.
import { Byte, decodeSpan } from './bytes.js';

/** What it takes to split records into cells. */
export interface Syntax {
  /** A byte. A space stands for any run of spaces and tabs. */
  delimiter: number;
  quotes: boolean;
}

/** Walks the cells of a record in UTF-8 bytes. It makes no strings unless asked. */
export class CellReader {
  /** The span of the cell's content, inside its quotes and padding. */
  start = 0;
  end = 0;
  /** The span of the cell with its quotes. */
  outerStart = 0;
  outerEnd = 0;
  /** Where the next cell starts. After the last cell, where the record ends. */
  at = 0;
  /** Whether the record has another cell. */
  more = false;
  /** Whether a quote of this record never closes, or has text after it. No cells are read after that one. */
  hasBadQuote = false;

  readonly bytes: Uint8Array;
  private readonly delimiter: number;
  private readonly quotes: boolean;

  constructor(bytes: Uint8Array, { delimiter, quotes }: Syntax) {
    this.bytes = bytes;
    this.delimiter = delimiter;
    this.quotes = quotes;
  }

  /** Goes to the record that starts at a position. */
  open(at: number): void {
    this.at = at;
    this.more = true;
    this.hasBadQuote = false;
  }

  /** Moves to the next cell of the record, if there is one. */
  next(): boolean {
    if (!this.more) return false;
    const { bytes, delimiter } = this;
    const { length } = bytes;
    let at = (this.outerStart = this.start = this.skipPadding(this.at));
    if (this.quotes && at < length && bytes[at] === Byte.Quote) {
      this.start = ++at;
      while (at < length && (bytes[at] !== Byte.Quote || bytes[at + 1] === Byte.Quote))
        at += bytes[at] === Byte.Quote ? 2 : 1;
      this.hasBadQuote = at >= length;
      this.end = at;
      this.outerEnd = at = Math.min(at + 1, length);
    } else {
      const alternative = delimiter === Byte.Space ? Byte.Tab : delimiter;
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte === delimiter || byte === Byte.Lf || byte === Byte.Cr || byte === alternative) break;
      }
      while (at > this.start && this.isPadding(bytes[at - 1])) at--;
      this.end = this.outerEnd = at;
    }

    at = this.skipPadding(at);
    this.more = at < length && bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr;
    if (this.more && (delimiter === Byte.Space ? at === this.outerEnd : bytes[at++] !== delimiter)) {
      this.hasBadQuote = true;
      this.more = false;
    }
    this.at = at;
    return true;
  }

  /** The cell as text, without quotes and without spaces around it. */
  text(): string {
    const text = decodeSpan(this.bytes, this.start, this.end).trim();
    return this.start > this.outerStart ? text.replaceAll('""', '"').replace(/\r\n?/g, '\n') : text;
  }

  /** The cells of the record at a position, up to `limit`. */
  texts(at: number, limit = Infinity): string[] {
    const texts: string[] = [];
    for (this.open(at); texts.length < limit && this.next();) texts.push(this.text());
    return texts;
  }

  private isPadding(byte: number): boolean {
    return byte === Byte.Space || (byte === Byte.Tab && this.delimiter !== Byte.Tab);
  }

  private skipPadding(at: number): number {
    while (at < this.bytes.length && this.isPadding(this.bytes[at])) at++;
    return at;
  }
}

/** A function that quotes a cell if this delimiter needs it to. Between spaces, an empty cell is `NA`. */
export function cellQuoter(delimiter: string): (text: string) => string {
  const special = delimiter === ' ' ? /["\s]|^#/ : /["\r\n]|^[#\s]|\s$/;
  return (text) => {
    if (text === '') return delimiter === ' ' ? 'NA' : '';
    return text.includes(delimiter) || special.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
}
