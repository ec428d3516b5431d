import { numberText, sourceRow } from '../../../table/declared.js';
import { cellAt, cellText, type Column, type Table } from '../../../table/table.js';
import type { WriteOptions } from '../../format.js';
import { encodeLines } from '../lines.js';
import { attributeLine, attributeOf } from './attributes.js';
import type { Attribute } from './header.js';
import type { ArffSource } from './read.js';
import { quote, quoteName } from './values.js';

/** Writes ARFF, or KEEL for the extension `dat`. A table read from the same dialect keeps its header and its rows' text. */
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
