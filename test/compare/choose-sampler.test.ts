import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { chooseSampler } from '../../src/index.js';
import { blobs, countLabels } from '../support/data.js';
import { bySuite, thorough } from '../support/suite.js';

const { X, y } = blobs([900, 60], 3, 1, 0.9);
const options = { randomState: 1, ...bySuite({ samplers: ['smote', 'random-under'], repeats: 1 }, {}) };

describe('chooseSampler', () => {
  it('picks none where resampling only moves the threshold, and says why', async () => {
    const choice = await chooseSampler(X, y, options);
    expect(choice).toMatchObject({ name: 'none', sampler: null });
    expect(choice.reason).toMatch(/no sampler clearly beats the average precision/);
  });

  it('picks the best sampler where one clearly helps, ready to use, and names a baseline that does as well', async () => {
    const { name, sampler, reason, comparison } = await chooseSampler(X, y, {
      metric: 'g-mean',
      samplers: ['enn', 'smote'],
      randomState: 1,
    });
    expect(name).toBe('smote');
    expect(reason).toMatch(
      /smote takes G-mean from 0\.\d+ to 0\.\d+.*not clearly ahead of (class-weight|tuned-threshold)/,
    );
    expect((sampler as any).options).toMatchObject({
      randomState: comparison!.settings.seed,
      scale: 'standard',
      threads: null,
    });
    expect(countLabels(sampler!.fitResample(X, y).y)).toEqual({ 0: 900, 1: 900 });
  });

  it('picks none for shuffled labels, though resampling lifts F1 there', async () => {
    const { name, reason } = await chooseSampler(X, new Random(9).shuffle([...y]), { ...options, metric: 'f1' });
    expect([name, reason]).toEqual(['none', expect.stringContaining('beats chance')]);
  });

  it('uses fewer folds for a small class, and picks none if it has one row', async () => {
    const [three, one] = [blobs([40, 3], 2), blobs([40, 1], 2)];
    expect((await chooseSampler(three.X, three.y, options)).comparison!.settings.folds).toBe(3);
    expect(await chooseSampler(one.X, one.y)).toMatchObject({
      name: 'none',
      comparison: null,
      reason: expect.stringContaining('has 1 row'),
    });
  });

  it.runIf(thorough)('compares large data on a sample with the same shares', async () => {
    const large = blobs([38_000, 2000], 1);
    const { comparison } = await chooseSampler(large.X, large.y, { samplers: ['random-under'], folds: 2, repeats: 1 });
    expect(comparison!.datasets[0].classes.map(({ rows }) => rows)).toEqual([19_000, 1000]);
  });

  it('refuses a metric that the model cannot give', async () => {
    const model: any = { classes: [0, 1], fit: () => model, clone: () => model, predict: (rows) => rows.map(() => 0) };
    await expect(chooseSampler(X, y, { model, samplers: [] })).rejects.toThrow(/gives no average precision/);
  });
});
