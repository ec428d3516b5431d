import { afterEach, expect, test, vi } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { bySuite } from '../../support/suite.js';
import { noisyTable, type Texture } from './tables.js';

afterEach(() => void vi.unstubAllGlobals());

async function fitAll() {
  vi.resetModules();
  const trees = await import('../../../src/models/trees/index.js');
  const textures: Texture[] = ['smooth', 'few values', 'mostly zeros', 'extreme'];
  return textures.flatMap((texture, seed) => {
    const { X, y, sampleWeight } = noisyTable(
      texture,
      texture === 'smooth' ? bySuite(1203, 9001) : bySuite(303, 1203),
      2,
      seed,
    );
    const random = new Random(seed);
    const wildWeights = y.map(() => 10 ** (-20 * random.uniform()));
    const options = { randomState: seed, threads: 1 };
    return [
      new trees.RandomForestClassifier({ ...options, nEstimators: 2 }).fit(X, y),
      new trees.DecisionTreeClassifier({ ...options, minSamplesLeaf: 4 }).fit(X, y, { sampleWeight }),
      new trees.DecisionTreeClassifier({ ...options, maxDepth: 20 }).fit(X, y, { sampleWeight: wildWeights }),
      new trees.GradientBoostingClassifier({ ...options, nEstimators: 4, maxDepth: 6 }).fit(X, y),
    ].map((model) => JSON.stringify(model.saveState()));
  });
}

test('the kernels grow the very trees that plain JavaScript does', async () => {
  const instances = vi.spyOn(WebAssembly.Instance.prototype, 'exports', 'get');
  const withKernels = await fitAll();
  expect(instances).toHaveBeenCalled();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await fitAll();
  expect(plain.map((state, i) => state === withKernels[i])).toEqual(plain.map(() => true));
});
