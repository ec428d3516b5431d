// What the table calls do for a program, beyond what their commands do.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { readTable, resampleFile } from '../../src/io/index.js';
import { inLibraryTerms } from '../../src/tasks/library-terms.js';
import { predictFile } from '../../src/tasks/predict-file.js';
import { scratch } from '../cli/run.js';
import { asCsv } from './random-table.js';

const { file, path, folder } = scratch();
const rows = Object.freeze(
  Array.from({ length: 80 }, (_, i) =>
    Object.freeze({ amount: ((i * 37) % 90) + (i % 5 ? 0 : 40.5), plan: i % 3 ? 'a' : 'b', y: i % 5 === 0 }),
  ),
);
const input = file('in.csv', asCsv([...rows]));
const small = { samplers: ['smote'], models: ['logistic'], folds: 2, repeats: 1 };

const CALLS = {
  inspectTable: (options) => kit.inspectTable(rows, options),
  resampleTable: (options) => kit.resampleTable(rows, options),
  compareTable: (options) => kit.compareTable(rows, { ...small, ...options }),
  trainTable: (options) => kit.trainTable(rows, options),
  resampleFile: (options) => resampleFile(input, path('out.csv'), options),
};

describe.each(Object.entries(CALLS))('%s', (name, call) => {
  it('reports progress that rises from 0 to 1', async () => {
    const shares: number[] = [];
    await call({ onProgress: (share) => shares.push(share) });
    expect([shares[0], shares.at(-1), shares]).toEqual([0, 1, [...new Set(shares)].sort((a, b) => a - b)]);
  });

  it('rejects with the reason of an abort', async () => {
    const controller = new AbortController();
    await expect(call({ signal: controller.signal, onProgress: () => controller.abort('enough') })).rejects.toBe(
      'enough',
    );
  });

  it('rejects an unknown option or column, in the terms of a program', async () => {
    await expect(call({ targte: 'y' })).rejects.toThrow(`${name} has no option "targte". Did you mean "target"?`);
    await expect(call({ ignore: ['plam'] })).rejects.toThrow(
      /`ignore`: there is no column "plam". Did you mean "plan"/,
    );
  });
});

it('stops a fit that is under way, and lets timers run meanwhile', async () => {
  const options = { model: 'boosting', modelSet: { nEstimators: 1e7 }, signal: AbortSignal.timeout(400) };
  await expect(kit.trainTable(rows, options)).rejects.toMatchObject({ name: 'TimeoutError' });
});

it('takes objects for the sampler and the model, and options as objects or as the text of their flags', async () => {
  const byName = {
    sampler: 'smote',
    set: ['k-neighbors=2'],
    model: 'tree',
    modelSet: 'maxDepth=2',
    costs: 'fp=1,fn=3',
    randomState: 5,
  };
  const byObject = {
    sampler: new kit.SMOTE({ kNeighbors: 2, randomState: 5 }),
    model: new kit.DecisionTreeClassifier({ maxDepth: 2 }),
    costs: { falsePositive: 1, falseNegative: 3 },
  };
  const [one, other] = await Promise.all(
    [byName, byObject].map((options) => kit.trainTable(rows, { ...options, scores: false })),
  );
  expect(other.model.save()).toBe(one.model.save());
  for (const strategy of ['true=30', { true: 30 }, new Map([[true, 30]])]) {
    expect((await kit.resampleTable(rows, { strategy })).classes[1]).toMatchObject({ class: true, after: 30 });
  }
});

it('runs a sampler of your own, and says that it blocked', async () => {
  class Own extends kit.SMOTE {}
  const { rows: made, method, warnings } = await kit.resampleTable(rows, { sampler: new Own(), randomState: 1 });
  expect(made).toEqual(kit.resampleRecords(rows, { target: 'y', randomState: 1 }).rows);
  expect([method, warnings.map(({ code }) => code)]).toEqual(['Own', ['BLOCKED_THREAD']]);
});

it.each([
  [{ tuneThreshold: 'f1', minPrecision: 0.9 }, /only one of `tuneThreshold`, `costs` and `minPrecision`/],
  [{ testSize: 0.3, folds: 3 }, /`testSize` takes the place/],
  [{ method: 'smote' }, /Did you mean "sampler"/],
  [{ seed: 1 }, /Did you mean "randomState"/],
  [{ costs: { fp: 1 } }, /fp: 1, fn: 10/],
  [{ sampler: 'none', set: { C: 1 } }, /sampler: 'none' has no option "C".*`modelSet`/],
  [{ model: new kit.Pipeline([new kit.LogisticRegression()]) }, /not this Pipeline/],
])('trainTable refuses %#', (options: any, message) => expect(kit.trainTable(rows, options)).rejects.toThrow(message));

it("leaves a user's text alone when it rewords a message", () => {
  expect(inLibraryTerms('"--text" in a--b.csv: name it in --text, or use -k.')).toBe(
    '"--text" in a--b.csv: name it in `text`, or use `neighbors`.',
  );
});

it('says what to do with a path, a promise or a table whose columns differ in length', async () => {
  await expect(kit.inspectTable('in.csv' as any)).rejects.toThrow(/readTable/);
  await expect(kit.inspectTable(readTable(input) as any)).rejects.toThrow(/await it/);
  await expect(kit.inspectTable({ ...(await readTable(input)), rows: 3 })).rejects.toMatchObject({
    code: 'INVALID_TABLE',
  });
});

