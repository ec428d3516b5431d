import type { ColumnChunk, KeyValue, SchemaElement, SchemaTree } from 'hyparquet';
import { show, SmotekitError, type Warning } from '../../../core/errors.js';
import { uniqueNames } from '../../../table/columns.js';
import type { Declared } from '../../../table/declared.js';
import { LIMITS, tooLarge } from '../../../table/limits.js';
import type { Column, Table, TableCell } from '../../../table/table.js';
import { sourceOf } from '../../byte-source.js';
import type { ReadOptions } from '../../format.js';
import { asDamage, checkTableSize } from '../refusals.js';
import { RowGroupReader, type StoredValues } from './group-reader.js';
import { columnCodec } from './nested.js';
import { displayName, readPandasNotes } from './pandas.js';
import type { ValueCodec } from './values.js';

/** What a table keeps of a Parquet file. */
export interface ParquetSource {
  root: SchemaElement;
  columns: SchemaTree[];
  keyValues: KeyValue[];
}

/** The `meta` of a column: its place in the file's schema, and the name and type that it was read as. */
export interface ParquetColumn extends Declared {
  stored?: { node: SchemaTree; name: string; type: Column['type'] };
}

/** Reads a whole Parquet file. */
export async function readParquet(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  try {
    const file = await RowGroupReader.open(sourceOf(bytes));
    return readRowGroups(file, [...file.groupRows.keys()], options);
  } catch (error) {
    throw asDamage(error, 'Parquet');
  }
}

/** The table of some of a file's row groups. */
export function readRowGroups(file: RowGroupReader, groups: number[], options: ReadOptions): Table {
  const chunks = chunksIn(file, groups);
  checkTableSize(rowsIn(file, groups), file.columns.length);
  if (chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.total_uncompressed_size), 0) > LIMITS.fileBytes) {
    throw tooLarge('The decompressed data');
  }
  return assembleTable(file, groups, options, (read) => read(groups));
}

function chunksIn(file: RowGroupReader, groups: number[]): ColumnChunk[] {
  return groups.flatMap((group) => file.metadata.row_groups[group].columns);
}

function rowsIn(file: RowGroupReader, groups: number[]): number {
  return groups.reduce((sum, group) => sum + file.groupRows[group], 0);
}

/**
 * The table of some row groups. `buildColumn` is called for each column, with a function that reads it from any of
 * those groups, and decides whether to hold it in memory.
 */
