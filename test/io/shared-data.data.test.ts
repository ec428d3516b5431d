import { expect, test } from 'vitest';
import { readTable } from '../../src/io/index.js';
import { encodeTable } from '../../src/table/encode.js';

const read = (name) => readTable(`../shared/data/${name}`);

test('the stray quotes of the SMS messages swallow no line', async () => {
  const { y, roles } = encodeTable(await read('SMSSpamCollection'), { target: 1 });
  expect([y.length, y.filter((label) => label === 'spam').length, roles]).toEqual([5574, 747, ['target', 'text']]);
});

test('the census table has its eight columns of categories, and its missing values', async () => {
  const { X, categoricalFeatures } = encodeTable(await read('adult-train.csv'));
  expect(categoricalFeatures).toEqual([1, 3, 5, 6, 7, 8, 9, 13]);
  expect([X.rows, X.data.filter(Number.isNaN).length]).toEqual([32_561, 4262]);
});
