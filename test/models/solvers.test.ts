import { afterEach, describe, expect, it, vi } from 'vitest';
import { LinearSVC, LogisticRegression, Random, rocAucScore, SVC } from '../../src/index.js';
import { Arena } from '../../src/neighbors/arena.js';
import { blobs, errorOf, largestDifference, toCsr, toDense } from '../support/data.js';
import { bySuite, thinned } from '../support/suite.js';
import { planesOf } from './linear-peer.js';

const { X, y } = blobs([700, 103], 5, 1, 2);
const codesOf = (model: { warnings: { code: string }[] }) => model.warnings.map(({ code }) => code);

/** Rows like counts of words: many columns, few of them set. */
function words(rows: number, cols: number, classCount: number) {
  const random = new Random(3);
  const labels = Array.from({ length: rows }, (_, row) => row % classCount);
  const chance = (label: number, col: number) => (col % 10 === label ? 0.08 : 0.02);
  return {
    X: labels.map((label) => Array.from({ length: cols }, (_, col) => +(random.uniform() < chance(label, col)))),
    y: labels,
  };
}

afterEach(() => void vi.restoreAllMocks());

describe('LogisticRegression', () => {
  it('takes the textbook steps when given a learning rate, and reports the loss after each', () => {
    const rows = X.map((row) => [...row, 1]);
    const score = (w: number[], row: number[]) => row.reduce((sum, value, j) => sum + value * w[j], 0);
    const mean = (term: (row: number[], i: number) => number) =>
      rows.reduce((sum, row, i) => sum + term(row, i), 0) / rows.length;
    let w = Array<number>(6).fill(0);
    const losses = Array.from({ length: 20 }, () => {
      const slope = (j: number) => mean((row, i) => (1 / (1 + Math.exp(-score(w, row))) - y[i]) * row[j]);
      w = w.map((value, j) => value - 0.1 * (slope(j) + (j < 5 ? 0.05 * value : 0)));
      const penalty = 0.025 * w.slice(0, 5).reduce((sum, value) => sum + value ** 2, 0);
      return penalty + mean((row, i) => Math.log1p(Math.exp(score(w, row))) - y[i] * score(w, row));
    });
    const model = new LogisticRegression({ solver: 'gd', learningRate: 0.1, alpha: 0.05, maxIter: 20 }).fit(X, y);
    expect(largestDifference([...planesOf(model), model.lossHistory], [w, losses])).toBeLessThan(1e-13);
    expect(model.nIter).toBe(20);
  });

  it.each(['lbfgs', 'newton', 'gd', 'sgd'] as const)('%s never raises the loss, and warns if cut short', (solver) => {
    const model = new LogisticRegression({ solver, randomState: 0 }).fit(X, y);
    expect(model.lossHistory).toEqual(model.lossHistory.toSorted((a, b) => b - a));
    expect(codesOf(model)).toEqual([]);
    expect(codesOf(model.clone({ maxIter: 2 }).fit(X, y))).toEqual(['NOT_CONVERGED']);
  });

  it.each([{}, { sampleFraction: 0.2 }, { learningRate: 0.5 }, { penalty: 'l1', C: 0.5 }] as object[])(
    'comes within 1% of the least loss by SGD with %j',
    (options) => {
      for (const data of [{ X, y }, blobs([200, 150, 50], 4, 2, 2), { ...words(300, 100, 2) }]) {
        const least = new LogisticRegression({ C: 0.2, ...options, solver: 'newton' })
          .fit(data.X, data.y)
          .lossHistory.at(-1)!;
        const model = new LogisticRegression({ C: 0.2, ...options, solver: 'sgd', maxIter: 300, randomState: 1 });
        expect(model.fit(toCsr(data.X), data.y).lossHistory.at(-1)! / least).toBeLessThan(1.01);
      }
    },
  );

  it('draws its batches from the seed', () => {
    const [a, b, c] = [1, 1, 2].map(
      (randomState) => new LogisticRegression({ solver: 'sgd', randomState }).fit(X, y).coef,
    );
    expect(a).toEqual(b);
    expect(a).not.toEqual(c);
  });

  it.each([2, 3])('finds one optimum of a wide model by L-BFGS and by Newton, with %d classes', (classCount) => {
    const data = words(200, 400, classCount);
    const fit = (solver: 'lbfgs' | 'newton', rows: any) =>
      planesOf(new LogisticRegression({ solver, tol: 1e-9, maxIter: 500 }).fit(rows, data.y));
    expect(largestDifference(fit('newton', toCsr(data.X)), fit('lbfgs', data.X))).toBeLessThan(1e-5);
  });

  it('meets the conditions of an L1 optimum on a wide model', () => {
    const data = words(200, 400, 2);
    const model = new LogisticRegression({ penalty: 'l1', tol: 1e-8, maxIter: 1000 }).fit(toCsr(data.X), data.y);
    const errors = model.predictProba(data.X).map(([, share], row) => share - data.y[row]);
    expect(model.coef[0].filter(Boolean).length).toBeGreaterThan(10);
    model.coef[0].forEach((value, col) => {
      const slope = errors.reduce((sum, error, row) => sum + error * data.X[row][col], 0);
      expect(value === 0 ? Math.abs(slope) - 1 : Math.abs(slope + Math.sign(value))).toBeLessThan(1e-4);
    });
  });

  it.each(['lbfgs', 'newton'] as const)('%s is not put off by scales, offsets, constants or copies', (solver) => {
    const awkward = X.map(([a, b, c, d, e]) => [a * 1e8, b * 1e-8, c + 1e5, d, e, d, 0.1, 0]);
    const model = new LogisticRegression({ solver, penalty: 'none', tol: 1e-6 });
    const expected = model.fit(X, y).predictProba(X);
    for (const rows of [awkward, toCsr(awkward)]) {
      expect(largestDifference(model.fit(rows, y).predictProba(awkward), expected)).toBeLessThan(1e-4);
      expect(codesOf(model)).toEqual([]);
    }
  });

  it('stays finite on classes that a plane separates', () => {
    const model = new LogisticRegression({ penalty: null, tol: 0 }).fit([[0], [1], [2], [3]], [0, 0, 1, 1]);
    expect(model.predictProba([[-1e300], [1e300]])).toEqual([
      [1, 0],
      [0, 1],
    ]);
  });

  it('explains what it cannot do', () => {
    const fit = (options: object, rows = X) => errorOf(() => new LogisticRegression(options).fit(rows, y));
    expect(fit({ penalty: 'elasticnet' }).message).toMatch(/needs an l1Ratio/);
    expect(fit({ penalty: 'l1', l1Ratio: 0.5 }).message).toMatch(/elasticnet/);
    expect(fit({ C: 2, alpha: 1 }).message).toMatch(/only one/);
    expect(fit({ solver: 'gd', learningRate: 1e6, alpha: 1 }).code).toBe('DIVERGED');
    expect(fit({}, X.with(0, [1e200, 0, 0, 0, 0])).code).toBe('NUMERIC_OVERFLOW');
    expect(fit({}, X.with(0, [NaN, 0, 0, 0, 0])).code).toBe('MISSING_VALUE');
    expect(errorOf(() => new LogisticRegression().fit([[1], [2]], [1, 1])).code).toBe('ONE_CLASS');
  });
});

