import type { ColumnChunk, KeyValue, RowGroup, SchemaElement, SchemaTree } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeColumn } from 'hyparquet-writer/src/column.js';
import { writeDataPageV2 } from 'hyparquet-writer/src/datapage.js';
import { writeDictionaryPage } from 'hyparquet-writer/src/dictionary.js';
import { encodeNestedValues } from 'hyparquet-writer/src/dremel.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { ColumnEncoder } from 'hyparquet-writer/src/types.js';
import { getSchemaPath, getTreePath } from 'hyparquet/src/schema.js';
import { show, SmotekitError } from '../../../core/errors.js';
import { isWhole, kindOf, originalCell } from '../../../table/declared.js';
import { FEW_CATEGORIES } from '../../../table/parts.js';
import { cellAt, cellText, type Column, type Table, type TableCell } from '../../../table/table.js';
import { parseDate, parseTime, parseTimestamp } from '../times.js';
import { columnCodec, isWritable, leafPaths } from './nested.js';
import { withoutColumns } from './pandas.js';
import type { ParquetColumn, ParquetSource } from './read.js';
import { isTextColumn, isUnsigned } from './values.js';

/** Fixed, so that the bytes of a file depend on its rows alone. */
export const ROW_GROUP_ROWS = 1 << 17;

/** Rows `start` to `end` of a table. */
interface Run {
  part: Table;
  start: number;
  end: number;
}

/** The rows of each row group, and their number. */
function* groupsOf(parts: Iterable<Table>): Iterable<[Run[], number]> {
  let runs: Run[] = [];
  let rows = 0;
  for (const part of parts) {
    for (let start = 0, end; start < part.rows; start = end) {
      end = Math.min(part.rows, start + ROW_GROUP_ROWS - rows);
      runs.push({ part, start, end });
      if ((rows += end - start) < ROW_GROUP_ROWS) continue;
      yield [runs, rows];
      [runs, rows] = [[], 0];
    }
  }
  if (rows > 0) yield [runs, rows];
}

function cellsOf(runs: Run[], c: number): TableCell[] {
  const cells: TableCell[] = [];
  for (const { part, start, end } of runs) {
    const column = part.columns[c];
    const isOwn = part.source?.format === 'parquet';
    for (let row = start; row < end; row++) cells.push(isOwn ? originalCell(part, column, row) : cellAt(column, row));
  }
  return cells;
}

/**
 * Writes Snappy-compressed Parquet, a row group at a time. If the table's rows are not in memory, `parts` has them as
 * tables of the same columns, and is walked twice: the schema depends on all cells.
 */
export function* writeParquet(table: Table, parts: Iterable<Table> = [table]): Iterable<Uint8Array> {
  const { schema, columns, keyValues } = outputSchema(table, parts);
  const writer = new RowGroupWriter(schema, keyValues);
  let firstRow = 0;
  for (const [runs, rows] of groupsOf(parts)) {
    yield writer.group(rows, (c) => storedValues(cellsOf(runs, c), table.columns[c], columns[c], firstRow));
    firstRow += rows;
  }
  yield writer.finish();
}

/** Cells of a column, as the type of `node` stores them. */
function storedValues(cells: TableCell[], column: Column, node: SchemaTree, firstRow: number): ValuesToWrite {
  const codec = columnCodec(node);
  if (
    column.type === 'text' &&
    isTextColumn(node.element) &&
    (column.declared || column.categories.length <= FEW_CATEGORIES)
  ) {
    const positions = new Map(column.categories.map((category, code) => [category as TableCell, code]));
    const rows = cells.map((cell) => {
      // A word that was read as a missing value is not among the categories.
      if (cell !== null && !positions.has(cell)) positions.set(cell, positions.size);
      return positions.get(cell) ?? null;
    });
    if (positions.size > 0) return { rows, dictionary: [...positions.keys()] };
  }
  const rows = cells.map((cell, i) => {
    if (cell === null) return null;
    const stored =
      typeof cell === 'number' && codec.fromNumber ? codec.fromNumber(cell) : codec.fromText(cellText(cell));
    if (stored !== null) return stored;
    throw new SmotekitError(
      'VALUE_DOES_NOT_FIT',
      `Row ${firstRow + i + 1} of ${show(column.name)} holds ${show(cell)}, which the column's Parquet type cannot hold. ` +
        'Write another format, or widen the type in the input.',
    );
  });
  return { rows };
}

