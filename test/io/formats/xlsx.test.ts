import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { columnFromCells } from '../../../src/table/columns.js';
import { cellsOf, codesOf, read, takeRows, write } from './tables.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const tableOf = (cells) => ({ rows: cells.length, columns: [columnFromCells('a', cells)] });
const partOf = (workbook, path) => Buffer.from(unzipSync(workbook)[path]).toString();

/** A workbook of these rows. A cell is a number, a text, or its own XML. None has an address. */
async function workbookOf(rows) {
  const cell = (value) => {
    if (value === null) return '<c/>';
    if (typeof value === 'number') return `<c><v>${value}</v></c>`;
    return value.startsWith('<') ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const data = rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('');
  const sheet = Buffer.from(`<worksheet><sheetData>${data}</sheetData></worksheet>`);
  return Buffer.from(zipSync({ ...unzipSync(await write(tableOf(['x']), 'xlsx')), [SHEET]: sheet }));
}
const readRows = async (rows, options) => read(await workbookOf(rows), 'xlsx', options);

test('a formula is its saved result, and an error is not a silent gap', async () => {
  const table = await readRows([
    ['x', 'y'],
    ['<c><f>1+1</f><v>2</v></c>', '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'],
    ['<c><f t="shared" si="0"/><v>3</v></c>', '<c t="str"><f>""</f><v></v></c>'],
    ['<c t="e"><v>#N/A</v></c>', 4],
  ]);
  expect(cellsOf(table)).toEqual({ x: [2, 3, null], y: ['#DIV/0!', null, 4] });
  expect(codesOf(table)).toContain('FORMULAS_AS_VALUES');
  await expect(readRows([['x'], ['<c><f>1+1</f><v/></c>']])).rejects.toMatchObject({ code: 'FORMULA_WITHOUT_VALUE' });
});

test('titles, the header and the spelling of kept cells are written back', async () => {
  const table = await readRows([['Report'], [], [' x', 'x', null], [1, 'NA', ' a '], [2, 5, 'b']]);
  expect(cellsOf(table)).toEqual({ x: [1, 2], x_2: [null, 5], column3: ['a', 'b'] });
  const written = await write(takeRows(table, [1, 0]), 'xlsx');
  expect(cellsOf(await read(written, 'xlsx'))).toEqual({ x: [2, 1], x_2: [5, null], column3: ['b', 'a'] });
  expect(partOf(written, 'xl/sharedStrings.xml').match(/(?<=>)[^<]+/g)).toEqual([
    'Report',
    ' x',
    'x',
    'b',
    'NA',
    ' a ',
  ]);
});

test('a sheet with no header loses no row, and the options overrule the guess', async () => {
  const rows = [
    [1, null, null],
    [2, 3, 'a'],
    [4, 5, 'a'],
  ];
  const table = await readRows(rows);
  expect([cellsOf(table).column1, codesOf(table)]).toEqual([[1, 2, 4], ['HEADER_ASSUMED']]);
  expect((await read(await write(table, 'xlsx'), 'xlsx')).rows).toBe(3);
  expect(cellsOf(await readRows(rows, { skip: 1, header: true }))).toEqual({ 2: [4], 3: [5], a: ['a'] });
});

test('numbers typed with a comma wait for --decimal', async () => {
  const rows = [
    ['x', 'y'],
    ['1,250', 1],
    ['2,500', 2],
  ];
  expect(codesOf(await readRows(rows))).toContain('NUMBERS_AS_TEXT');
  expect(cellsOf(await readRows(rows, { decimal: ',' })).x).toEqual([1.25, 2.5]);
});

test('text stays text', async () => {
  const texts = ['=1+1', '+A1', '@SUM(A1)', '007', 'constructor', '__proto__', 'a\r\nb\u0001', '_x0041_', '<f>1</f>'];
  const written = await write(tableOf(texts), 'xlsx');
  expect(partOf(written, SHEET)).not.toContain('<f');
  expect(partOf(written, SHEET).match(/t="s"/g)).toHaveLength(texts.length + 1);
  expect(cellsOf(await read(written, 'xlsx')).a).toEqual(texts);
});

test('what a sheet cannot hold is refused', async () => {
  const tall = { rows: 2 ** 20, columns: [{ name: 'a', type: 'number', values: new Float64Array(2 ** 20) }] };
  for (const table of [tall, tableOf(['x'.repeat(40_000)])]) {
    await expect(write(table, 'xlsx')).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  }
});

test('a far cell, a huge part and a false size are refused before they fill the memory', async () => {
  await expect(readRows([['a'], ['<c r="XFD1048576"><v>1</v></c>']])).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  for (const [size, code] of [
    [2 ** 31, 'LIMIT_EXCEEDED'],
    [10, 'DAMAGED_FILE'],
  ]) {
    const workbook = await workbookOf([['a'], [1]]);
    workbook.writeUInt32LE(size, workbook.lastIndexOf(SHEET) - 46 + 24);
    await expect(read(workbook, 'xlsx')).rejects.toMatchObject({ code });
  }
});

test('an old or locked workbook is named as such', () =>
  expect(read([0xd0, 0xcf, 0x11, 0xe0], 'xlsx')).rejects.toThrow(/password, or is in the old .xls/));
