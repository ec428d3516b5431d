// Large results go to Node's deepStrictEqual, which is as strict as toStrictEqual and many times faster.
import { deepStrictEqual } from 'node:assert';
import { getEventListeners } from 'node:events';
import { Matrix } from 'ml-matrix';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { blobs, errorOf, toCsr, toDense } from '../support/data.js';
import { thinned } from '../support/suite.js';

const { SMOTE, SMOTEENN, SMOTENC, RandomUnderSampler, EditedNearestNeighbours } = kit;
const { X, y } = blobs([1100, 60, 25], 3);
const small = blobs([40, 10], 3);
const smote = new SMOTE({ randomState: 1 });

/** Also fails if the call ran on this thread, since that adds a warning. */
async function expectSame(sampler, X, y) {
  deepStrictEqual(await sampler.fitResampleAsync(X, y), sampler.fitResample(X, y));
}

describe('fitResampleAsync gives what fitResample gives', () => {
  it.each(thinned(kit.SAMPLERS, 4).map((entry) => [entry.name, entry.type] as const))('for %s', async (name, Type) => {
    const { X, y } = blobs([330, 50, 25], 3, 1, 4);
    const rows = name.startsWith('smoten')
      ? X.map(([a, b, c]) => [Math.round(a), Math.round(b), c > 0 ? 'u' : 'v'])
      : X;
    const options = {
      ...('randomState' in Type.optionSpecs && { randomState: 3 }),
      ...(name === 'smotenc' && { categoricalFeatures: [2] }),
    };
    await expectSame(new Type(options), rows, y);
  });

  it('for nested samplers and options that JSON lacks', async () => {
    const inner = new kit.ADASYN({ samplingStrategy: new Map([[1, 400]]), scale: 'standard' });
    const enn = new kit.SMOTETomek({ tomek: new EditedNearestNeighbours({ nNeighbors: 5 }) });
    await expectSame(new SMOTEENN({ smote: inner, enn, randomState: 'word' }), X, y);
  });

  it('for chains, and names with settings', async () => {
    const named = kit.createSampler('smote:0.3:k=3', { randomState: 5 });
    await expectSame(named, X, y);
    await expectSame(kit.createSampler('tomek+borderline:k=2+random-under', { randomState: 5 }), X, y);
    await expectSame(new kit.SamplerChain({ steps: [named, new kit.TomekLinks()] }), X, y);
  });

  const plainCsr = (rows) =>
    Object.fromEntries(Object.entries(toCsr(rows)).map(([key, v]: any) => [key, v.length ? Array.from(v) : v]));
  const inSharedMemory = (rows) => {
    const data = new Float64Array(new SharedArrayBuffer(8 * 3 * rows.length + 16), 8, 3 * rows.length);
    data.set(rows.flat());
    return { data, rows: rows.length, cols: 3 };
  };
  it.each(
    Object.entries({
      rows: (rows) => rows,
      'typed rows': (rows) => rows.map((row) => Float32Array.from(row)),
      dense: toDense,
      float32: (rows) => toDense(rows, Float32Array),
      shared: inSharedMemory,
      csr: toCsr,
      'plain csr': plainCsr,
      matrix: (rows) => new Matrix(rows),
    }),
  )('for X as %s, which stays as it was', async (_, convert: any) => {
    for (const data of [{ X, y }, small]) {
      const given = convert(data.X);
      await expectSame(smote, given, data.y);
      deepStrictEqual(given, convert(data.X));
    }
  });

  it('for every kind of y', async () => {
    for (const labels of [Uint8Array.from(y), y.map((c) => ['__proto__', 'é', '\ud800'][c]), y.map(Boolean)]) {
      await expectSame(new RandomUnderSampler({ randomState: 0 }), X, labels);
    }
  });

  it('for categories and each way to write a missing value', async () => {
    const rows = X.map(([a, b], i) => [a, [b, -0, null, undefined, NaN][i % 5], ['x', '', true, null][i % 4]]);
    await expectSame(new SMOTENC({ categoricalFeatures: [2], missing: 'allow', randomState: 2 }), rows, y);
  });

  it('for a generator of seeds, which it advances as far', async () => {
    const [a, b] = [seedrandom('s'), seedrandom('s')];
    const result = await new SMOTEENN({ randomState: a }).fitResampleAsync(X, y);
    deepStrictEqual(result, new SMOTEENN({ randomState: b }).fitResample(X, y));
    expect(a()).toBe(b());
  });

  it('for bad data', async () => {
    const cases: any[] = [
      [],
      'text',
      X.slice(1),
      ...[NaN, Infinity, 'a', {}, () => 1, 1n].map((v: any) => X.with(700, [1, v, 2])),
    ];
    cases.push(X.with(900, [1]), X.with(1184, null as any), { data: new Float64Array(2), rows: 3, cols: 1 });
    for (const bad of cases) {
      const { code, message } = errorOf(() => smote.fitResample(bad, y));
      const error = await smote.fitResampleAsync(bad, y).catch((error) => error);
      expect(error).toBeInstanceOf(kit.SmotekitError);
      expect([error.code, error.message]).toEqual([code, message]);
    }
  });
});

