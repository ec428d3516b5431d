import { describe, expect, test } from 'vitest';
import { DecisionTreeClassifier, GradientBoostingClassifier } from '../../../src/index.js';
import { toCsr } from '../../support/data.js';
import { thinned } from '../../support/suite.js';
import { noisyTable, type Texture } from './tables.js';

/** The impurity of some rows, times their weight. */
type Cost = (rows: number[]) => number;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function classCost(criterion: string, y: number[], weights: number[]): Cost {
  return (rows) => {
    const totals = [0, 0, 0, 0];
    for (const row of rows) totals[y[row]] += weights[row];
    const weight = sum(totals);
    const shares = totals.filter((total) => total > 0).map((total) => total / weight);
    return (
      weight * sum(shares.map((share) => (criterion === 'gini' ? share * (1 - share) : -share * Math.log2(share))))
    );
  };
}

/** Checks every node of a stored tree against all possible splits of its rows. Returns the rows of each leaf. */
function checkTree(tree: any, X: number[][], cost: Cost, allowed: (side: number[]) => boolean, maxDepth: number) {
  const nodes = [{ rows: X.map((_, row) => row), depth: 0 }];
  const leaves: number[][] = [];
  let split = 0;
  tree.columns.forEach((column: number, node: number) => {
    const { rows, depth } = nodes[node];
    const sides = (col: number, at: number) => [
      rows.filter((r) => X[r][col] <= at),
      rows.filter((r) => X[r][col] > at),
    ];
    let best = Infinity;
    for (let col = 0; col < X[0].length && depth < maxDepth; col++) {
      for (const value of new Set(rows.map((row) => X[row][col]))) {
        const tried = sides(col, value);
        if (tried.every((side) => side.length > 0 && allowed(side))) best = Math.min(best, sum(tried.map(cost)));
      }
    }
    if (column < 0) {
      if (cost(rows) > 1e-9) expect(best).toBe(Infinity);
      return void leaves.push(rows);
    }
    const made = sides(column, tree.thresholds[split]);
    expect(made.every(allowed)).toBe(true);
    expect(sum(made.map(cost))).toBeCloseTo(best, 8);
    made.forEach((side, i) => (nodes[tree.lefts[split] + i] = { rows: side, depth: depth + 1 }));
    split++;
  });
  return leaves;
}

const TEXTURES: Texture[] = ['smooth', 'few values', 'mostly zeros', 'extreme'];

describe.each(TEXTURES)('on %s data', (texture) => {
  const input = (X: number[][]) => (texture === 'mostly zeros' ? toCsr(X) : X);
  const limits = [{}, { minSamplesLeaf: 9 }, { minWeightFractionLeaf: 0.04 }] as Record<string, number>[];
  const cases = (['gini', 'entropy'] as const).flatMap((criterion) =>
    [2, 4].flatMap((classCount) => limits.map((limit) => ({ criterion, classCount, limit }))),
  );

  test.each(thinned(cases, 4, TEXTURES.indexOf(texture)))(
    'each split is the best there is: $criterion, $classCount classes, $limit',
    (given) => {
      const { criterion, classCount, limit } = given;
      const { X, y, sampleWeight } = noisyTable(texture, 220, classCount, cases.indexOf(given));
      const model = new DecisionTreeClassifier({ criterion, ...limit, randomState: 1 }).fit(input(X), y, {
        sampleWeight,
      });
      const weightOf = (rows: number[]) => sum(rows.map((row) => sampleWeight[row]));
      const leastWeight = (limit.minWeightFractionLeaf ?? 0) * sum(sampleWeight);
      const allowed = (side: number[]) => side.length >= (limit.minSamplesLeaf ?? 1) && weightOf(side) >= leastWeight;
      const [tree] = (model.saveState() as any).trees;
      const leaves = checkTree(tree, X, classCost(criterion, y, sampleWeight), allowed, Infinity);

      expect(leaves.length).toBeGreaterThan(8);
      const shares = model.predictProba(input(X));
      for (const rows of leaves) {
        const share = weightOf(rows.filter((row) => y[row] === 1)) / weightOf(rows);
        for (const row of rows) expect(shares[row][1]).toBeCloseTo(share, 10);
      }
    },
  );

  test('a round of boosting is the best tree for the residuals, with a Newton step in each leaf', () => {
    const { X, y, sampleWeight } = noisyTable(texture, 300, 2, 5);
    const fit = (nEstimators: number) =>
      new GradientBoostingClassifier({ nEstimators, randomState: 1 }).fit(input(X), y, { sampleWeight });
    const before = fit(6).predictProba(input(X));
    const residuals = y.map((label, row) => label - before[row][1]);
    const weighted = (rows: number[], value: (row: number) => number) =>
      sum(rows.map((r) => sampleWeight[r] * value(r)));
    const squaredError: Cost = (rows) =>
      weighted(rows, (row) => residuals[row] ** 2) -
      weighted(rows, (row) => residuals[row]) ** 2 / weighted(rows, () => 1);
    const tree = (fit(7).saveState() as any).trees[6];

    checkTree(tree, X, squaredError, () => true, 3).forEach((rows, leaf) => {
      const step = weighted(rows, (row) => residuals[row]) / weighted(rows, (row) => before[row][0] * before[row][1]);
      expect(tree.values[leaf]).toBeCloseTo(0.1 * step, 10);
    });
  });
});
