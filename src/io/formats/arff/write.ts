import { isWhole, kindOf, numberText, sourceRow } from '../../../table/declared.js';
import { cellAt, cellText, type Column, type Table } from '../../../table/table.js';
import { textOrNull } from '../../../table/typed-cells.js';
import type { WriteOptions } from '../../format.js';
import { encodeLines } from '../lines.js';
import type { Attribute } from './grammar.js';
import type { ArffColumn, ArffSource } from './read.js';

/** Writes ARFF, or KEEL for the extension `dat`. A table read from the same dialect keeps its header and row text. */
export function writeArff(table: Table, options: WriteOptions): Iterable<Uint8Array> {
  const format = options.format === 'dat' ? 'dat' : 'arff';
  const source = ['arff', 'dat'].includes(table.source?.format ?? '') ? (table.source?.meta as ArffSource) : undefined;
  const isSameForm =
    table.source?.format === format && source?.names.every((name, c) => table.columns[c]?.name === name);
  const own = isSameForm ? source : undefined;
  const attributes = table.columns.map((column) => attributeOf(table, column));
  const declare = (c: number): string =>
    attributeLine(table.columns[c].name, attributes[c], table.columns[c], format === 'dat');

  function* lines(): Iterable<string> {
    yield* own ? keptHeader(own, attributes, declare) : newHeader(table, source, declare, format === 'dat');
    // KEEL has neither sparse rows nor weights.
    yield* rowLines(table, attributes, own, format === 'arff' || own ? source : undefined);
  }
  return encodeLines(lines(), own?.form);
}

/** The file's own header, comments and all, with a new line only for an attribute that changed or was added. */
function keptHeader({ header, lines }: ArffSource, attributes: Attribute[], declare: (c: number) => string): string[] {
  const kept = lines.slice(0, header.dataLine + 1).map((line) => [line]);
  let last = 0;
  attributes.forEach((attribute, c) => {
    const [start, end] = header.attributes[c]?.lines ?? [];
    if (start === undefined || end === undefined) return void kept[last].push(declare(c));
    if (attribute !== header.attributes[c]) {
      for (let line = start; line < end; line++) kept[line] = line === start ? [declare(c)] : [];
    }
    last = end - 1;
  });
  return kept.flat();
}

function newHeader(
  table: Table,
  source: ArffSource | undefined,
  declare: (c: number) => string,
  isKeel: boolean,
): string[] {
  const lines = [
    `@relation ${quoteName(source?.header.relation || 'data')}`,
    ...table.columns.map((_, c) => declare(c)),
  ];
  const names = table.columns.map(({ name }) => quoteName(name));
  const target = table.source?.target;
  if (isKeel && target !== undefined && target < names.length) {
    lines.push(`@inputs ${names.filter((_, c) => c !== target).join(', ')}`, `@outputs ${names[target]}`);
  }
  return [...lines, '@data'];
}

function* rowLines(table: Table, attributes: Attribute[], own?: ArffSource, source?: ArffSource): Iterable<string> {
  const cells = table.columns.map(cellWriter);
  const canCopy = own?.names.length === table.columns.length;
  // What a sparse row leaves out: a zero, or an attribute's first category.
  const implied = attributes.map(({ type, categories }) =>
    type === 'integer' || type === 'real' ? '0' : categories?.length ? quote(categories[0]) : null,
  );
  for (let row = 0; row < table.rows; row++) {
    const kept = canCopy ? own.lines[own.rowLines[table.sourceRows?.[row] ?? -1]] : undefined;
    if (kept !== undefined) {
      yield kept;
      continue;
    }
    const values = cells.map((cell) => cell(row));
    const weight = source?.weights.get(sourceRow(table, row));
    const line = source?.isSparse
      ? `{${values.flatMap((value, c) => (value === implied[c] ? [] : `${c} ${value}`)).join(',')}}`
      : values.join(',');
    yield weight === undefined ? line : `${line},{${weight}}`;
  }
}

function cellWriter(column: Column): (row: number) => string {
  if (column.type === 'text') {
    const quoted = column.categories.map(quote);
    return (row) => quoted[column.codes[row]] ?? '?';
  }
  return (row) => {
    const cell = cellAt(column, row);
    if (cell === null) return '?';
    if (typeof cell !== 'number' || column.type !== 'number') return quote(cellText(cell));
    // Written out in full, a large double would read back as an exact integer.
    return Math.abs(cell) > Number.MAX_SAFE_INTEGER ? cell.toExponential() : numberText(cell);
  };
}

