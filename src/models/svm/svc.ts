import { concat, range, select } from '../../core/arrays.js';
import { SmotekitError } from '../../core/errors.js';
import { groupByClass } from '../../core/labels.js';
import { toList } from '../../core/numbers.js';
import { booleanOption, integerOption, numberOption, type OptionSpecs } from '../../core/options.js';
import { Random, resolveSeed } from '../../core/random.js';
import type { NumericMatrix } from '../../core/types.js';
import type { PredictionRules } from '../../inference/fitted-model.js';
import { keepRows, storeRows } from '../../inference/kept-rows.js';
import {
  classPairs,
  Kernel,
  kernelOptions,
  type KernelSettings,
  kernelSvmRules,
  type Machine,
  type Machines,
} from '../../inference/svm.js';
import { Model, type ModelOptions } from '../model.js';
import type { Training } from '../training.js';
import { KernelCache } from './kernel-cache.js';
import { fitSigmoid, heldOutScores, probabilityOption } from './platt.js';
import { solveSmo } from './smo.js';

/** The options of `SVC`. */
export interface SVCOptions extends ModelOptions {
  /** The cost of a row on the wrong side of the margin. Default 1. */
  C?: number;
  /** Default `'rbf'`. */
  kernel?: 'rbf' | 'linear' | 'poly';
  /** The kernel's coefficient. `'scale'`, the default, is 1 / (columns * variance of X); `'auto'` is 1 / columns. */
  gamma?: number | 'scale' | 'auto';
  /** The degree of the polynomial kernel. Default 3. */
  degree?: number;
  /** The constant term of the polynomial kernel. Default 0. */
  coef0?: number;
  /** Fit the probabilities on five held-out folds, not on the training scores. Default false. */
  probability?: boolean;
  /** The largest violation of optimality that counts as converged. Default 1e-3. */
  tol?: number;
  /** The most steps for each pair of classes. Default: ten million, or 100 a row if that is more. */
  maxIter?: number | null;
  /** Whether to set aside rows that look settled. Default true. */
  shrinking?: boolean;
  /** Megabytes for the kernel cache. Never changes a result. Default 200. */
  cacheSize?: number;
}

/** The variance of all cells together. A row counts as often as its sample weight says. */
function cellVariance({ features, sampleWeight }: Training): number {
  const { rows, cols, sparse } = features;
  const buffer = new Float64Array(sparse ? 0 : cols);
  const meanOf = (term: (value: number) => number): number => {
    let [sum, total] = [0, 0];
    for (let row = 0; row < rows; row++) {
      if (!sparse) features.readRow(row, buffer, 0);
      const values = sparse ? sparse.data.subarray(sparse.indptr[row], sparse.indptr[row + 1]) : buffer;
      const weight = sampleWeight?.[row] ?? 1;
      sum += weight * values.reduce((part, value) => part + term(value), (cols - values.length) * term(0));
      total += weight * cols;
    }
    return sum / total;
  };
  const mean = meanOf((value) => value);
  return meanOf((value) => (value - mean) * (value - mean));
}

const { kernel, degree, coef0 } = kernelOptions();
const gammaNumber = numberOption(null, '', { min: 0 });

/**
 * A support vector machine with a kernel (Cortes and Vapnik, 1995), one for each pair of classes. Its time grows with
 * the square of the rows or faster: beyond some tens of thousands, use `LinearSVC`.
 *
 * @example
 * const model = new SVC({ C: 10 }).fit([[0, 0], [1, 1], [0, 1], [1, 0]], [0, 0, 1, 1]);
 * model.predict([[0.9, 0.1]]); // [1]
 */