/** The schema that a table is written with. */
interface OutputSchema {
  schema: SchemaElement[];
  columns: SchemaTree[];
  keyValues: KeyValue[];
}

type StoredType = Omit<SchemaElement, 'name'>;

const TEXT: StoredType = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };

/** Flags for what is true of every cell in a column. Those of its parts combine by AND. */
const enum AllCells {
  Whole = 1,
  WholeOrNegativeZero = 2,
  Missing = 4,
  /** No value is missing. Checked only for a column that the input declared as required. */
  Present = 8,
}

function factsOf(table: Table, column: Column): number {
  const isRequired = (column.meta as ParquetColumn | undefined)?.stored?.node.element.repetition_type === 'REQUIRED';
  let row = 0;
  while (isRequired && row < table.rows && originalCell(table, column, row) !== null) row++;
  const present = row === table.rows ? AllCells.Present : 0;
  if (column.type !== 'number') return present;
  const { values } = column;
  const missing = values.every(Number.isNaN) ? AllCells.Missing : 0;
  if (isWhole(values)) return present | missing | AllCells.Whole | AllCells.WholeOrNegativeZero;
  return (
    present |
    (values.every((value) => Number.isNaN(value) || Number.isSafeInteger(value)) ? AllCells.WholeOrNegativeZero : 0)
  );
}

