import { expect, test } from 'vitest';
import { createSampler, SAMPLERS } from '../../src/registry.js';
import { decodePlan } from '../../src/table/decode.js';
import { encodeTable } from '../../src/table/encode.js';
import { checkVariance } from '../../src/table/statistics.js';
import { read, rowsOf, written } from '../io/helpers.js';
import { thorough } from '../support/suite.js';

const HEADER = 'id;card;day;note;zip;Price;n;tiny;colour;Class';
const line = (i) =>
  [
    100 + 3 * i,
    4000000000000000001n + BigInt(i),
    `${1 + (i % 28)}.02.2024`,
    `"call ""${i}""; later"`,
    ['01234', '00501', '99999'][i % 3],
    `${((i * 7919) % 5000).toLocaleString('de-DE')},${10 + i} €`,
    i % 11 === 3 ? '?' : (i * 13) % 40,
    `${1 + (i % 9)},5e-30`,
    [' red', ' "dark; blue"', ' green'][i % 3],
    i === 7 ? '' : i % 4 === 0 ? 'Yes' : 'No',
  ].join(';');
const TEXT = `${[HEADER, ...Array.from({ length: 60 }, (_, i) => line(i))].join('\r\n')}\r\n`;

async function resample(text, method = 'smote', options = {}, choices = {}) {
  const dataset = encodeTable(await read(text), choices);
  const { type } = SAMPLERS.find(({ name }) => name === method);
  const { categoricalFeatures } = dataset;
  const sampler = createSampler(method, {
    missing: 'allow',
    ...(categoricalFeatures.length > 0 && { categoricalFeatures }),
    ...('randomState' in type.optionSpecs && { randomState: 1 }),
    ...choices.sampler,
  });
  return decodePlan(dataset, sampler.plan(dataset.X, dataset.y), options);
}

const column = (cells) => read(`x,c\n${cells.map((cell, i) => `${cell},${i % 2}`).join('\n')}`);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test('columns get their roles, and those that ride along are reported', async () => {
  const dataset = encodeTable(await read(TEXT));
  expect(dataset.roles.join(' ')).toBe('id id date text categorical numeric numeric numeric categorical target');
  expect(codesOf(dataset)).toEqual(['UNLABELLED_ROWS', 'COLUMNS_NOT_FEATURES']);
  expect(checkVariance(dataset)[0].message).toMatch(/"Price".*--scale standard/);
  const chosen = encodeTable(await read(TEXT), { ignore: ['price,8-9'], categorical: ['N'], numeric: [1] });
  expect(chosen.features.map(({ name }) => name)).toEqual(['id', 'zip', 'n']);
  expect(chosen.categoricalFeatures).toEqual([1, 2]);
});

test('new rows look like the old, with no ID and the base row’s text', async () => {
  const text = (await written(await resample(TEXT))).toString();
  expect(text.startsWith(TEXT)).toBe(true);
  const added = text.slice(TEXT.length).split('\r\n').slice(0, -1);
  expect(added).toHaveLength(44 - 15);
  for (const row of added) {
    const form =
      /^;;(\d+)\.02\.2024;"call ""(\d+)""; later";(?:01234|00501|99999);(?:\d\.\d{3}|\d{1,3}),\d\d €;(?:\d+|\?);\d(?:,\d)?e-30; (?:red|green|"dark; blue");Yes$/;
    expect(row).toMatch(form);
    const [, day, base] = form.exec(row);
    expect([Number(day), base % 4]).toEqual([1 + (base % 28), 0]);
  }
});

test.each(SAMPLERS.map(({ name }) => name))(
  '%s: the written text holds the same cells as the table',
  async (method) => {
    const table = await resample(TEXT, method, { provenance: true });
    const rows = rowsOf(await read(await written(table)));
    expect(rows).toEqual(rowsOf(table));
    expect(rows.filter((row) => row[9] === null)).toHaveLength(1);
  },
);

test('provenance rebuilds each new number', async () => {
  const source = rowsOf(await read(TEXT));
  const rows = rowsOf(await resample(TEXT, 'smote', { provenance: true, precision: 'full' })).slice(60);
  expect(rows).toHaveLength(29);
  for (const row of rows) {
    const [kind, base, neighbor, gap] = row.slice(10);
    const [from, to] = [source[base - 1][5], source[neighbor - 1][5]];
    expect([kind, row[5]]).toEqual(['synthetic', from + gap * (to - from)]);
  }
});

