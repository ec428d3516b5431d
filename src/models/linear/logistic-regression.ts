import { show, SmotekitError } from '../../core/errors.js';
import { booleanOption, choiceOption, integerOption, numberOption, type OptionSpecs } from '../../core/options.js';
import { Random, resolveSeed } from '../../core/random.js';
import type { NumericMatrix } from '../../core/types.js';
import type { PredictionRules } from '../../inference/fitted-model.js';
import { logisticRules, planeCount, type Planes } from '../../inference/linear.js';
import { Model, type ModelOptions } from '../model.js';
import { classTotals, type Training, weighClasses } from '../training.js';
import { Design } from './design.js';
import { gradientDescent, type StepOptions, stepOptions, stochasticDescent } from './gradient-descent.js';
import { lbfgs } from './lbfgs.js';
import { LinearModel, signsFor } from './linear-model.js';
import { MAX_HESSIAN_SIZE, newton } from './newton.js';
import { Objective, type Penalty, type Solution } from './objective.js';

/** The options of `LogisticRegression`. */
export interface LogisticRegressionOptions extends ModelOptions, StepOptions {
  /** Default `'l2'`. `null` means `'none'`. */
  penalty?: 'l2' | 'l1' | 'elasticnet' | 'none' | null;
  /** The inverse of the penalty's strength, against the summed loss. Default 1. */
  C?: number;
  /** The penalty's strength against the mean loss, in place of `C`: it equals 1 / (C * total weight). */
  alpha?: number | null;
  /** The share of L1 in the penalty, from 0 to 1. Setting it is enough to ask for an elastic net. */
  l1Ratio?: number | null;
  /** L-BFGS (the default), Newton's method, gradient descent on all rows, or mini-batch SGD. */
  solver?: 'lbfgs' | 'newton' | 'gd' | 'sgd';
  /** With two classes, rows of the second weigh 2r and the others 2(1 - r). `'auto'` is the first class's share. */
  balanceRatio?: number | 'auto' | null;
  /** Whether to learn an intercept, which is never penalized. Default true. */
  fitIntercept?: boolean;
  /** The most iterations; for SGD, epochs. Default 100. */
  maxIter?: number;
  /** The largest gradient of the mean loss that counts as converged. Default 1e-4. */
  tol?: number;
}

interface Fit extends Planes {
  lossHistory: number[];
}

const ratioNumber = numberOption(null, '', { min: 0, max: 1 });
const RATIO_LIMIT = 0.001;

/** Softmax is the same if one plane is added to all. This picks the planes that sum to 0, from column `from` on. */
function centerPlanes(planes: Float64Array, width: number, from: number): void {
  for (let col = from; col < width; col++) {
    let total = 0;
    for (let at = col; at < planes.length; at += width) total += planes[at];
    for (let at = col; at < planes.length; at += width) planes[at] -= (total * width) / planes.length;
  }
}

/**
 * Logistic regression; multinomial with more than two classes.
 *
 * @example
 * const model = new LogisticRegression({ classWeight: 'balanced' }).fit([[0], [1], [2], [5]], [0, 0, 0, 1]);
 * model.predict([[4]]); // [1]
 */
export class LogisticRegression extends LinearModel<LogisticRegressionOptions, Fit> {
  static override readonly className = 'LogisticRegression';
  static override readonly optionSpecs: OptionSpecs = {
    penalty: choiceOption('l2', 'The penalty on the coefficients', ['l2', 'l1', 'elasticnet', 'none', null]),
    C: numberOption(1, "The inverse of the penalty's strength", { above: 0 }),
    alpha: numberOption(null, "The penalty's strength against the mean loss, in place of C", { min: 0 }),
    l1Ratio: numberOption(null, 'The share of L1 in an elastic net', { min: 0, max: 1 }),
    solver: choiceOption('lbfgs', 'How the loss is minimized', ['lbfgs', 'newton', 'gd', 'sgd']),
    balanceRatio: {
      default: null,
      description: 'The weight of the second class against the first; 0.5 is even',
      expected: `"auto" or ${ratioNumber.expected}`,
      accepts: (value) => value === 'auto' || ratioNumber.accepts(value),
    },
    fitIntercept: booleanOption(true, 'Whether to learn an intercept'),
    maxIter: integerOption(100, 'The most iterations'),
    tol: numberOption(1e-4, 'The largest gradient that counts as converged', { min: 0 }),
    ...stepOptions,
    ...Model.optionSpecs,
  };

