// Reads ARFF, and KEEL's dialect of it: first the grammar of values, the header and rows, then the columns.
import { show, SmotekitError, type Warning } from '../../../core/errors.js';
import { textColumn, uniqueNames } from '../../../table/columns.js';
import type { Declared } from '../../../table/declared.js';
import { checkColumnCount } from '../../../table/limits.js';
import type { Column, Table } from '../../../table/table.js';
import { exactColumn, exactNumber, isMissingWord } from '../../../table/typed-cells.js';
import type { ReadOptions } from '../../format.js';
import { badLine, readLines, type TextForm } from '../lines.js';
import { checkHeap, checkTableSize } from '../refusals.js';

/** A line of ARFF that breaks the grammar. The reader adds the line's number. */
class ArffSyntaxError extends Error {}

/** A value of a row or a category list. A missing value (`?` with no quotes, or nothing at all) is null. */
type ArffValue = string | null;

const UNESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Reads one line of ARFF from left to right. */
class LineScanner {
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
  value(stops: string): ArffValue {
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

  /** Values up to `close` (empty for the end of the line), separated by commas or, `bySpaces`, by spaces as well. */
  list(close: string, bySpaces: boolean): ArffValue[] {
    const stops = `,${close}${bySpaces ? ' ' : ''}`;
    const values: ArffValue[] = [];
    while (this.peek() !== close) {
      if (this.peek() === '') throw new ArffSyntaxError(`a closing ${close} is missing`);
      values.push(this.value(stops));
      // Only a quoted value can end without a separator.
      if (
        !this.take(',') &&
        this.peek() !== close &&
        this.peek() !== '' &&
        !isSpace(this.line.charCodeAt(this.at - 1))
      ) {
        throw new ArffSyntaxError(
          'text follows a closing quote. Put a backslash before a quote that is part of the value',
        );
      }
    }
    if (close !== '') this.at++;
    return values;
  }

  private quoted(quote: string): string {
    const { line } = this;
    const start = ++this.at;
    while (this.at < line.length && line[this.at] !== quote) this.at += line[this.at] === '\\' ? 2 : 1;
    if (this.at >= line.length) throw new ArffSyntaxError(`a quote (${quote}) is never closed`);
    return line
      .slice(start, this.at++)
      .replace(/\\(?:u([0-9a-fA-F]{4})|([nrt\\'"%]))/g, (_, code: string | undefined, mark: string) =>
        code ? String.fromCharCode(parseInt(code, 16)) : (UNESCAPED[mark] ?? mark),
      );
  }
}

function isSpace(code: number): boolean {
  return code === 32 || code === 9 || code === 0xa0;
}

/** One `@attribute` of a header. */
export interface Attribute {
  name: string;
  type: 'integer' | 'real' | 'nominal' | 'string' | 'date';
  categories?: string[];
  /** KEEL's `[least, greatest]`. */
  range?: [number, number];
  /** A date's pattern, in Java's notation. */
  pattern?: string;
  /** Its lines in the file, from 0: the first, and the one after the last. */
  lines?: [number, number];
}

/** All that comes before the rows. */
export interface ArffHeader {
  relation: string;
  attributes: Attribute[];
  /** KEEL's `@inputs` and `@outputs`, as positions. */
  inputs?: number[];
  outputs?: number[];
  /** The line of `@data`, from 0. */
  dataLine: number;
}

/** Runs `read`, and turns a syntax error into one that names the line. `line` counts from 0. */
function withLineNumber<T>(line: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ArffSyntaxError ? badLine(line + 1, error.message) : error;
  }
}

/** Reads the header of ARFF, or of KEEL's dialect of it, from line `start`. */
function parseHeader(lines: string[], start: number): ArffHeader {
  const header: ArffHeader = { relation: '', attributes: [], dataLine: -1 };
  for (let line = start; line < lines.length;) {
    const first = line;
    let text = lines[line++];
    // A long list of categories may go on over several lines.
    if (/^\s*@attribute[^{}'"%]*\{[^}]*$/i.test(text) || /^\s*@attribute\s+(['"]).*?\1\s*\{[^}]*$/i.test(text)) {
      for (let isClosed = false; !isClosed && line < lines.length && !/^\s*@/.test(lines[line]); line++) {
        if (/^\s*%/.test(lines[line])) continue;
        text += ` ${lines[line]}`;
        isClosed = lines[line].includes('}');
      }
    }
    const isData = withLineNumber(first, () => readDeclaration(new LineScanner(text), header, [first, line]));
    if (isData) return { ...header, dataLine: first };
  }
  if (header.attributes.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no @attribute lines.');
  throw badLine(lines.length, 'the file ends with no @data line. It may be cut short');
}

/** Adds one line to `header`, and says whether it was `@data`. */
function readDeclaration(scanner: LineScanner, header: ArffHeader, lines: [number, number]): boolean {
  if (scanner.peek() === '') return false;
  const keyword = scanner.value(' ') ?? '';
  switch (keyword.toLowerCase()) {
    case '@relation':
      header.relation = scanner.value('') ?? '';
      return false;
    case '@attribute':
      checkColumnCount(header.attributes.push({ ...readAttribute(scanner), lines }));
      return false;
    case '@input':
    case '@inputs':
      header.inputs = readPositions(scanner, header.attributes);
      return false;
    case '@output':
    case '@outputs':
      header.outputs = readPositions(scanner, header.attributes);
      return false;
    case '@data':
      if (header.attributes.length === 0) throw new ArffSyntaxError('@data comes before any @attribute');
      if (scanner.peek() !== '') throw new ArffSyntaxError('text follows @data. Start the rows on the next line');
      return true;
    default:
      throw new ArffSyntaxError(
        `expected @relation, @attribute or @data, but found ${show(keyword)}. Start a comment with %, or use --skip`,
      );
  }
}

function readAttribute(scanner: LineScanner): Attribute {
  const name = scanner.value(' {') ?? '';
  if (scanner.take('{')) {
    const categories = scanner.list('}', false).filter((category) => category !== null);
    return { name, type: 'nominal', categories };
  }
  const type = scanner.value(' [')?.toLowerCase() ?? '';
  if (type === 'string') return { name, type };
  if (type === 'date') return { name, type, pattern: scanner.value('') ?? undefined };
  if (type === 'relational')
    throw new ArffSyntaxError(`${show(name)} is relational: its cells are tables. Flatten it first`);
  if (type !== 'numeric' && type !== 'real' && type !== 'integer') {
    throw new ArffSyntaxError(
      `${show(name)} has the type ${show(type)}. Use numeric, integer, real, string, date or {categories}, ` +
        'and quote a name that has spaces',
    );
  }
  const bounds = scanner.take('[') ? scanner.list(']', true).map(Number) : [];
  const range: Attribute['range'] = bounds.length === 2 ? [bounds[0], bounds[1]] : undefined;
  return { name, type: type === 'integer' ? type : 'real', range };
}

function readPositions(scanner: LineScanner, attributes: Attribute[]): number[] {
  const positions = new Map(attributes.map(({ name }, position) => [name.toLowerCase(), position]));
  attributes.forEach(({ name }, position) => positions.set(name, position));
  return scanner.list('', true).map((name) => {
    const position = positions.get(name ?? '') ?? positions.get(name?.toLowerCase() ?? '');
    if (position === undefined) throw new ArffSyntaxError(`${show(name)} is not declared by an @attribute above`);
    return position;
  });
}

/** One line of data. A sparse row has the values at `positions` alone. */
interface ArffRow {
  values: ArffValue[];
  positions?: number[];
  weight?: string;
}

/** Reads a line below `@data`, of a table `width` wide. */
function parseRow(line: string, width: number): ArffRow {
  const scanner = new LineScanner(line);
  if (scanner.take('{')) return readSparse(scanner, width);

  let row = readDense(line, false);
  // Weka also splits values at spaces, but other programs leave a value such as New York unquoted.
  if (row.values.length < width && !line.includes(',')) row = readDense(line, true);
  if (row.values.length === width - 1 && /,\s*$/.test(line) && row.weight === undefined) row.values.push(null);
  if (row.values.length !== width) {
    const remedy = row.values.length < width ? 'Write ? for a missing value' : 'Quote a value that holds a comma';
    throw new ArffSyntaxError(`the row has ${row.values.length} values, but the header declares ${width}. ${remedy}`);
  }
  return row;
}

function readDense(line: string, bySpaces: boolean): ArffRow {
  const weighted = line.includes('{') ? /[,\s]\{\s*([\d.e+-]+)\s*\}\s*$/i.exec(line) : null;
  const values = new LineScanner(weighted ? line.slice(0, weighted.index) : line).list('', bySpaces);
  return { values, weight: weighted?.[1] };
}

function readSparse(scanner: LineScanner, width: number): ArffRow {
  const values: ArffValue[] = [];
  const positions: number[] = [];
  while (!scanner.take('}')) {
    if (scanner.peek() === '') throw new ArffSyntaxError('a closing } is missing');
    const digits = scanner.value(' ,}') ?? '';
    if (!/^\d+$/.test(digits) || Number(digits) >= width) {
      throw new ArffSyntaxError(`${show(digits)} is not the position of an attribute. Give one from 0 to ${width - 1}`);
    }
    if (scanner.peek() === ',' || scanner.peek() === '}') throw new ArffSyntaxError(`position ${digits} has no value`);
    positions.push(Number(digits));
    values.push(scanner.value(',}'));
    scanner.take(',');
  }
  if (new Set(positions).size < positions.length) throw new ArffSyntaxError('the row gives one position twice');
  scanner.take(',');
  const weight = scanner.take('{') ? (scanner.list('}', false)[0] ?? undefined) : undefined;
  if (scanner.peek() !== '') throw new ArffSyntaxError('text follows the closing }');
  return { values, positions, weight };
}

/** What a table keeps of an ARFF or KEEL file. */
export interface ArffSource {
  header: ArffHeader;
  /** The names of the attributes' columns. */
  names: string[];
  lines: string[];
  /** The line of each row, from 0. */
  rowLines: number[];
  weights: Map<number, string>;
  isSparse: boolean;
  form: TextForm;
}

/** The `meta` of a column. */
export interface ArffColumn extends Declared {
  attribute?: Attribute;
}

/** Collects one attribute's values. A row that is never set has the value that sparse ARFF leaves out. */
interface Builder {
  set(row: number, value: ArffValue): void;
  finish(): Column;
}

const NUMBER = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|Infinity)$/;

/** The heap needed for each byte of a file: measured on rows of numbers, and rounded up. */
const HEAP_PER_BYTE = 3;

/** Reads ARFF, dense or sparse, and KEEL's dialect of it. */
export function readArff(bytes: Uint8Array, options: ReadOptions): Table {
  checkHeap(HEAP_PER_BYTE * bytes.length);
  const { lines, form, warnings } = readLines(bytes, options);
  const header = parseHeader(lines, options.skip ?? 0);
  const { attributes, dataLine } = header;
  const rowLines: number[] = [];
  for (let line = dataLine + 1; line < lines.length; line++) {
    if (new LineScanner(lines[line]).peek() !== '') rowLines.push(line);
  }
  checkTableSize(rowLines.length, attributes.length);

  const names = uniqueNames(attributes.map(({ name }) => name));
  const builders = attributes.map((attribute, c) => builderOf(names[c], attribute, rowLines.length, options.na ?? []));
  const weights = new Map<number, string>();
  let isSparse = false;
  rowLines.forEach((line, row) =>
    withLineNumber(line, () => {
      const { values, positions, weight } = parseRow(lines[line], attributes.length);
      for (let i = 0; i < values.length; i++) builders[positions ? positions[i] : i].set(row, values[i]);
      if (weight !== undefined) weights.set(row, weight);
      isSparse ||= positions !== undefined;
    }),
  );

  const meta: ArffSource = { header, names, lines, rowLines, weights, isSparse, form };
  return {
    rows: rowLines.length,
    columns: builders.map((builder, c) => ({ ...builder.finish(), meta: columnMeta(attributes[c]) })),
    warnings: [...warnings, ...warningsOf(meta)],
    source: {
      format: options.format === 'dat' ? 'dat' : 'arff',
      meta,
      dialect: { encoding: form.encoding, relation: header.relation, sparse: isSparse },
      ...(header.outputs?.length === 1 && { target: header.outputs[0] }),
      locate: (row) => `line ${rowLines[row] + 1}`,
    },
  };
}

function columnMeta(attribute: Attribute): ArffColumn {
  return { attribute, declaredKind: attribute.type === 'date' ? 'date' : undefined };
}

function builderOf(name: string, attribute: Attribute, rows: number, na: readonly string[]): Builder {
  if (attribute.type === 'integer' || attribute.type === 'real') return numberBuilder(name, rows, na);
  if (attribute.categories) return nominalBuilder(name, attribute.categories, rows, na);
  const cells = Array.from({ length: rows }, (): ArffValue => null);
  return {
    set: (row, value) => (cells[row] = value !== null && na.includes(value) ? null : value),
    finish: () => textColumn(name, cells),
  };
}

function numberBuilder(name: string, rows: number, na: readonly string[]): Builder {
  const values = new Float64Array(rows);
  const longIntegers = new Map<number, bigint>();
  return {
    set(row, text) {
      if (text !== null && NUMBER.test(text) && !na.includes(text)) {
        const value = exactNumber(text);
        if (typeof value === 'bigint') longIntegers.set(row, value);
        values[row] = Number(value);
      } else if (text === null || isMissingWord(text) || na.includes(text)) {
        values[row] = NaN;
      } else {
        throw new ArffSyntaxError(
          `${show(name)} is numeric, but holds ${show(text)}. Correct it, or read it as a missing value with --na`,
        );
      }
    },
    finish() {
      if (longIntegers.size === 0) return { name, type: 'number', values };
      const cells = Array.from(values, (value, row) => longIntegers.get(row) ?? (Number.isNaN(value) ? null : value));
      return exactColumn(name, cells);
    },
  };
}

function nominalBuilder(name: string, declared: string[], rows: number, na: readonly string[]): Builder {
  const categories = [...new Set(declared)];
  const known = new Map(categories.map((category, code) => [category, code]));
  for (const word of na) known.set(word, -1);
  const codes = new Int32Array(rows).fill(categories.length > 0 ? 0 : -1);
  return {
    set(row, text) {
      const code = text === null ? -1 : known.get(text);
      if (code === undefined) {
        throw new ArffSyntaxError(
          `${show(name)} holds ${show(text)}, which is not among its categories ${show(categories)}. ` +
            'Correct it, declare it, or read it as a missing value with --na',
        );
      }
      codes[row] = code;
    },
    finish: () => ({ name, type: 'text', codes, categories, declared: true }),
  };
}

function warningsOf({ header: { inputs, outputs = [] }, names, weights }: ArffSource): Warning[] {
  const warnings: Warning[] = [];
  const listed = new Set([...(inputs ?? []), ...(outputs.length > 0 ? outputs.slice(-1) : [names.length - 1])]);
  const unlisted = inputs ? names.filter((_, c) => !listed.has(c)) : [];
  if (unlisted.length > 0) {
    const message = `@inputs leaves out ${show(unlisted)}. To keep a column out of the features, name it in --ignore.`;
    warnings.push({ code: 'DECLARED_NOT_FEATURE', message });
  }
  if (weights.size > 0) {
    const message =
      'The rows have weights, which are not used. Kept rows keep theirs in ARFF output; new rows have none.';
    warnings.push({ code: 'WEIGHTS_UNUSED', message });
  }
  return warnings;
}
