import type { KeyValue, SchemaElement, SchemaTree } from 'hyparquet';
import { isWhole, kindOf, originalCell } from '../../../table/declared.js';
import { cellAt, cellText, type Column, type Table } from '../../../table/table.js';
import { parseDate, parseTime, parseTimestamp } from '../times.js';
import { columnCodec, isWritable } from './nested.js';
import { withoutColumns } from './pandas.js';
import type { ParquetColumn, ParquetSource } from './read.js';

/** The schema that a table is written with. */
export interface Layout {
  schema: SchemaElement[];
  columns: SchemaTree[];
  keyValues: KeyValue[];
}

type StoredType = Omit<SchemaElement, 'name'>;

const TEXT: StoredType = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };

/** What holds for all cells of a column, and so for those of each part. */
const enum All {
  Whole = 1,
  /** A zero may have a sign. */
  WholeOrZero = 2,
  Gaps = 4,
  /** Only looked into where the file allowed no missing value. */
  Filled = 8,
}

function factsOf(table: Table, column: Column): number {
  const isRequired = (column.meta as ParquetColumn | undefined)?.stored?.node.element.repetition_type === 'REQUIRED';
  let row = 0;
  while (isRequired && row < table.rows && originalCell(table, column, row) !== null) row++;
  const filled = row === table.rows ? All.Filled : 0;
  if (column.type !== 'number') return filled;
  const { values } = column;
  const gaps = values.every(Number.isNaN) ? All.Gaps : 0;
  if (isWhole(values)) return filled | gaps | All.Whole | All.WholeOrZero;
  return filled | (values.every((value) => Number.isNaN(value) || Number.isSafeInteger(value)) ? All.WholeOrZero : 0);
}

/** Each column keeps the type that it was read with where its cells allow, and else gets the one that fits them. */
export function layoutOf(table: Table, parts: Iterable<Table>): Layout {
  const facts = table.columns.map(() => -1);
  for (const part of parts) part.columns.forEach((column, c) => (facts[c] &= factsOf(part, column)));
  const source = table.source?.format === 'parquet' ? (table.source.meta as ParquetSource) : undefined;
  const columns = table.columns.map((column, c): SchemaTree => {
    const kept = source && keptNode(column, facts[c]);
    const element: SchemaElement = kept
      ? kept.element
      : { name: column.name, repetition_type: 'OPTIONAL', ...fittingType(table, column, facts[c]) };
    return kept ?? { element, children: [], count: 1, path: [column.name] };
  });
  const flatten = (node: SchemaTree): SchemaElement[] => [node.element, ...node.children.flatMap(flatten)];
  const root = { ...(source?.root ?? { name: 'schema' }), num_children: columns.length };
  return { schema: [root, ...columns.flatMap(flatten)], columns, keyValues: source ? keptNotes(source, columns) : [] };
}

function keptNode(column: Column, facts: number): SchemaTree | undefined {
  const { node, name, type } = (column.meta as ParquetColumn | undefined)?.stored ?? {};
  if (!node || name !== column.name || type !== column.type || !isWritable(node)) return undefined;
  if (column.type === 'number' && columnCodec(node).kind === 'integer' && !(facts & All.WholeOrZero)) return undefined;
  if (node.element.repetition_type !== 'REQUIRED' || facts & All.Filled) return node;
  // A new row has no unique ID.
  return { ...node, element: { ...node.element, repetition_type: 'OPTIONAL' } };
}

/** The footer's notes. Arrow and Spark keep a second schema there, which holds only while the first is unchanged. */
function keptNotes(source: ParquetSource, columns: SchemaTree[]): KeyValue[] {
  if (columns.length === source.columns.length && columns.every((node, c) => node === source.columns[c])) {
    return source.keyValues;
  }
  const keptPaths = new Set(columns.map((node) => node.path));
  const changed = source.columns.filter((node) => !keptPaths.has(node.path)).map((node) => node.element.name);
  return source.keyValues.flatMap(({ key, value = '' }) => {
    if (/schema$|^org\.apache\.spark\.sql\.parquet\.row\.metadata$/.test(key)) return [];
    const kept = key === 'pandas' ? withoutColumns(value, changed) : value;
    return kept === undefined ? [] : [{ key, value: kept }];
  });
}

function fittingType(table: Table, column: Column, facts: number): StoredType {
  if (column.type === 'number') {
    const isInteger = kindOf(column) !== 'real' && facts & All.Whole && !(facts & All.Gaps);
    return { type: isInteger ? 'INT64' : 'DOUBLE' };
  }
  if (column.type === 'text') return (kindOf(column) === 'date' && dateType(column.categories)) || TEXT;

  const cells = Array.from({ length: table.rows }, (_, row) => cellAt(column, row)).filter((cell) => cell !== null);
  if (cells.every((cell) => typeof cell === 'boolean')) return { type: 'BOOLEAN' };
  if (cells.every((cell) => cell instanceof Date)) return dateType(cells.map(cellText)) ?? TEXT;
  if (!cells.every((cell) => typeof cell === 'bigint')) return TEXT;
  if (cells.every((cell) => BigInt.asIntN(64, cell) === cell)) return { type: 'INT64' };
  if (!cells.every((cell) => BigInt.asUintN(64, cell) === cell)) return TEXT;
  return { type: 'INT64', converted_type: 'UINT_64', logical_type: { type: 'INTEGER', bitWidth: 64, isSigned: false } };
}

function dateType(texts: string[]): StoredType | undefined {
  if (texts.every((text) => parseDate(text) !== null)) {
    return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
  }
  const unit = texts.some((text) => /\.\d{7}/.test(text)) ? 'NANOS' : 'MICROS';
  if (texts.every((text) => parseTime(text) !== null)) {
    return { type: 'INT64', logical_type: { type: 'TIME', unit, isAdjustedToUTC: false } };
  }
  if (!texts.every((text) => parseTimestamp(text) !== null)) return undefined;
  const isAdjustedToUTC = texts.some((text) => text.endsWith('Z'));
  return { type: 'INT64', logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC } };
}