describe('the passes over the rows', () => {
  const models = [new LogisticRegression(), new LogisticRegression({ solver: 'newton' }), new LinearSVC()];

  it('give the same bits on any number of threads', () => {
    const large = blobs([22_000, 2001], 20, 4, 2);
    const thirds = large.y.map((label, row) => label || 2 * (row % 2));
    const expectSame = (model: LogisticRegression | LinearSVC, rows: any, labels: number[]) => {
      const [one, three] = [1, 3].map((threads) => model.clone({ threads, maxIter: 8 }).fit(rows, labels).saveState());
      expect(three).toEqual(one);
    };
    // The slowest comes first: it earns the pool that the others then use.
    expectSame(models[0], toCsr(large.X), thirds);
    for (const model of thinned(models, 3, 1)) expectSame(model, toDense(large.X), large.y);
  });

  it('give the same bits without WebAssembly', () => {
    const three = blobs(bySuite([300, 200, 101], [3000, 2000, 1001]), 9, 2, 6);
    const fitAll = () =>
      models.flatMap((model) => [
        model.fit(X, y).saveState(),
        model.fit(toCsr(X), y).saveState(),
        model.fit(three.X, three.y).saveState(),
      ]);
    const expected = fitAll();
    const take = vi.spyOn(Arena, 'take').mockReturnValue(undefined);
    expect(fitAll()).toEqual(expected);
    expect(take).toHaveBeenCalled();
  });
});

