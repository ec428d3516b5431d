import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readTable, writeTable } from '../../../src/io/index.js';
import { appendColumns, columnFromCells } from '../../../src/table/columns.js';
import { encodeTable } from '../../../src/table/encode.js';
import { cellsOf, codesOf, read, takeRows } from './tables.js';

const python = (...args) =>
  JSON.parse(
    execFileSync('.venv/bin/python', ['oracles/file_formats.py', ...args], { encoding: 'utf8', maxBuffer: 1 << 28 }),
  );
const at = (name) => join(folder, name);
const withIdsAsText = (cells) => ({ ...cells, id: cells.id.map(String) });
const firstCells = (table, count) =>
  Object.fromEntries(Object.entries(cellsOf(table)).map(([name, cells]) => [name, cells.slice(0, count)]));

let folder, samples, parquetFiles;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'formats-'));
  samples = python('write', folder);
  parquetFiles = readdirSync(folder).filter((name) => name.endsWith('.parquet'));
});
afterAll(() => rmSync(folder, { recursive: true }));

test('every codec, encoding and writer gives the same cells', async () => {
  const files = [...parquetFiles.filter((name) => name.startsWith('plain')), 'polars.jsonl'];
  expect(files).toHaveLength(11);
  for (const name of files) expect(withIdsAsText(cellsOf(await readTable(at(name)))), name).toEqual(samples.plain);
});

test('Parquet types are read exactly', async () => {
  for (const name of ['typed.parquet', 'typed-v2.parquet']) {
    expect(firstCells(await readTable(at(name)), 3)).toEqual({
      int8: [-128, 127, null],
      uint32: [0, 2 ** 32 - 1, null],
      uint64: [0n, 2n ** 64n - 1n, null],
      float32: [0.1, 3.4e38, expect.closeTo(1e-40, 44)],
      float16: [0.5, -2.25, 0.5],
      price: [0.07, -19.99, null],
      wide: [-12345678901234568, null, -12345678901234568],
      day: ['2024-02-29', '0001-01-01', null],
      millis: ['2024-02-29T13:05:01.250', '1960-01-01T00:00:00', null],
      zoned: ['2024-02-29T13:05:01.250Z', '1960-01-01T00:00:00Z', null],
      nanos: ['2024-02-29T13:05:01.123456789', '1969-12-31T23:59:59.999999999', null],
      clock: ['23:59:59.000001', null, '23:59:59.000001'],
      span: [90e6, null, 90e6],
      bytes: ['0xff00', 'text', '0x30783030'],
      uuid: ['00000010-0000-0000-0000-000000000005', null, '00000010-0000-0000-0000-000000000005'],
      list: ['[1,null,"4611686018427387904"]', '[]', null],
      struct: ['{"a":1.5,"b":["x"]}', '{"a":null,"b":null}', null],
      map: ['[{"key":2,"value":"b"},{"key":1,"value":null}]', '[]', null],
      nothing: [null, null, null],
      label: ['a', 'b', 'a'],
    });
  }
});

test('a decimal that a double cannot hold is reported', async () => {
  const { warnings } = await readTable(at('typed.parquet'));
  expect(warnings).toEqual([{ code: 'DIGITS_LOST', message: expect.stringContaining('"wide"') }]);
});

test('Parquet comes back with the same schema and the rows that were kept', async () => {
  for (const name of parquetFiles)
    await writeTable(at(`out-${name}`), takeRows(await readTable(at(name)), samples.rows));
  expect(python('compare', folder)).toEqual(Object.fromEntries(parquetFiles.map((name) => [name, []])));
});

test("pandas' index is neither the target nor a feature", async () => {
  const { roles } = encodeTable(await readTable(at('pandas-index.parquet')));
  expect(roles).toEqual(['numeric', 'numeric', 'target', 'id']);
});

test('a Parquet type widens only where new cells need it, and columns can be added', async () => {
  const required = takeRows(await readTable(at('required.parquet')), [0, 1, 0], 2);
  required.columns[1].values[2] = NaN;
  const frame = takeRows(await readTable(at('pandas.parquet')), [0, 1, 2], 2);
  frame.columns[1].values[2] = 2.5;
  await writeTable(at('a.parquet'), required);
  await writeTable(at('b.parquet'), appendColumns(frame, [columnFromCells('origin', ['kept', 'kept', 'new'])]));
  const [a, b] = python('read', at('a.parquet'), at('b.parquet'));
  expect([a.types.y, a.cells.y]).toEqual(['int32', [0, 1, null]]);
  expect([b.shape, b.types.n, b.cells.n]).toEqual([[3, 4], 'double', [1, null, 2.5]]);
});

