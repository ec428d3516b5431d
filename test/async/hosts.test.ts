import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { createApp } from '../support/app.js';
import { bySuite, thinned, thorough } from '../support/suite.js';

const app = createApp();
const probe = `const ROWS = ${bySuite(150, 700)};\n${readFileSync('test/async/probe.js', 'utf8')}`;
const PRINT = 'probe().then((found) => console.log(JSON.stringify(found)));';
app.file('probe.js', probe);
const main = app.file('main.js', `import { probe } from './probe.js'; ${PRINT}`);

/** The process has to end by itself. */
async function run(...args: string[]) {
  const { stdout } = await promisify(execFile)(process.execPath, args).catch(({ stderr }) => {
    // Node quotes the failing line, which in a minified bundle is all of it.
    throw new Error(stderr.slice(-1500));
  });
  return JSON.parse(stdout);
}

describe('the same results', () => {
  let expected;
  beforeAll(async () => {
    const { sync } = await run(main);
    expected = { sync, async: sync, warnings: [] };
  });

  it("inside a user's own worker", async () => {
    const script = `import { Worker } from 'node:worker_threads'; new Worker(${JSON.stringify(main)});`;
    expect(await run(app.file('parent.js', script))).toEqual(expected);
  });

  it.each(thinned(['esm', 'cjs'] as const, 2))(
    'from a minified %s bundle, with no package beside it',
    async (format) => {
      const outfile = app.path(`../bundle.${format === 'esm' ? 'mjs' : 'cjs'}`);
      await build({ entryPoints: [main], bundle: true, minify: true, platform: 'node', format, outfile });
      expect(await run(outfile)).toEqual(expected);
    },
  );

  it('through require', async () => {
    const script = probe
      .replace(/import (.*) from 'smotekit'/, "const $1 = require('smotekit')")
      .replace(/^export /gm, '');
    expect(await run('--no-experimental-require-module', app.file('main.cjs', script + PRINT))).toEqual(expected);
  });

  it('without WebAssembly', async () => {
    const script = `if (typeof WebAssembly === 'undefined') await import('./main.js');`;
    expect(await run('--jitless', app.file('plain.js', script))).toEqual(expected);
  });

  it('where workers are forbidden, with a warning', async () => {
    const permission = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    expect(await run(permission, '--allow-fs-read=*', main)).toEqual({ ...expected, warnings: ['BLOCKED_THREAD'] });
  });
});

it('starts a bounded number of workers for many calls at once', async () => {
  const script = `
    import { availableParallelism } from 'node:os';
    import { SMOTE } from 'smotekit';
    import { makeData } from './probe.js';
    let started = 0;
    process.on('worker', () => started++);
    const { X, y } = makeData(60, 2);
    await Promise.all(Array.from({ length: ${bySuite(70, 300)} }, () => new SMOTE().fitResampleAsync(X, y)));
    console.log(JSON.stringify({ started, limit: Math.max(2, availableParallelism()) }));`;
  const { started, limit } = await run(app.file('many.js', script));
  expect(started).toBeGreaterThan(1);
  expect(started).toBeLessThanOrEqual(limit);
});

it(`holds no more memory after ${bySuite('some', 'a thousand')} calls`, async () => {
  // The resident size counts the workers too, whose garbage we cannot collect from here: V8 lets up to 64 MB of it
  // gather. Keeping one copy of each call's X would add 580 MB.
  const calls = bySuite(4, 200);
  const script = `
    import { SMOTE } from 'smotekit';
    import { makeData } from './probe.js';
    const { X: rows, y } = makeData(120, 600);
    const X = { data: Float64Array.from(rows.flat()), rows: 120, cols: 600 };
    const memories = [];
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(limits) { memories.push(super(limits)); }
    };
    const { signal } = new AbortController();
    const smote = new SMOTE({ samplingStrategy: 0.25 });
    async function lowestOver(calls) {
      let [resident, heap] = [Infinity, Infinity];
      for (let i = 0; i < calls; i++) {
        smote.fitResample(X, y);
        await smote.fitResampleAsync(X, y, { signal, onProgress() {} });
        if (i % 50 > 0) continue;
        gc();
        resident = Math.min(resident, process.memoryUsage().rss);
        heap = Math.min(heap, process.memoryUsage().heapUsed);
      }
      return { resident, heap, wasm: memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0) };
    }
    // The searches' memory takes about 70 calls to reach its full size.
    for (let i = ${calls}; i < 120; i++) smote.fitResample(X, y);
    await lowestOver(${calls});
    const before = await lowestOver(${calls});
    await lowestOver(${4 * calls});
    const after = await lowestOver(${calls});
    console.log(JSON.stringify({ before, after }));`;
  const { before, after } = await run('--expose-gc', app.file('memory.js', script));
  expect(before.wasm).toBeGreaterThan(0);
  expect(after.wasm).toBe(before.wasm);
  // These two grow while the process warms up, so only a long run can judge them.
  if (!thorough) return;
  expect(after.resident - before.resident).toBeLessThan(64e6);
  expect(after.heap - before.heap).toBeLessThan(1e6);
});
