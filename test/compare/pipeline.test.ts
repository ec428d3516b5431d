import { beforeAll, describe, expect, it } from 'vitest';
import { findStrategy, meanOf, varianceOf } from '../../src/compare/statistics.js';
import { compare } from '../../src/index.js';
import { bySuite } from '../support/suite.js';
import peer from './fixtures/pipeline.json';

describe('compare, against imbalanced-learn pipelines on the same folds', () => {
  const samplers = bySuite(['smote'], peer.samplers);
  const expected = peer.results.filter(({ sampler }) => samplers.includes(sampler) || !peer.samplers.includes(sampler));
  let results;
  beforeAll(async () => {
    ({ results } = await compare(peer.X, peer.y, { samplers, randomState: peer.seed }));
  });

  // The same seed gives the same folds and rows, and a linear model has one optimum. Trees and thresholds differ.
  const isExact = ({ sampler, model }) => model !== 'forest' && sampler !== 'tuned-threshold';

  it.each(expected.filter(isExact))('has every fold score of $sampler with $model', ({ sampler, model, scores }) => {
    const ours: any = findStrategy(results, sampler, model);
    for (const [metric, folds] of Object.entries(scores)) {
      const gaps = folds.map((score, fold) => Math.abs(score - ours.scores[metric].folds[fold]));
      // A row that lies on the boundary, to the solver's tolerance, may change sides in one fold.
      expect(gaps.filter((gap) => gap > 0.002).length, metric).toBeLessThanOrEqual(1);
      expect(meanOf(gaps), metric).toBeLessThan(0.005);
    }
  });

  it.each(expected.filter((result) => !isExact(result)))(
    'is within fold noise for $sampler with $model',
    ({ sampler, model, scores }) => {
      const ours: any = findStrategy(results, sampler, model);
      for (const [metric, folds] of Object.entries(scores)) {
        expect(Math.abs(ours.scores[metric].mean - meanOf(folds)), metric).toBeLessThan(
          0.75 * Math.sqrt(varianceOf(folds)),
        );
      }
    },
  );
});
