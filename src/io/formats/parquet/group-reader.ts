import type { ColumnChunk, DecodedArray, FileMetaData, SchemaTree } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { getTreePath } from 'hyparquet/src/schema.js';
import type { Compressors } from 'hyparquet/src/types.js';
import { SmotekitError } from '../../../core/errors.js';
import { checkColumnCount, LIMITS, tooLarge } from '../../../table/limits.js';
import type { ByteSource } from '../../byte-source.js';
import { checkTableSize } from '../refusals.js';
import { assemble, isFlat, leafPaths } from './nested.js';
import { check, loadDecompressors, readChunk } from './pages.js';

/** One column of one row group, as stored. A missing value is null. */
export interface StoredColumn {
  rows: unknown[];
  /** For a column of categories, these in their order, unused ones too. */
  dictionary?: DecodedArray;
}

/** Reads a Parquet file a column of a row group at a time. It holds only the footer. */
export class RowGroupReader {
  /** The top-level columns. */
  readonly columns: SchemaTree[];
  /** The number of rows in each row group. */
  readonly groupRows: number[];
  private readonly root: SchemaTree;
  /** For each column, the position of its first chunk in a row group. */
  private readonly firstChunks: number[] = [];

  private constructor(
    private readonly source: ByteSource,
    readonly metadata: FileMetaData,
    private readonly decompressors: Compressors,
  ) {
    checkColumnCount(metadata.schema.length - 1);
    this.root = parquetSchema(metadata);
    this.columns = this.root.children;
    this.groupRows = metadata.row_groups.map((group) => Number(group.num_rows));
    const rows = this.groupRows.reduce((sum, count) => sum + count, 0);
    check(this.groupRows.every((count) => count >= 0) && rows === Number(metadata.num_rows), 'its row counts differ');
    check(this.root.count === metadata.schema.length, 'its schema is malformed');
    let chunks = 0;
    for (const column of this.columns) {
      this.firstChunks.push(chunks);
      chunks += leafPaths(column).length;
    }
  }

  static async open(source: ByteSource): Promise<RowGroupReader> {
    const tail = Buffer.from(source.read(Math.max(0, source.size - 8), source.size));
    const mark = tail.toString('latin1', 4);
    if (mark === 'PARE')
      throw new SmotekitError('UNSUPPORTED_FILE', 'The Parquet file is encrypted. Save a plain copy.');
    check(mark === 'PAR1' && tail.readUInt32LE() <= source.size - 12, 'it does not end with a Parquet footer');
    const footer = source.read(source.size - 8 - tail.readUInt32LE(), source.size);
    const metadata = parquetMetadata(new Uint8Array(footer).buffer, { geoparquet: false });
    const codecs = metadata.row_groups.flatMap(({ columns }) => columns.map((chunk) => chunk.meta_data?.codec));
    if (codecs.includes('LZO')) {
      throw new SmotekitError(
        'UNSUPPORTED_FILE',
        'The Parquet file is compressed with LZO. Save it with Snappy or zstd.',
      );
    }
    return new RowGroupReader(source, metadata, await loadDecompressors(new Set(codecs)));
  }

  read(group: number, column: number): StoredColumn {
    const node = this.columns[column];
    const { columns: chunks } = this.metadata.row_groups[group];
    const leaves = leafPaths(node).map((path, i) => {
      const stored = this.readLeaf(chunks[this.firstChunks[column] + i], path, this.groupRows[group], isFlat(node));
      check(stored.rows.length === this.groupRows[group], 'a column has the wrong number of rows');
      return [path.join('.'), stored] as const;
    });
    if (isFlat(node)) return leaves[0][1];
    return { rows: assemble(node, new Map(leaves.map(([path, { rows }]) => [path, rows]))) };
  }

  private readLeaf(chunk: ColumnChunk | undefined, path: string[], rows: number, flat: boolean): StoredColumn {
    const meta = chunk?.meta_data;
    check(meta !== undefined && meta.path_in_schema.join('.') === path.join('.'), 'a column is missing');
    if (rows === 0) return { rows: [] };
    check(!flat || Number(meta.num_values) === rows, 'a column has the wrong number of rows');
    checkTableSize(Number(meta.num_values), 1);
    if (meta.total_uncompressed_size > LIMITS.fileBytes) throw tooLarge('A decompressed column');
    // Writers give 0, or nothing, for a dictionary that is not there.
    const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
    const end = start + Number(meta.total_compressed_size);
    check(start >= 4 && end >= start && end <= this.source.size, 'a column lies outside the file');
    return readChunk(this.source.read(start, end), meta, getTreePath(this.root, path), this.decompressors);
  }
}
