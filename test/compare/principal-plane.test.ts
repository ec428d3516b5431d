import { expect, test } from 'vitest';
import { principalPlane } from '../../src/compare/projection.js';

test.each([2, 5, 100])('finds the plane in which rows of %i columns lie', (cols) => {
  const pad = (a, b) =>
    Float64Array.from({ length: cols }, (_, j) => 7 + ([0.6 * a + 0.8 * b, 0.8 * a - 0.6 * b][j] ?? 0));
  const points = [-3, 0, 3].flatMap((a) => [-1, 1].map((b) => [a, b]));
  const project = principalPlane(
    points.map(([a, b]) => pad(a, b)),
    { standardize: false },
  );
  for (const [a, b] of points) expect(project(pad(a, b))).toEqual([expect.closeTo(a, 8), expect.closeTo(b, 8)]);
});

test('a single column has no second axis', () => {
  const project = principalPlane([Float64Array.of(1), Float64Array.of(3)], { standardize: false });
  expect(project(Float64Array.of(5))).toEqual([3, 0]);
});