test('whole numbers written as 3.0 stay whole, and keep that form', async () => {
  const text = Array.from({ length: 30 }, (_, i) => `${(i * 7) % 31}.0,${i % 5 ? 'a' : 'b'}\n`).join('');
  expect((await written(await resample(text))).toString()).toMatch(/^(?:\d+\.0,[ab]\n){48}$/);
});

test.runIf(thorough)('many new rows are the same bytes on any number of threads', async () => {
  const text = Array.from({ length: 30 }, (_, i) => `${Math.sin(i)},${Math.cos(i)},${i % 5 ? 'a' : 'b'}\n`).join('');
  const table = await resample(text, 'smote', {}, { sampler: { samplingStrategy: { b: 200_000 } } });
  const [one, three] = [await written(table, 'o.csv', { threads: 1 }), await written(table, 'o.csv', { threads: 3 })];
  expect(one.equals(three)).toBe(true);
  expect((await read(one)).rows).toBe(200_024);
});

test('a stray word is reported with its line, and --na or --categorical settles it', async () => {
  const cells = Array.from({ length: 3000 }, (_, i) => (i === 2900 ? 'unknown' : i % 50));
  const table = await column(cells);
  expect(() => encodeTable(table)).toThrow(/"x" holds numbers, but line 2902 has "unknown"/);
  expect(encodeTable(table, { categorical: ['x'] }).roles[0]).toBe('categorical');
  expect(rowsOf(await read('x,c\n1,a\nunknown,b\n-999,a\n4,b', { na: ['unknown', '-999'] })).map(([x]) => x)).toEqual([
    1,
    null,
    null,
    4,
  ]);
  expect(codesOf(encodeTable(await column([2, 3, 4, '5more', 2, 3, 4, '5more'])))).toEqual(['MIXED_COLUMN']);
});

test('spellings of one label are one class', async () => {
  const words = encodeTable(await read('x,c\n1,Yes\n2,yes\n3,Yes\n4,no\n5,1\n6,1.0\n'));
  expect(words.y).toEqual(['Yes', 'Yes', 'Yes', 'no', '1', '1']);
  expect(words.warnings[0].message).toMatch(/"yes" \(line 3\) counts as "Yes"/);
  expect(encodeTable(await read('x,c\n1,1\n2,1.0\n3,0\n')).y).toEqual([1, 1, 0]);
});

test('a line of totals is no class', async () => {
  expect(encodeTable(await read('name,x,c\nA,1,1\nB,2,0\nA,3,1\nTotal,6,2\n')).y).toEqual([1, 0, 1]);
});

test('damaged UTF-8 is not taken for a code page', async () => {
  const bytes = Buffer.concat([Buffer.from('x,c\n1,é\n2,ü\n3,'), Buffer.of(0xe9, 10)]);
  await expect(read(bytes)).rejects.toThrow(/line 4.*--encoding/);
});

test('a padded title above a table with no header is no header', async () => {
  expect(rowsOf(await read('Report,,\n,,\n1,2,0\n3,4,1\n'))).toEqual([
    [1, 2, 0],
    [3, 4, 1],
  ]);
});

test('numbers in two units are reported', async () => {
  expect(codesOf(encodeTable(await column(['$1', '€2', '$1', '€2'])))).toEqual(['MIXED_COLUMN']);
});

test('--numeric takes numbers with leading zeros', async () => {
  const text = Array.from({ length: 30 }, (_, i) => `0${10 + 2 * i},${i % 5 ? 'a' : 'b'}\n`).join('');
  const output = (await written(await resample(text, 'smote', {}, { numeric: [1] }))).toString();
  expect(output.slice(0, text.length)).toBe(text);
  expect(output.slice(text.length)).toMatch(/^(?:0?[1-6]\d,b\n){18}$/);
});

test('a target that hardly repeats is questioned', async () => {
  expect(codesOf(encodeTable(await read(TEXT), { target: 'note' }))).toContain('MANY_CLASSES');
});