  constructor(options?: LogisticRegressionOptions) {
    super(options);
    const { penalty, l1Ratio, alpha, C } = this.options;
    if (penalty === 'elasticnet' && l1Ratio === null) this.refuse('penalty "elasticnet" needs an l1Ratio from 0 to 1.');
    if (penalty === 'l1' && (l1Ratio ?? 1) !== 1)
      this.refuse(`l1Ratio ${l1Ratio} needs penalty "elasticnet", not "l1".`);
    if (alpha !== null && C !== 1) this.refuse("C and alpha both set the penalty's strength. Give only one.");
  }

  /** The mean loss with its penalty, after each iteration. */
  get lossHistory(): number[] {
    return [...this.learned.lossHistory];
  }

  /** For each row, a probability for each of `classes`. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn(training: Training): Fit {
    this.balance(training);
    const { features, labels, weights } = training;
    const { solver, fitIntercept, threads } = this.options;
    const [count, width] = [planeCount(labels.classes.length), features.cols + 1];
    const withGram = solver === 'newton' && count * width <= MAX_HESSIAN_SIZE;
    const loss = count === 1 ? 'logistic' : 'softmax';
    return Design.use(features, { loss, planes: count, fitIntercept, withGram, threads }, (design) => {
      design.setTargets(count === 1 ? signsFor(labels.codes, 1) : labels.codes, weights);
      const shares = classTotals(labels, weights).map((total) => Math.max(total / design.totalWeight, 1e-12));
      const penalty = this.penaltyFor(design.totalWeight);
      const { planes, history, converged } = this.minimize(design, penalty, shares);
      if (count > 1) centerPlanes(planes, width, penalty.l1 > 0 ? width - 1 : 0);
      if (!converged) {
        const remedy = solver === 'newton' ? 'strengthen the penalty' : 'use solver "newton"';
        this.warnNotConverged(history.length, `Raise maxIter or tol, or ${remedy}.`);
      }
      return { planes, cols: features.cols, nIter: history.length, lossHistory: history };
    });
  }

  protected override store(fit: Fit): object {
    return { ...super.store(fit), lossHistory: this.lossHistory };
  }

  protected get rules(): PredictionRules<Fit> {
    return logisticRules;
  }

  private balance(training: Training): void {
    const { balanceRatio } = this.options;
    if (balanceRatio === null) return;
    const { labels, sampleWeight } = training;
    if (labels.classes.length > 2) {
      const message = `balanceRatio is for two classes, but y has ${show(labels.classes)}. Use classWeight instead.`;
      throw new SmotekitError('INVALID_OPTION', message);
    }
    const [negatives, positives] = classTotals(labels, sampleWeight);
    const wanted = balanceRatio === 'auto' ? negatives / (negatives + positives) : balanceRatio;
    const ratio = Math.min(1 - RATIO_LIMIT, Math.max(RATIO_LIMIT, wanted));
    weighClasses(training, [2 * (1 - ratio), 2 * ratio]);
  }

  private penaltyFor(totalWeight: number): Penalty {
    const { penalty, C, alpha, l1Ratio } = this.options;
    const strength = penalty === 'none' || penalty === null ? 0 : (alpha ?? 1 / (C * totalWeight));
    const l1Share = l1Ratio ?? Number(penalty === 'l1');
    return { l1: strength * l1Share, l2: strength * (1 - l1Share), interceptFactor: 0 };
  }

  /** `shares` is each class's share of the weight. */
  private minimize(design: Design, penalty: Penalty, shares: number[]): Solution & { planes: Float64Array } {
    const { options } = this;
    // With a learning rate, the steps are the textbook's: from zero, in the units of X.
    const isPlain = options.learningRate !== null && (options.solver === 'gd' || options.solver === 'sgd');
    const curvature = shares.reduce((sum, share) => sum + share * (1 - share), 0) / shares.length;
    const objective = new Objective(design, penalty, curvature, !isPlain);
    const logOdds = shares.length === 2 ? [Math.log(shares[1] / shares[0])] : shares.map(Math.log);
    const guess = new Float64Array(objective.size);
    const { width } = design.layout;
    if (options.fitIntercept && !isPlain) logOdds.forEach((odds, plane) => (guess[(plane + 1) * width - 1] = odds));
    const solve = { lbfgs, newton, gd: gradientDescent, sgd: stochasticDescent }[options.solver];
    const solution = solve(
      objective,
      objective.pointAt(guess),
      { ...options, gainTol: 10 * options.tol },
      new Random(resolveSeed(options.randomState)),
    );
    return { ...solution, planes: objective.toPlanes(solution.point) };
  }
}