/** Each column keeps the type that it was read with where its cells allow, and else gets the one that fits them. */
function outputSchema(table: Table, parts: Iterable<Table>): OutputSchema {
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
  if (column.type === 'number' && columnCodec(node).kind === 'integer' && !(facts & AllCells.WholeOrNegativeZero))
    return undefined;
  if (node.element.repetition_type !== 'REQUIRED' || facts & AllCells.Present) return node;
  // The column now has missing values: new rows have no ID, for example.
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
    const isInteger = kindOf(column) !== 'real' && facts & AllCells.Whole && !(facts & AllCells.Missing);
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

/** One column of a row group. With a dictionary, `rows` holds positions in it. A missing value is null. */
interface ValuesToWrite {
  rows: unknown[];
  dictionary?: unknown[];
}

const MAGIC = 0x31524150;
const PAGE_BYTES = 1 << 20;

/** Writes a Parquet file a row group at a time. It holds no rows, so the file can be larger than memory. */
class RowGroupWriter {
  private readonly bytes = new ByteWriter();
  private readonly groups: RowGroup[] = [];
  /** The schema that the file declares, and the plainer one that hyparquet encodes by. */
  private readonly declared: SchemaTree;
  private readonly stored: SchemaTree;

  constructor(
    private readonly schema: SchemaElement[],
    private readonly keyValues: KeyValue[],
  ) {
    [this.declared] = getSchemaPath(schema, []);
    [this.stored] = getSchemaPath(schema.map(asStored), []);
    this.bytes.appendUint32(MAGIC);
  }

  /** The file's next bytes: a row group of `rows` rows. Columns are asked for one by one, so only one is in memory. */
  group(rows: number, valuesOf: (column: number) => ValuesToWrite): Uint8Array {
    const columns = this.stored.children.flatMap((node, c) => {
      const values = valuesOf(c);
      return leafPaths(node).map((path) => this.chunk(path, values));
    });
    const size = columns.reduce((sum, chunk) => sum + (chunk.meta_data?.total_uncompressed_size ?? 0n), 0n);
    this.groups.push({ columns, total_byte_size: size, num_rows: BigInt(rows) });
    return this.drain();
  }

  /** The file's last bytes. */
  finish(): Uint8Array {
    writeMetadata(this.bytes, {
      version: 2,
      created_by: 'smotekit',
      schema: this.schema.map(asDeclared),
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: this.keyValues.length > 0 ? this.keyValues : undefined,
      metadata_length: 0,
    });
    this.bytes.appendUint32(MAGIC);
    return this.drain();
  }

  private chunk(path: string[], { rows, dictionary }: ValuesToWrite): ColumnChunk {
    const nodes = getTreePath(this.stored, path);
    const { element: declared } = getTreePath(this.declared, path)[path.length];
    const { element } = nodes[path.length];
    const column: ColumnEncoder = {
      columnName: path.join('.'),
      element,
      schemaPath: nodes.map((node) => node.element),
      codec: 'SNAPPY',
      compressors: { SNAPPY: snappyCompress },
      stats: path.length === 1 && sortsAsStored(declared),
      pageSize: PAGE_BYTES,
      columnIndex: false,
      offsetIndex: false,
      // Looking for repeats among measurements costs more time than it saves space.
      encoding: element.type === 'DOUBLE' || element.type === 'FLOAT' ? 'PLAIN' : undefined,
    };
    const pageData = encodeNestedValues(nodes, rows);
    const writer = this.bytes;
    if (!dictionary) {
      const { chunk } = writeColumn({ writer, column, pageData });
      Object.assign(chunk.meta_data ?? {}, { type: declared.type });
      return chunk;
    }
    // hyparquet would make its own dictionary, and pandas takes the order of categories from it.
    const start = BigInt(writer.offset);
    const dictionarySize = writeDictionaryPage(writer, column, dictionary);
    const dataStart = BigInt(writer.offset);
    const dataSize = writeDataPageV2({ writer, column, encoding: 'RLE_DICTIONARY', pageData });
    return {
      file_offset: start,
      meta_data: {
        type: 'BYTE_ARRAY',
        encodings: ['PLAIN', 'RLE_DICTIONARY'],
        path_in_schema: path,
        codec: 'SNAPPY',
        num_values: BigInt(rows.length),
        total_compressed_size: BigInt(writer.offset) - start,
        total_uncompressed_size: BigInt(dictionarySize + dataSize),
        dictionary_page_offset: start,
        data_page_offset: dataStart,
      },
    };
  }

  private drain(): Uint8Array {
    const written = this.bytes.getBytes().slice();
    this.bytes.index = 0;
    return written;
  }
}

/** `element` without the annotations that would make hyparquet convert its values again. */
function asStored(element: SchemaElement): SchemaElement {
  const { name, type, type_length, repetition_type } = element;
  if (type === undefined) return element;
  // hyparquet cannot write INT96, which is laid out as any twelve bytes are.
  if (type === 'INT96') return { name, repetition_type, type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 };
  return { name, repetition_type, type, type_length, converted_type: isTextColumn(element) ? 'UTF8' : undefined };
}

/** hyparquet gives an integer's width a Thrift type that Arrow refuses. The older annotation says the same. */
function asDeclared(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type !== 'INTEGER') return element;
  const converted = `${logical.isSigned ? 'INT' : 'UINT'}_${logical.bitWidth}` as SchemaElement['converted_type'];
  return { ...element, logical_type: undefined, converted_type: converted };
}

/** Whether the least and greatest stored values are the column's own. Readers skip row groups by them. */
function sortsAsStored(element: SchemaElement): boolean {
  const isDecimal = element.converted_type === 'DECIMAL' || element.logical_type?.type === 'DECIMAL';
  return (
    ['BOOLEAN', 'INT32', 'INT64', 'FLOAT', 'DOUBLE'].includes(element.type ?? '') && !isUnsigned(element) && !isDecimal
  );
}
