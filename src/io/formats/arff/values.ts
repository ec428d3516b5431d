/** A line of ARFF that breaks the grammar. The reader adds the line's number. */
export class ArffFault extends Error {}

/** A value of a row or a category list. A missing value (`?` with no quotes, or nothing at all) is null. */
export type Value = string | null;

const UNESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const ESCAPED: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };

/** Reads one line of ARFF from left to right. */
export class LineScanner {
  private at = 0;

  constructor(private readonly line: string) {}

  /** The next character after any spaces; empty at the end of the line or at a comment. */
  peek(): string {
    while (isSpace(this.line.charCodeAt(this.at))) this.at++;
    const next = this.line.charAt(this.at);
    return next === '%' ? '' : next;
  }

  /** Steps over `mark` if it comes next. */
  take(mark: string): boolean {
    const isNext = this.peek() === mark;
    if (isNext) this.at++;
    return isNext;
  }

  /** A quoted text, or the bare text up to a comment or one of `stops`. A space in `stops` stands for tabs too. */
  value(stops: string): Value {
    const first = this.peek();
    if (first === "'" || first === '"') return this.quoted(first);
    const { line, at: start } = this;
    let end = start;
    for (; first !== '' && this.at < line.length; this.at++) {
      const isBlank = isSpace(line.charCodeAt(this.at));
      if (stops.includes(isBlank ? ' ' : line[this.at]) || (line[this.at] === '%' && end < this.at)) break;
      if (!isBlank) end = this.at + 1;
    }
    const text = line.slice(start, end);
    return text === '' || text === '?' || text === '<null>' ? null : text;
  }

  /** Values up to `close` (empty for the end of the line), parted by commas or, `bySpaces`, by spaces as well. */
  list(close: string, bySpaces: boolean): Value[] {
    const stops = `,${close}${bySpaces ? ' ' : ''}`;
    const values: Value[] = [];
    while (this.peek() !== close) {
      if (this.peek() === '') throw new ArffFault(`a closing ${close} is missing`);
      values.push(this.value(stops));
      // Only a quoted value can end without a separator.
      if (
        !this.take(',') &&
        this.peek() !== close &&
        this.peek() !== '' &&
        !isSpace(this.line.charCodeAt(this.at - 1))
      ) {
        throw new ArffFault('text follows a closing quote. Put a backslash before a quote that is part of the value');
      }
    }
    if (close !== '') this.at++;
    return values;
  }

  private quoted(quote: string): string {
    const { line } = this;
    const start = ++this.at;
    while (this.at < line.length && line[this.at] !== quote) this.at += line[this.at] === '\\' ? 2 : 1;
    if (this.at >= line.length) throw new ArffFault(`a quote (${quote}) is never closed`);
    return line
      .slice(start, this.at++)
      .replace(/\\(?:u([0-9a-fA-F]{4})|([nrt\\'"%]))/g, (_, code: string | undefined, mark: string) =>
        code ? String.fromCharCode(parseInt(code, 16)) : (UNESCAPED[mark] ?? mark),
      );
  }
}

/** `text` as an ARFF value: bare where that reads back the same. SciPy is sure of a value only in double quotes. */
export function quote(text: string): string {
  return quoteWith('"', text);
}

/** `text` as the name of an attribute, which SciPy takes only in single quotes. */
export function quoteName(text: string): string {
  return quoteWith("'", text);
}

function quoteWith(mark: string, text: string): string {
  if (/^[^\s\p{Cc},'"%{}\\@]+$/u.test(text) && text !== '?' && text !== '<null>') return text;
  const escaped = text.replace(/[\\\n\r\t]/g, (found) => `\\${ESCAPED[found] ?? found}`).replaceAll(mark, `\\${mark}`);
  // A zero byte would mark the file as binary.
  return mark + escaped.replaceAll('\0', '\\u0000') + mark;
}

function isSpace(code: number): boolean {
  return code === 32 || code === 9 || code === 0xa0;
}
