import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'smotekit-install-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

// Under `npm run`, npm's own variables would point the inner npm back at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function pack() {
  run('.', 'npm', 'pack', '--pack-destination', root);
  return join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Cleans rows in which two classes overlap, and reports what it took to do so. */
const JOB = `
let [workers, kernels] = [0, 0];
process.on('worker', () => workers++);
WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (Type, args) => (kernels++, new Type(...args)) });
const random = new kit.Random(1);
const X = Array.from({ length: 12000 }, () => Array.from({ length: 20 }, () => random.normal()));
const y = X.map((row) => row[0] > 0.5);
const [one, two] = [1, 2].map((threads) => new kit.EditedNearestNeighbours({ threads }).fitResample(X, y).removed);
Promise.all([io.readTable('transactions.csv'), new kit.DBSMOTE().fitResampleAsync(X.slice(0, 300), y.slice(0, 300))]).then(
  ([table, grown]) => console.log(JSON.stringify({ one, two, workers, kernels, rows: table.rows, grown: grown.y.length })),
);`;

const TYPED = `
import { compareTable, inspectTable, resampleTable, SMOTE, SmotekitError, trainTable, type Warning } from 'smotekit';
import { readTable, resampleFile, type Table } from 'smotekit/io';
import { loadTableModel, type TableModel } from 'smotekit/predict';
const result = new SMOTE({ kNeighbors: 1 }).fitResample([[0], [1], [2]], ['a', 'a', 'b']);
export const typed: [number[][], string[], Warning[], Promise<Table>] = [result.X, result.y, result.warnings, readTable('')];
export const code = (error: unknown): unknown => error instanceof SmotekitError && error.code;
// @ts-expect-error
new SMOTE({ k_neighbors: 1 });
// @ts-expect-error
export const numbers: number[] = result.y;

const payments = [{ id: 'a', amount: 1, fraud: true }];
export async function tables(table: Table): Promise<[number, string | null, TableModel, number]> {
  const [first] = (await resampleTable(payments, { target: 'fraud', sampler: new SMOTE(), strategy: 0.5 })).rows;
  // @ts-expect-error
  await trainTable(payments, { target: 'frod' });
  // @ts-expect-error
  await inspectTable(payments, { ignore: ['amont'] });
  // @ts-expect-error
  await compareTable(payments, { group: 'user' });
  const { model } = await trainTable(table, { target: 'any name', model: 'forest', costs: { fp: 1, fn: 9 } });
  await resampleFile('a.csv', 'b.csv', { target: 'any name', maxMemory: '1GB', delimiter: ';' });
  return [first.amount, first.id, model, loadTableModel('').predict(payments).predictions[0].probability];
}`;

describe.each([
  ['npm pack', pack],
  ['a git URL', () => `git+${pathToFileURL(resolve('.'))}#${run('.', 'git', 'rev-parse', 'HEAD').trim()}`],
])('installed from %s', (_, source) => {
  const folder = join(root, source.name || 'git');
  const write = (name, text) => writeFileSync(join(folder, name), text);
  beforeAll(() => {
    mkdirSync(folder);
    write('package.json', '{ "private": true }');
    cpSync('examples/transactions.csv', join(folder, 'transactions.csv'));
    run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', source());
  });

  test('the CLI runs', () => {
    run(folder, 'npx', '--no', 'smotekit', ...'resample transactions.csv -t fraud --seed 1 -o out.csv'.split(' '));
    const [before, after] = ['transactions.csv', 'out.csv'].map((name) => readFileSync(join(folder, name), 'utf8'));
    expect(after.startsWith(before)).toBe(true);
    expect(after.length).toBeGreaterThan(1.5 * before.length);
  });

  test("smotekit/predict gives the command's probabilities, by import and by require", () => {
    const cli = (words) => run(folder, 'npx', '--no', 'smotekit', ...words.split(' '));
    cli('train transactions.csv -t fraud --model forest --seed 1 -o model.json');
    cli('predict model.json transactions.csv -o scored.jsonl');
    const job = `const rows = fs.readFileSync('scored.jsonl', 'utf8').trim().split('\\n').map((line) => JSON.parse(line));
      const { predictions } = loadTableModel(fs.readFileSync('model.json')).predict(rows);
      console.log(predictions.filter(({ probability }, i) => +probability.toPrecision(6) === rows[i].probability).length);`;
    write('serve.mjs', `import fs from 'node:fs'; import { loadTableModel } from 'smotekit/predict'; ${job}`);
    write('serve.cjs', `const fs = require('node:fs'), { loadTableModel } = require('smotekit/predict'); ${job}`);
    for (const name of ['serve.mjs', 'serve.cjs']) expect(run(folder, process.execPath, name)).toBe('1000\n');
  });

  const required = `const kit = require('smotekit'), io = require('smotekit/io');`;
  test.each([
    ['import', 'job.mjs', `import * as kit from 'smotekit'; import * as io from 'smotekit/io';`, []],
    ['require', 'job.cjs', required, []],
    ['require, where Node cannot require ES modules', 'job.cjs', required, ['--no-experimental-require-module']],
  ])('%s loads the library, its kernels and its workers', (_, name, imports, flags) => {
    write(name, imports + JOB);
    const known = flags.filter((flag) => process.allowedNodeEnvironmentFlags.has(flag));
    const { one, two, workers, kernels, rows, grown } = JSON.parse(run(folder, process.execPath, ...known, name));
    expect(one.length).toBeGreaterThan(1000);
    expect(two).toEqual(one);
    expect(workers).toBeGreaterThan(0);
    expect(kernels).toBeGreaterThan(0);
    expect(rows).toBe(1000);
    expect(grown).toBeGreaterThan(300);
  });

  test.each([
    ['nodenext', ['typed.mts', 'typed.cts']],
    ['preserve', ['typed.ts']],
  ])('the types check in a strict project (module: %s)', (module, files) => {
    for (const file of files) write(file, TYPED);
    const compilerOptions = { strict: true, noEmit: true, module, target: 'es2022', types: [], skipLibCheck: false };
    write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
    expect(run(folder, process.execPath, resolve('node_modules/typescript/bin/tsc'), '-p', '.')).toBe('');
  });
});