it('takes a number for a missing value in records, and refuses a table that was read without that spelling', async () => {
  const coded = rows.map((row, i) => (i < 4 ? { ...row, amount: -999 } : row));
  expect((await kit.inspectTable(coded, { na: ['-999'] })).columns[0].gaps).toBe(4);
  const table = await readTable(Buffer.from(asCsv(coded)));
  await expect(kit.inspectTable(table, { na: ['-999'] })).rejects.toThrow(/Give `na` to readTable/);
});

it('ranks several tables together, and names the one that a warning is about', async () => {
  const { datasets, overall, warnings } = await kit.compareTable(
    { first: rows, second: rows.map((row, id) => ({ id, ...row })) },
    small,
  );
  expect([datasets.map(({ name }) => name), overall!.rankings.length]).toEqual([['first', 'second'], 1]);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^second: Not used as features: "id"/),
  ]);
});

it("reads the dates, decimals and 64-bit integers of both Arrow libraries' tables", async () => {
  const columns = {
    day: rows.map((_, i) => new Date(Date.UTC(2024, 0, 1 + i))),
    price: rows.map(({ amount }) => amount - 20.25),
    items: rows.map((_, i) => (i % 9 ? BigInt(i % 7) : null)),
    y: rows.map(({ y }) => y),
  };
  const types = { day: flechette.timestamp(), price: flechette.decimal(10, 2), items: flechette.int64() };
  const table = flechette.tableFromArrays(columns, { types });
  const records = rows.map((_, i) =>
    Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells[i]])),
  );
  const expected = await kit.inspectTable(records);
  expect(expected.columns.map(({ role }) => role)).toEqual(['date', 'numeric', 'numeric', 'target']);
  for (const given of [table, arrow.tableFromIPC(flechette.tableToIPC(table, {})!)]) {
    expect(await kit.inspectTable(given)).toEqual(expected);
  }
});

describe('resampleFile', () => {
  it('writes the same bytes in blocks, and leaves no file open', async () => {
    const openFiles = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);
    await resampleFile(input, { output: path('whole.csv'), randomState: 1 });
    const inBlocks = () => resampleFile(input, path('blocks.csv'), { randomState: 1, maxMemory: '400MB', threads: 1 });
    await inBlocks();
    const before = openFiles();
    for (let i = 0; i < 5; i++) await inBlocks();
    expect(openFiles()).toBeLessThanOrEqual(before);
    expect(readFileSync(path('blocks.csv'), 'utf8')).toBe(readFileSync(path('whole.csv'), 'utf8'));
  });

  it('keeps the earlier output when it is aborted while writing, and refuses to write over its input', async () => {
    const controller = new AbortController();
    const onProgress = (share) => share > 2 / 3 && controller.abort('enough');
    const options = { signal: controller.signal, onProgress, maxMemory: 4e8 };
    await expect(resampleFile(input, file('kept.csv', 'earlier'), options)).rejects.toBe('enough');
    expect([
      readFileSync(path('kept.csv'), 'utf8'),
      readdirSync(folder).filter((name) => name.endsWith('.tmp')),
    ]).toEqual(['earlier', []]);
    await expect(resampleFile(input, input)).rejects.toThrow(/is the input file. Choose another path with `output`/);
  });
});

describe('numbers that are not typed as numbers', () => {
  const euros = (value) => `${value.toLocaleString('de-DE', { minimumFractionDigits: 2 })} €`;
  const asText = rows.map(({ amount, plan, y }, i) => ({
    price: euros(amount * 31),
    share: `${(i * 7) % 50}%`,
    units: (1001 + 37 * i).toLocaleString('de-DE'),
    plan,
    y: String(y),
  }));
  const german = file(
    'german.csv',
    [Object.keys(asText[0]), ...asText.map(Object.values)].map((cells) => cells.join(';')).join('\n'),
  );
  const trained = async (data, options = {}) =>
    (await kit.trainTable(data, { randomState: 1, ...options })).model.save();

  it('are read from a parser as from its file, and new rows keep their style', async () => {
    expect(await trained(asText)).toBe(await trained(await readTable(german)));
    await resampleFile(german, path('german-out.csv'), { randomState: 1 });
    const { rows: made } = await kit.resampleTable(asText, { randomState: 1 });
    expect(made.map((row) => Object.values(row).join(';'))).toEqual(
      readFileSync(path('german-out.csv'), 'utf8').trim().split('\n').slice(1),
    );
  });

  it('are read beside typed values with the option that the warning names', async () => {
    const mixed = rows.map((row) => ({ ...row, amount: euros(row.amount) }));
    expect((await kit.inspectTable(mixed)).warnings[0].message).toContain('`decimal`');
    expect(await trained(mixed, { decimal: ',' })).toBe(await trained(rows));
  });

  it('are read from decimal objects', async () => {
    const wrapped = rows.map((row) => ({ ...row, amount: { toJSON: () => row.amount.toFixed(2) } }));
    expect(await trained(wrapped)).toBe(await trained(rows));
  });

  it('are scored from JSON Lines as from records, however keys are spelled', async () => {
    const text = await trained(rows);
    const loose = rows.map(({ amount, plan }, i) => ({ [i % 2 ? 'AMOUNT' : 'amount']: `$${amount}`, plan }));
    const lines = file('loose.jsonl', loose.map((row) => JSON.stringify(row)).join('\n'));
    const { table, warnings } = await predictFile(file('model.json', text), lines, {}, {});
    const expected = kit
      .loadTableModel(text)
      .predict(rows)
      .predictions.map(({ probability }) => Number(probability.toPrecision(6)));
    expect([[...(table.columns.at(-1) as any).values], warnings]).toEqual([expected, []]);
  });
});
