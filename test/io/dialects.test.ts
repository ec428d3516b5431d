import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SmotekitError } from '../../src/core/errors.js';
import { readTable, writeTable } from '../../src/io/index.js';
import { appendColumns } from '../../src/table/columns.js';
import { LIMITS } from '../../src/table/limits.js';
import { bySuite } from '../support/suite.js';
import { namesOf, read, rowsOf, written } from './helpers.js';
import { dialects, NAMES, render, tables } from './random-dialects.js';

describe('a table in a random dialect', () => {
  test('reads as the same table, and again after it is written', async () => {
    await fc.assert(
      fc.asyncProperty(tables, dialects, async (rows, dialect) => {
        const table = await read(render(rows, dialect));
        expect(rowsOf(table)).toEqual(rows);
        if (dialect.header) expect(namesOf(table)).toEqual(NAMES);
        expect(rowsOf(await read(await written(table)))).toEqual(rows);
      }),
      { seed: 11, numRuns: bySuite(50, 500) },
    );
  });

  test('is copied byte for byte', async () => {
    await fc.assert(
      fc.asyncProperty(tables, dialects, async (rows, dialect) => {
        const bytes = render(rows, { ...dialect, blankRows: false, lastNewline: true });
        expect((await written(appendColumns(await read(bytes), []))).equals(bytes)).toBe(true);
      }),
      { seed: 12, numRuns: bySuite(30, 150) },
    );
  });

  test('when damaged, gives a table or an error that names a line', async () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 10, 13, 32, 34, 35, 44, 46, 59, 0xc3, 0xff)));
    await fc.assert(
      fc.asyncProperty(tables, dialects, changes, fc.nat(), async (rows, dialect, edits, cut) => {
        const bytes = render(rows, dialect);
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        const result = await read(bytes.subarray(0, 1 + (cut % (2 * bytes.length)))).catch((error) => error);
        if (result instanceof SmotekitError) expect(result.message).toMatch(/line \d+/);
        else if (result instanceof Error) throw result;
        else for (const column of result.columns) expect((column.values ?? column.codes).length).toBe(result.rows);
      }),
      { seed: 13, numRuns: bySuite(100, 1000) },
    );
  });
});

const CLEAN = [
  [1.5, 20, 'a'],
  [2.5, 30, 'b'],
  [3.5, 40, 'a'],
];

test.each([
  ['a padded title', 'Report,,\n,,\nx,y,c\n1.5,20,a\n2.5,30,b\n3.5,40,a\n'],
  ['a title with the delimiter', 'Sales, 2024\nx,y,c\n1.5,20,a\n2.5,30,b\n3.5,40,a\n'],
  ['a commented header', '# x,y,c\n1.5,20,a\n2.5,30,b\n3.5,40,a\n'],
  ['a comment as wide as the table', '# one, two, three\nx,y,c\n1.5,20,a\n# note\n2.5,30,b\n3.5,40,a\n'],
  ['a delimiter after each row', 'x,y,c\n1.5,20,a,\n2.5,30,b,\n3.5,40,a,\n'],
  ['a delimiter after each line', 'x,y,c,\n1.5,20,a,\n2.5,30,b,\n3.5,40,a,\n'],
  ['a delimiter after the header alone', 'x,y,c,\n1.5,20,a\n2.5,30,b\n3.5,40,a\n'],
  ['units', 'x,y,c\n$1.50,20%,a\n$2.50,30 %,b\n$3.50,40%,a\n'],
  ['European units', 'x;y;c\n1,50 €;20;a\n2,50 €;30;b\n3,50 €;40;a\n'],
  ['exponents', 'x,y,c\n15e-1,2E+1,a\n.25e1,+30,b\n3.5,40.,a\n'],
  ['aligned columns', '   x    y  c\n 1.5   20  a\n 2.5\t30  b\n 3.5   40  a \n'],
  ['a DOS end mark', 'x,y,c\r\n1.5,20,a\r\n2.5,30,b\r\n3.5,40,a\r\n\x1a'],
])('%s', async (_, text) => {
  const table = await read(text);
  expect([namesOf(table), rowsOf(table)]).toEqual([['x', 'y', 'c'], CLEAN]);
});

test('gzip is found from the bytes, and a cut stream is refused', async () => {
  const packed = gzipSync('x,y,c\n1.5,20,a\n2.5,30,b\n3.5,40,a\n');
  expect(rowsOf(await readTable(packed))).toEqual(CLEAN);
  await expect(readTable(packed.subarray(0, 25))).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
});

test('empty, repeated and absent names are told apart', async () => {
  expect(namesOf(await read(',a,a,a_2,c\n1,2,3,4,x\n'))).toEqual(['column1', 'a', 'a_3', 'a_2', 'c']);
  expect(namesOf(await read('"a" "b"\n"1" 2.5 7\n"2" 3.5 8\n'))).toEqual(['column1', 'a', 'b']);
});

test('leading zeros and long IDs stay text, and brackets mean minus', async () => {
  const table = await read('zip,id,sum\n01234,1234567890123456789,"($1,200.50)"\n99999,1234567890123456788,$3.00\n');
  expect(rowsOf(table)[0]).toEqual(['01234', '1234567890123456789', -1200.5]);
});