/** Repeating text with up to this many distinct values is nominal, however few the rows. */
const ALWAYS_NOMINAL_UP_TO = 20;
const ESCAPED: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };
const DATE_PATTERNS = [
  ['yyyy-MM-dd', /^\d{4}-\d\d-\d\d$/],
  ["yyyy-MM-dd'T'HH:mm:ss", /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/],
] as const;

/** The declaration for a column: the one that it was read with, if its cells still fit that. */
function attributeOf(table: Table, column: Column): Attribute {
  const read = (column.meta as ArffColumn | undefined)?.attribute;
  const { name } = column;
  if (isNumeric(column)) {
    const values =
      column.type === 'number' ? column.values : Float64Array.from(column.values, (cell) => Number(cell ?? NaN));
    const whole = column.type !== 'number' || isWhole(values);
    const range = rangeOf(values);
    const isInRange = !read?.range || !range || (range[0] >= read.range[0] && range[1] <= read.range[1]);
    if ((read?.type === 'real' || (read?.type === 'integer' && whole)) && isInRange) return read;
    return { name, type: whole && read?.type !== 'real' && kindOf(column) !== 'real' ? 'integer' : 'real', range };
  }

  const cells = Array.from({ length: table.rows }, (_, row) => textOrNull(cellAt(column, row))).filter(
    (cell) => cell !== null,
  );
  const isDeclared = column.type === 'text' && column.declared;
  const categories = isDeclared ? column.categories : [...new Set(cells)].sort();
  const known = new Set(read?.categories);
  if (read?.type === 'string' || read?.type === 'date') return read;
  if (read?.categories && categories.every((category) => known.has(category))) return read;
  if (isDeclared) return { name, type: 'nominal', categories };

  const pattern = DATE_PATTERNS.find(([, form]) => categories.every((text) => form.test(text)))?.[0];
  if (pattern && cells.length > 0) return { name, type: 'date', pattern };
  const repeats = categories.length <= Math.max(cells.length / 2, Math.min(ALWAYS_NOMINAL_UP_TO, cells.length - 1));
  return repeats && cells.length > 0 ? { name, type: 'nominal', categories } : { name, type: 'string' };
}

/** An `@attribute` line. KEEL wants a range on each number, and Weka none. */
function attributeLine(name: string, attribute: Attribute, column: Column, isKeel: boolean): string {
  const { type, categories, pattern } = attribute;
  const start = `@attribute ${quoteName(name)}`;
  if (categories) return `${start} {${categories.map(quote).join(',')}}`;
  if (type === 'date' && pattern) return `${start} date "${pattern.replace(/["\\]/g, '\\$&')}"`;
  if (type === 'date' || type === 'string') return `${start} ${type}`;
  if (!isKeel) return `${start} numeric`;
  const range = attribute.range ?? (column.type === 'number' ? rangeOf(column.values) : undefined);
  return `${start} ${type}${range ? ` [${range.map(numberText).join(', ')}]` : ''}`;
}

function isNumeric(column: Column): column is Exclude<Column, { type: 'text' }> {
  if (column.type !== 'cell') return column.type === 'number';
  return column.values.every((cell) => cell === null || typeof cell === 'bigint');
}

function rangeOf(values: Float64Array): Attribute['range'] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return least <= greatest ? [least, greatest] : undefined;
}

/** `text` as an ARFF value: bare where that reads back the same. SciPy is sure of a value only in double quotes. */
function quote(text: string): string {
  return quoteWith('"', text);
}

/** `text` as the name of an attribute, which SciPy takes only in single quotes. */
function quoteName(text: string): string {
  return quoteWith("'", text);
}

function quoteWith(mark: string, text: string): string {
  if (/^[^\s\p{Cc},'"%{}\\@]+$/u.test(text) && text !== '?' && text !== '<null>') return text;
  const escaped = text.replace(/[\\\n\r\t]/g, (found) => `\\${ESCAPED[found] ?? found}`).replaceAll(mark, `\\${mark}`);
  // A zero byte would mark the file as binary.
  return mark + escaped.replaceAll('\0', '\\u0000') + mark;
}