describe('code that cannot go to a worker', () => {
  class Impostor extends SMOTE {
    static className = 'SMOTE';
    grow({ members, count, plan }): any {
      for (let i = 0; i < count; i++) plan.copy(members[0]);
    }
  }
  it.each([
    ['SMOTE is your own code', new Impostor({ randomState: 0 })],
    ['SMOTE is your own code', new SMOTEENN({ smote: new Impostor(), randomState: 0 })],
    ['metric is a function', smote.clone({ metric: (a, b) => Math.abs(a[0] - b[0]) })],
    ['samplingStrategy is a function', smote.clone({ samplingStrategy: () => ({ 1: 20 }) })],
  ])('runs here, and says that %s', async (why, sampler: any) => {
    const { warnings, ...result } = await sampler.fitResampleAsync(small.X, small.y);
    expect(warnings.pop()).toEqual({ code: 'BLOCKED_THREAD', message: expect.stringContaining(why) });
    expect({ warnings, ...result }).toStrictEqual(sampler.fitResample(small.X, small.y));
  });
});

describe('progress and abort', () => {
  const heavy = blobs([3000, 500], 24);
  const slow = new SMOTEENN({ randomState: 0, threads: 1 });

  it('reports a share that rises from 0 to 1, while timers run', async () => {
    const shares: number[] = [];
    let ticks = 0;
    const timer = setInterval(() => shares.length > 0 && shares.at(-1)! < 1 && ticks++, 1);
    await slow.fitResampleAsync(heavy.X, heavy.y, { onProgress: (share) => shares.push(share) });
    clearInterval(timer);
    expect([shares[0], shares.indexOf(1)]).toEqual([0, shares.length - 1]);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.length).toBeGreaterThan(5);
    expect(ticks).toBeGreaterThan(0);
  });

  it('stops before, while waiting and while running, and disturbs no other call', async () => {
    await expect(smote.fitResampleAsync(X, y, { signal: AbortSignal.abort('early') })).rejects.toBe('early');
    const controller = new AbortController();
    let reportsAfter = 0;
    const onProgress = () => (controller.signal.aborted ? reportsAfter++ : controller.abort('stop'));
    const doomed = () => slow.fitResampleAsync(heavy.X, heavy.y, { signal: controller.signal, onProgress });
    const calls = Array.from({ length: 9 }, (_, i) => (i % 3 === 1 ? smote.fitResampleAsync(X, y) : doomed()));
    const outcomes = await Promise.all(calls.map((call) => call.catch((reason) => reason)));
    deepStrictEqual(
      outcomes,
      calls.map((_, i) => (i % 3 === 1 ? smote.fitResample(X, y) : 'stop')),
    );
    expect(reportsAfter).toBe(0);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });

  it('rejects with what the progress callback throws', async () => {
    await expect(smote.fitResampleAsync(X, y, { onProgress: () => JSON.parse('{') })).rejects.toThrow(SyntaxError);
    await expectSame(smote, X, y);
  });
});

it('keeps many calls at once apart', async () => {
  const samplers = Array.from(
    { length: 24 },
    (_, seed) => new SMOTE({ randomState: seed, kNeighbors: 1 + (seed % 4) }),
  );
  const results = await Promise.all(samplers.map((sampler) => sampler.fitResampleAsync(small.X, small.y)));
  deepStrictEqual(
    results,
    samplers.map((sampler) => sampler.fitResample(small.X, small.y)),
  );
});