test('the last row counts for a column’s type and its decimal mark', async () => {
  const table = await read(`a;b\n${'1.234;7\n'.repeat(5000)}1.234,5;x\n`);
  expect(rowsOf(table)[0]).toEqual([1234, '7']);
});

test('stray quotes in tab-separated text swallow no line', async () => {
  const table = await read('ham\t"Hi" there\nspam\t"win now\nham\tok"\nham\tfine, thanks\n', {}, 'messages');
  expect(rowsOf(table).map((row) => row[1])).toEqual(['"Hi" there', '"win now', 'ok"', 'fine, thanks']);
});

test.each([
  ['AMBIGUOUS_DECIMAL', 'a;b\n1.234;x\n2.345;y\n', /line 2.*--decimal/, { decimal: ',' }, [1234, 'x']],
  ['AMBIGUOUS_DECIMAL', 'a\tb\n1,234\tx\n2,345\ty\n', /line 2.*--decimal/, { decimal: ',' }, [1.234, 'x']],
  ['AMBIGUOUS_DELIMITER', 'a;b,c\nd;e,f\ng;h,i\n', /--delimiter/, { delimiter: ';' }, ['d', 'e,f']],
  ['AMBIGUOUS_HEADER', 'x,9,3\n1,2,3\n4,5,6\n', /line 1.*--no-header/, { header: true }, [1, 2, 3]],
  ['AMBIGUOUS_QUOTES', 'n\tt\n1\t"a\n2\tb"\n3\tc\n', /line 2.*--no-quotes/, { quotes: false }, [1, '"a']],
  ['BAD_QUOTE', 'n,t\n1,"a" b\n2,c\n', /line 2.*--no-quotes/, { quotes: false }, [1, '"a" b']],
  ['RAGGED_ROW', '1,2\n3,4,5\n6,7,8\n9,1,2\n', /line 1 has 2 cells.*--skip/, { skip: 1 }, [3, 4, 5]],
])('%s names its flag, and the flag settles it', async (code, text, message, options, firstRow) => {
  await expect(read(text)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(rowsOf(await read(text, options))[0]).toEqual(firstRow);
});

test('line numbers count the breaks inside cells', async () => {
  await expect(read('a,b,c\n1,"x\ny",2\n\n3,z,4\n5,z\n')).rejects.toThrow(/line 6 has 2 cells/);
});

test('the limits refuse', async () => {
  const refusal = { code: 'LIMIT_EXCEEDED' };
  await expect(read(`${'1,'.repeat(LIMITS.columns)}1\n`)).rejects.toMatchObject(refusal);
  await expect(read(`a,b\n1,2\n3,${'x'.repeat(LIMITS.fieldBytes + 1)}\n`)).rejects.toMatchObject(refusal);
});

test('threads change nothing', async () => {
  // Both are past the 5 MB that earn a pool, and fewer, longer rows get there sooner.
  const [length, key] = bySuite([15_000, 'k'.repeat(360)], [150_000, 'k']);
  const text = `a,b,c\n${Array.from({ length }, (_, i) => `${i / 7},${-i / 3},${key}${i % 5}`).join('\n')}`;
  const [one, three] = [await read(text, { threads: 1 }), await read(text, { threads: 3 })];
  expect(one.columns[0].values.every((value, i) => value === i / 7 && three.columns[0].values[i] === value)).toBe(true);
  expect(three.columns[1].precision).toEqual(one.columns[1].precision);
});

test('gzip data that grows as no table does is refused', async () => {
  const member = gzipSync(Buffer.alloc(2 ** 22, '0'));
  // Either is past the growth that is free. The larger is stopped only after about 2 GB.
  const packed = Buffer.concat(Array(bySuite(40, 1000)).fill(member));
  await expect(readTable(packed)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('rows that start like comments are still rows', async () => {
  expect((await read('# colours\n#ff0000,1,a\n#0000ff,2,b\nred,3,a\nblue,4,b\n')).rows).toBe(4);
  expect(namesOf(await read('#id,x,c\n#a,1,a\n#b,2,b\nc,3,a\n'))).toEqual(['#id', 'x', 'c']);
});

test('one column of text is not split at its spaces', async () => {
  const table = await read('message\nsee you at the station\nok\nwin a prize\ncall me now or later today\n');
  expect([namesOf(table), table.rows]).toEqual([['message'], 4]);
});

test('a decimal comma beside decimal points is reported', async () => {
  const { warnings } = await read('x,picks,c\n1.5,"1,2",a\n2.5,3,b\n');
  expect(warnings[0].message).toMatch(/"picks" has "1,2" at line 2/);
});

test('wrong options and uneven tables are refused', async () => {
  await expect(readTable('x.csv', { delimeter: ';' })).rejects.toThrow(/Did you mean "delimiter"/);
  const table = { rows: 2, columns: [{ name: 'x', type: 'number', values: Float64Array.of(1) }] };
  await expect(writeTable('never.csv', table)).rejects.toMatchObject({ code: 'INVALID_TABLE' });
});