test('a report is found below its titles, on the first visible sheet with cells', async () => {
  for (const name of ['report.xlsx', 'report-1904.xlsx']) {
    const table = await readTable(at(name));
    expect(cellsOf(table), name).toEqual({
      day: ['2024-02-29', '1999-12-31', null],
      seen: ['2024-01-01T10:00:00', '2024-01-01T07:20:05', null],
      at: ['08:30:00', '23:00:00', null],
      zip: ['00123', '04500', null],
      amount: [1.5, null, 2.25],
      paid: [true, false, null],
      fraud: ['no', 'yes', 'no'],
    });
    expect(codesOf(table)).toEqual(['OTHER_SHEETS', 'LINES_SKIPPED']);
    expect([table.source.dialect.sheet, table.source.locate(1)]).toEqual(['Q1 & Q2', 'row 7']);
  }
  await expect(readTable(at('report.xlsx'), { sheet: 'formulas' })).rejects.toThrow(/B2 holds a formula/);
  await expect(readTable(at('report.xlsx'), { sheet: 'Q3' })).rejects.toThrow(/"Q1 & Q2"/);
});

test('a column keeps its number format, and zeros that only the format shows', async () => {
  const table = await readTable(at('styled.xlsx'));
  expect(cellsOf(table)).toEqual({ zip: ['00123'], share: [0.25], price: [3.5], day: ['2024-02-29'] });
  await writeTable(at('restyled.xlsx'), takeRows(table, [0], 0));
  const [before, after] = python('read', at('styled.xlsx'), at('restyled.xlsx'));
  expect(after).toEqual(before);
});

test("pandas' own xlsx and JSON Lines are read", async () => {
  for (const name of ['pandas.xlsx', 'pandas.jsonl']) {
    const { zip, count, flag, real } = cellsOf(await readTable(at(name)));
    expect({ zip, count, flag }).toEqual({
      zip: samples.plain.zip,
      count: samples.plain.count,
      flag: samples.plain.flag,
    });
    expect(real).toEqual(samples.plain.real.map((value) => (value === null ? null : expect.closeTo(value, 13))));
  }
});

test('Python reads what we write with the right shape, types and cells', async () => {
  const cells = {
    id: [1234567890123456789n, 1234567890123456790n, 1234567890123456791n, 5n],
    zip: ['00123', '00123', '04500', null],
    real: [0.1, -1e-7, null, 3],
    count: [1, 2, 3, 4],
    day: [new Date('2024-02-29'), new Date('1999-12-31'), null, new Date('2024-01-01')],
    label: ['=1+1', 'a b', 'constructor', '=1+1'],
  };
  const table = { rows: 4, columns: Object.entries(cells).map(([name, values]) => columnFromCells(name, values)) };
  const paths = ['parquet', 'xlsx', 'jsonl', 'arff'].map((format) => at(`ours.${format}`));
  for (const path of paths) await writeTable(path, table);
  const [parquet, xlsx, jsonl, arff] = python('read', ...paths);
  for (const found of [parquet, xlsx, jsonl, arff]) {
    expect(found.shape).toEqual([4, 6]);
    expect(found.cells).toMatchObject({ real: cells.real, count: cells.count, label: cells.label });
    expect(found.cells.zip.slice(0, 3)).toEqual(cells.zip.slice(0, 3));
    expect(found.cells.day[0]).toMatch(/^2024-02-29/);
  }
  for (const found of [parquet, xlsx, jsonl]) expect(found.cells.id.map(String)).toEqual(cells.id.map(String));
  expect(Object.values(parquet.types)).toEqual(['int64', 'string', 'double', 'int64', 'date32[day]', 'string']);
  expect(Object.values(xlsx.types)).toEqual(['s', 's', 'n', 'n', 'd', 's']);
  expect(Object.values(jsonl.types)).toEqual(['int64', 'str', 'float64', 'int64', 'str', 'str']);
  expect(Object.values(arff.types)).toEqual(['numeric', 'nominal', 'numeric', 'numeric', 'date', 'nominal']);
});

test('ARFF is read as SciPy reads it, and KEEL turns into ARFF that SciPy reads', async () => {
  const keel = await readTable('../shared/data/keel/abalone9-18.dat');
  await writeTable(at('keel.arff'), keel);
  const [cm1, converted] = python('read', '../shared/data/cm1.arff', at('keel.arff'));
  expect(cellsOf(await readTable('../shared/data/cm1.arff'))).toEqual(cm1.cells);
  expect(cellsOf(keel)).toEqual(converted.cells);
});

test("changed bytes in other writers' Parquet give a table or a clear error", async () => {
  let [state, refused] = [1, 0];
  const next = (below) => (state = (state * 48271) % 2147483647) % below;
  for (const name of parquetFiles) {
    const whole = readFileSync(at(name));
    for (let trial = 0; trial < 30; trial++) {
      const bytes = Buffer.from(whole);
      bytes.fill([255, next(256)][next(2)], ...((start) => [start, start + 1 + next(4)])(next(bytes.length - 4)));
      await read(bytes, 'parquet').catch((error) => {
        expect(error.name, error.stack).toBe('SmotekitError');
        refused++;
      });
    }
  }
  expect(refused).toBeGreaterThan(50);
});