export class SVC extends Model<SVCOptions, Machines> {
  static override readonly className = 'SVC';
  static override readonly optionSpecs: OptionSpecs = {
    C: numberOption(1, 'The cost of a row on the wrong side of the margin', { above: 0 }),
    kernel,
    gamma: {
      default: 'scale',
      description: "The kernel's coefficient",
      expected: `"scale", "auto" or ${gammaNumber.expected}`,
      accepts: (value) => value === 'auto' || gammaNumber.accepts(value),
    },
    degree,
    coef0,
    probability: probabilityOption,
    tol: numberOption(1e-3, 'The largest violation of optimality that counts as converged', { above: 0 }),
    maxIter: integerOption(null, 'The most steps for each pair of classes'),
    shrinking: booleanOption(true, 'Whether to set aside rows that look settled'),
    cacheSize: numberOption(200, 'Megabytes for the kernel cache', { above: 0 }),
    ...Model.optionSpecs,
  };

  /** The row numbers of the support vectors in the training X: class by class, and ascending within a class. */
  get support(): number[] {
    return [...this.learned.support];
  }

  /** With two classes one score a row, positive for `classes[1]`; with more, each class's votes. */
  decisionFunction(X: NumericMatrix): number[] | number[][] {
    return this.predictor.decisionFunction!(X);
  }

  /** For each row, a probability for each of `classes`, by Platt's sigmoid. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn(training: Training): Machines {
    const { features, labels, weights } = training;
    const settings = { ...this.options, gamma: this.gammaFor(training) };
    const random = new Random(resolveSeed(this.options.randomState));
    const members = groupByClass(labels).map((rows) => select(rows, (row) => weights[row] > 0));
    const byRow = classPairs(members.length).map(([a, b]) =>
      this.learnPair(training, [members[a], members[b]], settings, random),
    );
    const used = new Set(byRow.flatMap(({ vectors }) => vectors));
    const support = select(concat(members), (row) => used.has(row));
    const positions = new Int32Array(features.rows);
    support.forEach((row, position) => (positions[row] = position));
    return {
      kernel: new Kernel(settings, keepRows(features, support)),
      support: toList(support),
      machines: byRow.map((machine) => ({ ...machine, vectors: machine.vectors.map((row) => positions[row]) })),
    };
  }

  protected store({ kernel, support, machines }: Machines): object {
    return { gamma: kernel.settings.gamma, rows: storeRows(kernel.rows), ...structuredClone({ support, machines }) };
  }

  protected get rules(): PredictionRules<Machines> {
    return kernelSvmRules(this.options);
  }

  private gammaFor(training: Training): number {
    const { gamma } = this.options;
    const { cols } = training.features;
    if (gamma !== 'scale') return gamma === 'auto' ? 1 / cols : gamma;
    const variance = cellVariance(training);
    if (Number.isFinite(variance)) return Number.isFinite(1 / variance) ? 1 / (cols * variance) : 1;
    throw new SmotekitError('NUMERIC_OVERFLOW', 'The variance of X overflows. Scale the columns first.');
  }

  /** The machine of two classes, with row numbers as its `vectors`. */
  private learnPair(training: Training, pair: Int32Array[], settings: KernelSettings, random: Random): Machine {
    const rows = concat(pair);
    const signs = new Float64Array(rows.length).fill(1).fill(-1, pair[0].length);
    const sides = { signs, weights: Float64Array.from(rows, (row) => training.weights[row]) };
    if (pair.some(({ length }) => length === 0)) {
      return { vectors: [], coef: [], intercept: signs[0] ?? 0, sigmoid: fitSigmoid(signs, sides) };
    }
    const cache = new KernelCache(new Kernel(settings, keepRows(training.features, rows)), this.options.cacheSize);
    const { coef, intercept, scores, iterations, converged } = solveSmo(cache, sides, this.options);
    if (!converged && this.warnings.length === 0) {
      this.warnNotConverged(iterations, 'Scale the columns, lower C or raise maxIter.');
    }
    const scoreAll = (weights: Float64Array): Float64Array => solveSmo(cache, { signs, weights }, this.options).scores;
    const heldOut = this.options.probability ? heldOutScores(sides, random, scoreAll) : null;
    const used = toList(select(range(rows.length), (i) => coef[i] !== 0));
    return {
      vectors: used.map((i) => rows[i]),
      coef: used.map((i) => coef[i]),
      intercept,
      sigmoid: fitSigmoid(heldOut ?? scores, sides, this.options.threads),
    };
  }
}
