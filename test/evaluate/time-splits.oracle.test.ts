import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { PYTHON } from '../../scripts/python.js';
import { timeSeriesSplit } from '../../src/index.js';

const CASES = [
  [20, 2],
  [61, 5],
  [100, 7],
  [103, 3],
];
const PEER = `
import json
from sklearn.model_selection import TimeSeriesSplit
print(json.dumps([[[a.tolist(), b.tolist()] for a, b in TimeSeriesSplit(k).split(range(n))] for n, k in ${JSON.stringify(CASES)}]))`;

it("gives scikit-learn's folds", () => {
  const ours = CASES.map(([rows, folds]) =>
    timeSeriesSplit(
      Array.from({ length: rows }, (_, row) => row % 2),
      { folds },
    ).map(({ train, test }) => [[...train], [...test]]),
  );
  expect(ours).toEqual(JSON.parse(execFileSync(PYTHON, ['-c', PEER], { encoding: 'utf8' })));
});