export function assembleTable(
  file: RowGroupReader,
  groups: number[],
  { na = [] }: ReadOptions,
  buildColumn: (read: (groups: number[]) => Column) => Column,
): Table {
  if (file.columns.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no columns.');
  const keyValues = file.metadata.key_value_metadata ?? [];
  const pandas = readPandasNotes(keyValues);
  const storedNames = file.columns.map(({ element }) => element.name);
  if (new Set(storedNames).size < storedNames.length) {
    throw new SmotekitError('UNSUPPORTED_FILE', 'Two columns of the Parquet file have the same name. Rename one.');
  }
  const names = uniqueNames(storedNames.map(displayName));
  const warnings: Warning[] = [];
  const columns = file.columns.map((node, c): Column => {
    const [name, codec] = [names[c], columnCodec(node)];
    const isCategorical = pandas.categorical.includes(storedNames[c]);
    let hasLongDecimals = false;
    const column = buildColumn((batch) => {
      const builder = builderOf(codec, { name, rows: rowsIn(file, batch), na, isCategorical });
      let firstRow = 0;
      for (const group of batch) {
        builder.add(file.read(group, c), firstRow);
        firstRow += file.groupRows[group];
      }
      const { originals } = builder;
      hasLongDecimals ||= losesDigits(originals);
      return { ...builder.finish(), meta: originals.size > 0 ? { originals } : undefined };
    });
    if (column.type === 'number' && isCategorical) {
      const message = `pandas saved ${show(name)} as categories. It is read as numbers unless it is the target or in --categorical.`;
      warnings.push({ code: 'DECLARED_CATEGORICAL', message });
    }
    if (column.type === 'number' && pandas.index.includes(name)) {
      const message = `${show(name)} is the index that pandas saved. To keep it out of the features, name it in --ignore.`;
      warnings.push({ code: 'DECLARED_NOT_FEATURE', message });
    }
    if (column.type === 'number' && hasLongDecimals) {
      const message = `${show(name)} has more digits than a double holds. Only the kept rows of Parquet output keep them all.`;
      warnings.push({ code: 'DIGITS_LOST', message });
    }
    const meta: ParquetColumn = {
      declaredKind: codec.kind === 'real' || codec.kind === 'date' || codec.kind === 'json' ? codec.kind : undefined,
      originals: (column.meta as Declared | undefined)?.originals,
      stored: { node, name, type: column.type },
    };
    return { ...column, meta };
  });

  // pandas stores its index after the columns, where it would be mistaken for the target.
  const lastData = storedNames.findLastIndex((name) => !pandas.index.includes(name));
  const meta: ParquetSource = { root: file.metadata.schema[0], columns: file.columns, keyValues };
  const chunks = chunksIn(file, groups);
  const compression = [...new Set(chunks.map((chunk) => chunk.meta_data?.codec.toLowerCase()))].join(', ');
  return {
    rows: rowsIn(file, groups),
    columns,
    warnings,
    source: {
      format: 'parquet',
      meta,
      dialect: { rowGroups: file.groupRows.length, compression },
      ...(lastData >= 0 &&
        lastData < columns.length - 1 && { target: lastData, targetReason: "the last column before pandas' index" }),
    },
  };
}

function losesDigits(originals: NonNullable<Declared['originals']>): boolean {
  const significant = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  return [...originals.values()].some(
    ({ read, original }) => read !== null && significant(String(read)) !== significant(String(original)),
  );
}

/** Gathers the row groups of one stored column into a column of a table. */
interface ColumnBuilder {
  add(stored: StoredValues, firstRow: number): void;
  finish(): Column;
  originals: NonNullable<Declared['originals']>;
}

interface BuilderOptions {
  name: string;
  rows: number;
  na: readonly string[];
  /** Whether the file says that the column holds categories. */
  isCategorical: boolean;
}

function builderOf(codec: ValueCodec, options: BuilderOptions): ColumnBuilder {
  if (codec.kind === 'boolean') return booleanBuilder(options);
  return codec.kind === 'integer' || codec.kind === 'real'
    ? numberBuilder(codec, options)
    : textBuilder(codec, options);
}

function booleanBuilder({ name }: BuilderOptions): ColumnBuilder {
  const values: TableCell[] = [];
  return {
    originals: new Map(),
    add: ({ rows }) => rows.forEach((value) => values.push(value as boolean | null)),
    finish: () => ({ name, type: 'cell', values }),
  };
}

/** Whole numbers as big integers. `exact` has, by row, those that a double does not hold. */
export function asBigIntegers(values: Float64Array, exact?: ReadonlyMap<number, bigint>): TableCell[] {
  return Array.from(values, (value, row) => exact?.get(row) ?? (Number.isNaN(value) ? null : BigInt(value)));
}

function numberBuilder(codec: ValueCodec, { name, rows, na }: BuilderOptions): ColumnBuilder {
  const values = new Float64Array(rows);
  const originals: ColumnBuilder['originals'] = new Map();
  const longIntegers = new Map<number, bigint>();
  const missingNumbers = na.filter((text) => text.trim() !== '').map(Number);

  function numberOf(stored: unknown, row: number): number {
    const text = codec.toNumber ? '' : codec.toText(stored);
    const value = codec.toNumber ? codec.toNumber(stored) : Number(text);
    if (Number.isNaN(value) || (missingNumbers.length > 0 && missingNumbers.includes(value))) {
      // A stored NaN is read as missing, but must not be written back as a null.
      originals.set(row, { read: null, original: codec.toText(stored) });
      return NaN;
    }
    if (codec.kind === 'integer' && !Number.isSafeInteger(value)) longIntegers.set(row, BigInt(codec.toText(stored)));
    // A decimal of over 15 digits may not survive as a double.
    else if (text.length > 15) originals.set(row, { read: value, original: text });
    return value;
  }

  return {
    originals,
    add({ rows: stored }, firstRow) {
      for (let i = 0; i < stored.length; i++) {
        values[firstRow + i] = stored[i] === null ? NaN : numberOf(stored[i], firstRow + i);
      }
    },
    finish() {
      if (longIntegers.size === 0) return { name, type: 'number', values };
      return { name, type: 'cell', values: asBigIntegers(values, longIntegers) };
    },
  };
}

function textBuilder(codec: ValueCodec, { name, rows, na, isCategorical }: BuilderOptions): ColumnBuilder {
  const codes = new Int32Array(rows);
  const known = new Map<string, number>();
  const originals: ColumnBuilder['originals'] = new Map();
  function codeOf(stored: unknown): number {
    const text = codec.toText(stored);
    if ((text === '' && !isCategorical) || na.includes(text)) return -1;
    if (!known.has(text)) known.set(text, known.size);
    return known.get(text) ?? -1;
  }
  return {
    originals,
    add({ rows: stored, dictionary = [] }, firstRow) {
      // The dictionary comes first: it gives the categories their order, and saves decoding each row.
      const entries = new Map(Array.from(dictionary as unknown[], (entry) => [entry, codeOf(entry)]));
      stored.forEach((value, i) => {
        const code = (codes[firstRow + i] = value === null ? -1 : (entries.get(value) ?? codeOf(value)));
        if (code < 0 && value !== null) originals.set(firstRow + i, { read: null, original: codec.toText(value) });
      });
    },
    finish: () => ({
      name,
      type: 'text',
      codes,
      categories: [...known.keys()],
      ...(isCategorical && { declared: true }),
    }),
  };
}
