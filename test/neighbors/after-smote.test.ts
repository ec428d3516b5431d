// Large tables of synthetic rows take paths of their own: ball covers, and counting enemies where classes overlap.
import { afterEach, expect, test, vi } from 'vitest';
import { EditedNearestNeighbours, SMOTE, SMOTEENN } from '../../src/index.js';
import { TargetSet } from '../../src/neighbors/target-set.js';
import { KEYS } from '../support/brute-force.js';
import { blobs } from '../support/data.js';
import { thinned } from '../support/suite.js';

afterEach(() => void vi.restoreAllMocks());

function hasEnemyAmongThree(X: number[][], y: number[], row: number) {
  const { euclidean } = KEYS;
  const keys = new Float64Array(X.length);
  for (let i = 0; i < X.length; i++) keys[i] = i === row ? Infinity : euclidean(X[row], X[i]);
  for (let place = 0; place < 3; place++) {
    let nearest = 0;
    for (let i = 1; i < keys.length; i++) if (keys[i] < keys[nearest]) nearest = i;
    if (y[nearest] !== y[row]) return true;
    keys[nearest] = Infinity;
  }
  return false;
}

const CASES = [
  ['few segments', [17000, 30], 24, 0, true],
  ['few segments, offset by 1e9', [17000, 30], 24, 1e9, true],
  ['heavy overlap', [16500, 3000], 14, 0, false],
];

test.each(thinned(CASES, 3))('SMOTEENN removes what a plain scan would: %s', (_, sizes, cols, offset, covered) => {
  const cover = vi.spyOn(TargetSet.prototype, 'cover');
  const { X: centered, y } = blobs(sizes, cols, 1, 0.5);
  const X = centered.map((row) => row.map((value) => value + offset));
  const grown = new SMOTE({ randomState: 1 }).fitResample(X, y);
  const { details } = new SMOTEENN({ randomState: 1 }).fitResample(X, y);
  expect(cover.mock.results.some(({ value }) => value)).toBe(covered);

  const edited = new Set([...details[0].edited!, ...details[1].edited!]);
  const sample = thinned([...[...edited].slice(0, 30), ...Array.from({ length: 150 }, (__, i) => i * 211)], 6);
  expect(sample.map((row) => edited.has(row))).toEqual(sample.map((row) => hasEnemyAmongThree(grown.X, grown.y, row)));
  // Given as plain rows, the same table gets no cover, so this compares every row across two paths.
  const plain = new EditedNearestNeighbours({ samplingStrategy: 'all' }).fitResample(grown.X, grown.y);
  expect([...edited].sort((a, b) => a - b).join()).toBe(plain.removed.join());
});