describe('LinearSVC', () => {
  it('finds one optimum in the dual and in the primal', () => {
    for (const data of [{ X, y }, words(100, 300, 3), words(200, 60, 2)]) {
      const fit = (dual: boolean) =>
        planesOf(new LinearSVC({ dual, tol: 1e-7, maxIter: 1e4, randomState: 0 }).fit(toCsr(data.X), data.y));
      expect(largestDifference(fit(true), fit(false))).toBeLessThan(1e-5);
    }
  });

  it.each(['hinge', 'squared_hinge'] as const)('comes within 2% of the least %s loss by SGD', (loss) => {
    const lossOf = (model: LinearSVC) =>
      (model.fit(X, y).decisionFunction(X) as number[]).reduce(
        (sum, score, row) => sum + Math.max(0, 1 - (y[row] ? score : -score)) ** (loss === 'hinge' ? 1 : 2),
        planesOf(model)[0].reduce((sum, value) => sum + value ** 2 / 2, 0),
      );
    const exact = new LinearSVC({ loss, maxIter: 1e5, randomState: 0 });
    expect(lossOf(exact.clone({ solver: 'sgd' })) / lossOf(exact)).toBeLessThan(1.02);
  });

  it('converges under L1 on columns that are almost the intercept', () => {
    const offset = X.map(([a, b, c, d, e]) => [1 + a / 300, 3 + b / 10, 100 + 40 * c, 10 + d, 0.5 + e / 10]);
    const model = new LinearSVC({ penalty: 'l1', C: 10 }).fit(offset, y);
    expect(codesOf(model)).toEqual([]);
    expect(model.nIter).toBeLessThan(20);
  });

  it('warns if cut short, and refuses options that clash', () => {
    for (const dual of [true, false])
      expect(codesOf(new LinearSVC({ dual, maxIter: 1 }).fit(X, y))).toEqual(['NOT_CONVERGED']);
    for (const options of [
      { loss: 'hinge', penalty: 'l1' },
      { loss: 'hinge', dual: false },
      { penalty: 'l1', dual: true },
    ]) {
      expect(errorOf(() => new LinearSVC(options as object)).code).toBe('INVALID_OPTION');
    }
  });
});

describe('SVC', () => {
  it('gives the same model with any cache, and the same optimum without shrinking', () => {
    const model = new SVC({ C: 30, tol: 1e-6 });
    const expected = model.fit(X, y).decisionFunction(X) as number[];
    expect(model.clone({ cacheSize: 0.05 }).fit(X, y).decisionFunction(X)).toEqual(expected);
    const unshrunk = model.clone({ shrinking: false }).fit(X, y).decisionFunction(X) as number[];
    expect(unshrunk).not.toEqual(expected);
    expect(largestDifference([unshrunk], [expected])).toBeLessThan(1e-3);
  });

  it('copes with equal rows of two classes, and with a class of one row', () => {
    expect(new SVC().fit([[1], [1], [1], [1]], [0, 1, 0, 1]).predictProba([[1]])[0][0]).toBeCloseTo(0.5, 4);
    expect(new SVC({ C: 100, probability: true }).fit([[0], [1], [5]], [0, 0, 1]).predict([[0], [5]])).toEqual([0, 1]);
  });

  it('warns if cut short, and refuses a kernel that overflows', () => {
    expect(codesOf(new SVC({ maxIter: 3 }).fit(X, y))).toEqual(['NOT_CONVERGED']);
    expect(errorOf(() => new SVC({ kernel: 'poly', gamma: 1e200 }).fit(X, y)).code).toBe('NUMERIC_OVERFLOW');
  });
});

it.each([new SVC({ kernel: 'linear', C: 100, randomState: 0 }), new LinearSVC({ C: 100, randomState: 0 })])(
  'held-out folds give an overfitted $className better probabilities, and the same scores',
  (model) => {
    const all = blobs([400, 200], 60, 5, 1.5);
    const [train, test] = [all.X.slice(0, 120), all.X.slice(120)];
    const [plain, folded] = [false, true].map((probability) =>
      model.clone({ probability }).fit(train, all.y.slice(0, 120)),
    );
    const logLoss = (fitted: typeof model) =>
      fitted.predictProba(test).reduce((sum, row, i) => sum - Math.log(row[all.y[120 + i]]), 0);
    expect(logLoss(folded)).toBeLessThan(0.9 * logLoss(plain));
    expect(folded.decisionFunction(test)).toEqual(plain.decisionFunction(test));
    expect(
      rocAucScore(
        all.y.slice(120),
        folded.predictProba(test).map((row) => row[1]),
      ),
    ).toBeGreaterThan(0.7);
  },
);
