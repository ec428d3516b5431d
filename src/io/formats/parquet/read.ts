import type { KeyValue, SchemaElement, SchemaTree } from 'hyparquet';
import { show, SmotekitError, type Warning } from '../../../core/errors.js';
import { uniqueNames } from '../../../table/columns.js';
import type { Declared } from '../../../table/declared.js';
import { LIMITS, tooLarge } from '../../../table/limits.js';
import type { Column, Table } from '../../../table/table.js';
import { sourceOf } from '../../byte-source.js';
import type { ReadOptions } from '../../format.js';
import { asDamage, checkTableSize } from '../refusals.js';
import { builderOf } from './column-builder.js';
import { RowGroupReader } from './group-reader.js';
import { columnCodec } from './nested.js';
import { displayName, readPandasNotes } from './pandas.js';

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
    return readGroups(file, [...file.groupRows.keys()], options);
  } catch (error) {
    throw asDamage(error, 'Parquet');
  }
}

/** The table of some of a file's row groups. */
export function readGroups(file: RowGroupReader, groups: number[], options: ReadOptions): Table {
  const chunks = groups.flatMap((group) => file.metadata.row_groups[group].columns);
  checkTableSize(rowsIn(file, groups), file.columns.length);
  if (chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.total_uncompressed_size), 0) > LIMITS.fileBytes) {
    throw tooLarge('The decompressed data');
  }
  return assembleTable(file, groups, options, (read) => read(groups));
}

function rowsIn(file: RowGroupReader, groups: number[]): number {
  return groups.reduce((sum, group) => sum + file.groupRows[group], 0);
}

/** The table of some row groups. `gather` makes each column, with a function that reads it from any of them. */
export function assembleTable(
  file: RowGroupReader,
  groups: number[],
  { na = [] }: ReadOptions,
  gather: (read: (groups: number[]) => Column) => Column,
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
    const column = gather((some) => {
      const builder = builderOf(codec, { name, rows: rowsIn(file, some), na, isCategorical });
      let firstRow = 0;
      for (const group of some) {
        builder.add(file.read(group, c), firstRow);
        firstRow += file.groupRows[group];
      }
      const { originals } = builder;
      hasLongDecimals ||= losesDigits(originals);
      return { ...builder.finish(), meta: originals.size > 0 ? { originals } : undefined };
    });
    if (column.type === 'number' && isCategorical) warnings.push(codedCategories(name));
    if (column.type === 'number' && pandas.index.includes(name)) warnings.push(namedIndex(name));
    if (column.type === 'number' && hasLongDecimals) warnings.push(longDecimals(name));
    const meta: ParquetColumn = {
      declaredKind: codec.kind === 'real' || codec.kind === 'date' || codec.kind === 'json' ? codec.kind : undefined,
      originals: (column.meta as Declared | undefined)?.originals,
      stored: { node, name, type: column.type },
    };
    return { ...column, meta };
  });

  // pandas stores its index after the columns, where it would pass for the target.
  const lastData = storedNames.findLastIndex((name) => !pandas.index.includes(name));
  const meta: ParquetSource = { root: file.metadata.schema[0], columns: file.columns, keyValues };
  const chunks = groups.flatMap((group) => file.metadata.row_groups[group].columns);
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

function longDecimals(name: string): Warning {
  const message = `${show(name)} has more digits than a double holds. Only the kept rows of Parquet output keep them all.`;
  return { code: 'DIGITS_LOST', message };
}

function codedCategories(name: string): Warning {
  const message = `pandas saved ${show(name)} as categories. It is read as numbers unless it is the target or in --categorical.`;
  return { code: 'DECLARED_CATEGORICAL', message };
}

function namedIndex(name: string): Warning {
  const message = `${show(name)} is the index that pandas saved. To keep it out of the features, name it in --ignore.`;
  return { code: 'DECLARED_NOT_FEATURE', message };
}
