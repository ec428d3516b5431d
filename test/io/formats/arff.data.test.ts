import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeTable } from '../../../src/table/encode.js';
import { cellsOf, read, takeRows, write } from './tables.js';

const DATA = '../shared/data';
const files = readdirSync(DATA, { recursive: true }).filter((name) => /\.(arff|dat)$/.test(name));

test('there are files to read', () => expect(files.length).toBeGreaterThanOrEqual(18));

test.each(files)('%s has two classes, the cells of its lines, and is written back as it was', async (name) => {
  const text = readFileSync(`${DATA}/${name}`, 'latin1');
  const format = name.split('.').at(-1);
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const rows = lines.filter((line) => !/^\s*[@%]/.test(line)).map((line) => line.split(',').map((cell) => cell.trim()));
  const table = await read(readFileSync(`${DATA}/${name}`), format);
  const expected = table.columns.map(({ type }, c) => rows.map((row) => (type === 'number' ? Number(row[c]) : row[c])));
  expect(JSON.stringify(Object.values(cellsOf(table)))).toBe(JSON.stringify(expected));
  expect(new Set(encodeTable(table).y).size).toBe(2);

  const written = await write(takeRows(table, [...rows.keys()]), format);
  expect(
    written
      .toString('latin1')
      .split(/\r?\n/)
      .filter((line) => line.trim() !== '')
      .join('\n'),
  ).toBe(lines.join('\n'));
});
