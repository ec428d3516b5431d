import { parquetMetadata } from 'hyparquet';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { expect, test } from 'vitest';
import { RowGroupReader } from '../../../src/io/formats/parquet/group-reader.js';
import { readRowGroups } from '../../../src/io/formats/parquet/read.js';
import { ROW_GROUP_ROWS } from '../../../src/io/formats/parquet/write.js';
import { cellsOf, read, takeRows, write } from './tables.js';

const counting = (rows) => ({
  rows,
  columns: [{ name: 'x', type: 'number', values: Float64Array.from({ length: rows }, (_, row) => row / 2) }],
});

/** `file` with a changed footer. */
function withFooter(file, change) {
  const metadata = parquetMetadata(new Uint8Array(file).buffer);
  change(metadata, metadata.row_groups[0], metadata.row_groups[0].columns[0].meta_data);
  const footer = new ByteWriter();
  writeMetadata(footer, metadata);
  return Buffer.concat([file.subarray(0, -8 - metadata.metadata_length), footer.getBytes(), Buffer.from('PAR1')]);
}

test('rows go out in groups of a fixed size, and one group is read without the others', async () => {
  const bytes = await write(counting(ROW_GROUP_ROWS + 2), 'parquet');
  let touched = 0;
  const file = await RowGroupReader.open({
    size: bytes.length,
    read: (start, end) => ((touched += end - start), bytes.subarray(start, end)),
  });
  expect(file.groupRows).toEqual([ROW_GROUP_ROWS, 2]);
  expect(cellsOf(readRowGroups(file, [1], {})).x).toEqual([ROW_GROUP_ROWS / 2, ROW_GROUP_ROWS / 2 + 0.5]);
  expect(touched).toBeLessThan(1000);
});

test('a new value is rounded to a decimal type, and one beyond it is refused', async () => {
  const price = {
    name: 'price',
    type: 'INT32',
    converted_type: 'DECIMAL',
    precision: 4,
    scale: 2,
    repetition_type: 'REQUIRED',
  };
  const file = parquetWriteBuffer({
    columnData: [{ name: 'price', data: [0.07] }],
    schema: [{ name: 'root', num_children: 1 }, price],
  });
  const table = takeRows(await read(file, 'parquet'), [0, 0], 1);
  table.columns[0].values[1] = -1.005;
  expect(cellsOf(await read(await write(table, 'parquet'), 'parquet')).price).toEqual([0.07, -1.01]);
  table.columns[0].values[1] = 100;
  await expect(write(table, 'parquet')).rejects.toThrow(/Row 2 of "price" holds 100/);
});

test('a footer that promises too much is refused before any page is read', async () => {
  const file = await write(counting(3), 'parquet');
  const tall = withFooter(file, (all, group, chunk) => (all.num_rows = group.num_rows = chunk.num_values = 10n ** 9n));
  const large = withFooter(file, (_, __, chunk) => (chunk.total_uncompressed_size = 2n ** 40n));
  for (const bytes of [tall, large])
    await expect(read(bytes, 'parquet')).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  const short = withFooter(file, (all, group, chunk) => (all.num_rows = group.num_rows = chunk.num_values = 4n));
  await expect(read(short, 'parquet')).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
});

test('a run of a billion values in a small page is damage, and does not fill the heap', async () => {
  const data = Array.from({ length: 64 }, (_, row) => (row % 2 ? row : null));
  const file = Buffer.from(
    parquetWriteBuffer({ columnData: [{ name: 'x', data, type: 'DOUBLE' }], codec: 'UNCOMPRESSED' }),
  );
  file.set([0xfe, 0xff, 0xff, 0xff, 0x07], file.indexOf(Buffer.from([0xaa, 0xaa, 0xaa])) - 1);
  await expect(read(file, 'parquet')).rejects.toThrow(/a run is longer than its page/);
});
