import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { build as esbuild } from 'esbuild';
import { build, createLogger, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createApp } from '../support/app.js';
import { launchChromium } from '../../scripts/playground-session.js';

const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const LOCAL = { host: '127.0.0.1', port: 0 };

const app = createApp();
app.file('probe.js', `const ROWS = 700;\n${readFileSync('test/async/probe.js', 'utf8')}`);
app.file('index.html', '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>');
app.file('own-worker.js', "import { probe } from './probe.js'; probe().then((found) => postMessage(found));");
app.file(
  'tasks.js',
  `import { compare, compareTable, inspectTable, resampleRecords, resampleTable, TomekLinks, trainTable } from 'smotekit';
  import { loadTableModel } from 'smotekit/predict';
  import { makeData } from './probe.js';
  export { probe } from './probe.js';
  export async function others() {
    const { X, y } = makeData(120, 2);
    const { rows } = resampleRecords(X.map(([a, b], i) => ({ a, b, y: y[i] })), { target: 'y', randomState: 1 });
    const options = { samplers: ['smote'], models: ['forest'], folds: 2, repeats: 1, randomState: 1 };
    const records = X.map(([a, b], i) => ({ a, positive: b > 0, y: y[i] }));
    const { model, warnings } = await trainTable(records, { model: 'forest', folds: 2, randomState: 1 });
    const tables = [
      loadTableModel(model.save()).predict(records.slice(0, 9)),
      warnings,
      (await inspectTable(records)).minority,
      (await resampleTable(records, { randomState: 1 })).rows,
      (await compareTable(records, options)).results.map(({ scores }) => scores.rocAuc.folds),
    ];
    return { rows, tables, scores: (await compare(X, y, options)).results.map(({ scores }) => scores.rocAuc.folds) };
  }
  export async function large(method) {
    const { X, y } = makeData(6000, 24);
    return (await new TomekLinks({ threads: 2 })[method](X, y)).removed;
  }`,
);
app.file(
  'main.js',
  `import * as tasks from './tasks.js';
  const inOwnWorker = () => new Promise((resolve) => {
    new Worker(new URL('./own-worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => resolve(data);
  });
  globalThis.tasks = { ...tasks, inOwnWorker };`,
);

let browser, inNode;
const buildWarnings: string[] = [];

beforeAll(async () => {
  const script = `import { probe, others, large } from './tasks.js';
    console.log(JSON.stringify({ probe: await probe(), others: await others(), large: await large('fitResample') }));`;
  inNode = JSON.parse(execFileSync(process.execPath, [app.file('node.js', script)], { encoding: 'utf8' }));
  const customLogger = { ...createLogger('silent'), warn: (message) => void buildWarnings.push(message) };
  await build({ root: app.root, logLevel: 'warn', customLogger });
  browser = await launchChromium();
});
afterAll(() => browser?.close());

async function visit(server, use, prepare = () => {}) {
  const page = await browser.newPage();
  try {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.addInitScript(prepare);
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => 'tasks' in globalThis);
    await use((name, argument) => page.evaluate(([n, a]) => globalThis.tasks[n](a), [name, argument]), page);
    expect(errors).toEqual([]);
  } finally {
    await page.close();
    await server.close();
  }
}

const serve = (headers = {}, outDir = 'dist') =>
  preview({ root: app.root, logLevel: 'silent', build: { outDir }, preview: { ...LOCAL, headers } });

/** Counts, in the page, the kernels that are started and the threads that take a block of a shared job. */
function watchCompute() {
  const seen = (globalThis.seen = { kernels: 0, blocks: 0, ownBlocks: 0 });
  const { Instance } = WebAssembly;
  WebAssembly.Instance = new Proxy(Instance, {
    construct: (_, args: [any]) => (seen.kernels++, new Instance(...args)),
  });
  const { add } = Atomics;
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, transfer) {
    seen.blocks += message.blocks ?? 0;
    postMessage.call(this, message, transfer);
  };
  Atomics.add = ((array, at, value) => ((seen.ownBlocks += Number(at === 1)), add(array, at, value))) as any;
}

describe('a Vite build with no configuration gives the results of Node', () => {
  it('and needs no Node module', () => {
    expect(buildWarnings.filter((message) => /externalized|node:/.test(message))).toEqual([]);
  });

  it('on an ordinary page, with the SIMD kernels', async () => {
    await visit(
      await serve(),
      async (run, page) => {
        expect(await run('probe')).toEqual(inNode.probe);
        expect(await run('others')).toEqual(inNode.others);
        expect(await run('large', 'fitResample')).toEqual(inNode.large);
        expect(await page.evaluate('[crossOriginIsolated, seen.kernels > 0, seen.blocks]')).toEqual([false, true, 0]);
      },
      watchCompute,
    );
  });

  it('on an isolated page, where threads share the work', async () => {
    await visit(
      await serve(ISOLATED),
      async (run, page) => {
        // An asynchronous call starts its own worker, and that one a helper.
        expect(await run('large', 'fitResampleAsync')).toEqual(inNode.large);
        await expect.poll(() => page.workers().length).toBeGreaterThanOrEqual(Math.min(2, availableParallelism()));
        // The pool of a synchronous call comes to life once the first call has returned.
        const byOthers = async () => {
          expect(await run('large', 'fitResample')).toEqual(inNode.large);
          return page.evaluate('seen.blocks - seen.ownBlocks');
        };
        await expect.poll(byOthers, { timeout: 30_000 }).toBeGreaterThan(0);
        expect(await run('probe')).toEqual(inNode.probe);
      },
      watchCompute,
    );
  });

  it("inside the page's own worker", async () => {
    await visit(await serve(), async (run) => expect(await run('inOwnWorker')).toEqual(inNode.probe));
  });

  it('where a policy forbids WebAssembly and workers', async () => {
    await visit(await serve({ 'Content-Security-Policy': "default-src 'self'" }), async (run) => {
      expect(await run('probe')).toEqual({ ...inNode.probe, warnings: ['BLOCKED_THREAD'] });
    });
  });

  it('where a policy forbids only eval, which threads need', async () => {
    const policy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";
    await visit(await serve({ ...ISOLATED, 'Content-Security-Policy': policy }), async (run, page) => {
      expect(await run('large', 'fitResample')).toEqual(inNode.large);
      await expect.poll(() => page.workers().length, { timeout: 4000 }).toBe(0);
      expect(await run('probe')).toEqual(inNode.probe);
    });
  });

  it('and so does its development server', async () => {
    const server = await createServer({ root: app.root, logLevel: 'silent', server: LOCAL });
    await visit(await server.listen(), async (run) => expect(await run('probe')).toEqual(inNode.probe));
  });
});

it.each([
  ['leaves the worker out, and says so', {}, ['BLOCKED_THREAD']],
  ['has the worker under the production condition', { conditions: ['production'], splitting: true }, []],
])('an esbuild bundle for browsers %s', async (_, options, warnings) => {
  const outdir = app.path(`esbuild-${warnings.length}`);
  const entryPoints = [app.path('main.js'), app.path('index.html')];
  await esbuild({ entryPoints, loader: { '.html': 'copy' }, bundle: true, format: 'esm', outdir, ...options });
  await visit(await serve({}, outdir), async (run) =>
    expect(await run('probe')).toEqual({ ...inNode.probe, warnings }),
  );
});
