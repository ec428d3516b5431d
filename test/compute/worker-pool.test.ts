import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { runJobs } from '../../src/compute/worker-pool.js';

const source = buildSync({
  stdin: {
    resolveDir: '.',
    contents: `
      import { serveJobs } from './src/compute/job-worker.js';
      import { SmotekitError } from './src/core/errors.js';
      const id = Math.random();
      export const serve = (port) => serveJobs(port, (factor) => (job, report) => {
        if (job === 'die') process.exit(3);
        if (job === 'refuse') throw new SmotekitError('REFUSED', 'No.');
        while (job === 'spin');
        report(0.5);
        return { value: job * factor, id };
      });`,
  },
  bundle: true,
  write: false,
  format: 'iife',
  globalName: 'task',
}).outputFiles[0].text;

async function run(jobs, options = {}, script = source) {
  const results = new Map();
  const task = {
    loadSource: async () => script,
    loadWork: async () => (factor) => (job) => ({ value: job * factor, id: 'here' }),
  };
  await runJobs(task, 10, jobs, { threads: 2, onResult: (result, job) => results.set(job, result), ...options });
  return jobs.map((job) => results.get(job));
}

describe('runJobs', () => {
  it('runs every job on a worker and passes progress on', async () => {
    const shares = [];
    const results = await run([0, 1, 2, 3, 4], { affinity: (job) => job % 2, onProgress: (s) => shares.push(s) });
    expect(results.map(({ value }) => value)).toEqual([0, 10, 20, 30, 40]);
    expect(results.map(({ id }) => id)).not.toContain('here');
    expect(shares).toEqual([0.5, 0.5, 0.5, 0.5, 0.5]);
  });

  it('finishes one affinity group before it begins the next', async () => {
    const order = [];
    await run([0, 1, 2, 3], { threads: 1, affinity: (job) => job % 2, onResult: (_, job) => order.push(job) });
    expect(order).toEqual([0, 2, 1, 3]);
  });

  it('works on this thread when no worker comes to life', async () => {
    expect(await run([1], {}, 'throw new Error("no")')).toEqual([{ value: 10, id: 'here' }]);
  });

  it('rejects when a worker dies, a job throws or a callback throws', async () => {
    await expect(run([1, 'die', 2])).rejects.toMatchObject({ code: 'WORKER_FAILED' });
    await expect(run(['refuse'])).rejects.toMatchObject({ code: 'REFUSED', message: 'No.' });
    await expect(run([1], { onResult: () => JSON.parse('{') })).rejects.toThrow(SyntaxError);
  });

  it('stops a busy worker on abort', async () => {
    await expect(run(['spin'], { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({ name: 'TimeoutError' });
    await expect(run([1], { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
  });
});
