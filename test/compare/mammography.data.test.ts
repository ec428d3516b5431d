import { expect, it } from 'vitest';
import { findStrategy } from '../../src/compare/statistics.js';
import { compare } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { encodeTable } from '../../src/table/encode.js';

it('shows both sides of SMOTE on mammography, at the figures of imbalanced-learn', async () => {
  const { X, y } = encodeTable(await readTable('../shared/data/mammography.csv'), {});
  const { results, verdicts } = await compare(X, y, { samplers: ['smote'], models: ['logistic'], randomState: 42 });
  for (const [sampler, precision, accuracy] of [
    ['none', 0.621, 0.7],
    ['smote', 0.529, 0.876],
  ] as const) {
    const { averagePrecision, balancedAccuracy } = findStrategy(results, sampler, 'logistic')!.scores;
    expect(Math.abs(averagePrecision.mean! - precision)).toBeLessThan(0.02);
    expect(Math.abs(balancedAccuracy.mean! - accuracy)).toBeLessThan(0.01);
  }
  expect(verdicts[0].recommended!.sampler).toBe('none');
  expect(verdicts[0].tradeOff).toMatch(/smote lifts balanced accuracy from 0.70 to 0.88 but lowers average precision/);
});
