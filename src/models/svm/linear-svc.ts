import { booleanOption, choiceOption, integerOption, numberOption, type OptionSpecs } from '../../core/options.js';
import { Random, resolveSeed } from '../../core/random.js';
import type { NumericMatrix } from '../../core/types.js';
import type { PredictionRules } from '../../inference/fitted-model.js';
import { linearSvmRules, planeCount, type Planes, scoreRows, type Sigmoid } from '../../inference/linear.js';
import { Design } from '../linear/design.js';
import { type StepOptions, stepOptions, stochasticDescent } from '../linear/gradient-descent.js';
import { lbfgs } from '../linear/lbfgs.js';
import { LinearModel, signsFor } from '../linear/linear-model.js';
import { newton } from '../linear/newton.js';
import { Objective, type Solution, type StoppingRule } from '../linear/objective.js';
import { dot } from '../linear/vectors.js';
import { Model, type ModelOptions } from '../model.js';
import type { Training } from '../training.js';
import { dualDescent, hasShortSparseRows, type PlaneFit, quickDualDescent } from './dual-descent.js';
import { fitSigmoid, heldOutScores, probabilityOption, type Sides } from './platt.js';

/** The options of `LinearSVC`. */
export interface LinearSVCOptions extends ModelOptions, StepOptions {
  /** The cost of a row on the wrong side of the margin. Default 1. */
  C?: number;
  /** Default `'squared_hinge'`. */
  loss?: 'squared_hinge' | 'hinge';
  /** Default `'l2'`. */
  penalty?: 'l2' | 'l1';
  /** `'exact'`, the default, finds the optimum; `'sgd'` takes mini-batch steps toward it. */
  solver?: 'exact' | 'sgd';
  /** Whether the exact solver is dual coordinate descent. `'auto'`: for the hinge loss, more columns than rows, or rows like tf-idf's. */
  dual?: 'auto' | boolean;
  /** Whether to learn an intercept. Default true. */
  fitIntercept?: boolean;
  /** The intercept is penalized as the coefficient of a column with this value: raise it to free it. Default 1. */
  interceptScaling?: number;
  /** Fit the probabilities on five held-out folds, not on the training scores. Default false. */
  probability?: boolean;
  /** The most iterations; for SGD, epochs. Default 1000. */
  maxIter?: number;
  /** The tolerance for stopping. Default 1e-4. */
  tol?: number;
}

interface Fit extends Planes {
  sigmoids: Sigmoid[];
}

/** A plane, with what its sigmoid is fitted on. */
interface ScoredPlane extends PlaneFit {
  scores: Float64Array;
}

/** Beyond this many columns, the Hessian is too dear. */
const NEWTON_COLUMNS = 128;
/** A Hessian costs about as much as one gradient for every so many columns. */
const COLUMNS_PER_GRADIENT = 6;

/** Cheap L-BFGS steps settle an easy problem, and take most rows of a hard one out of the margin. Newton's finish it. */
function minimizeSquaredHinge(objective: Objective, { maxIter, tol }: StoppingRule): Solution {
  const { cols } = objective.design.features;
  const cheapSteps = cols > NEWTON_COLUMNS ? maxIter : Math.min(maxIter, Math.floor((2 * cols) / COLUMNS_PER_GRADIENT));
  const first = lbfgs(objective, objective.pointAt(), { maxIter: cheapSteps, tol });
  if (first.converged || cheapSteps === maxIter) return first;
  const last = newton(objective, first.point, { maxIter: maxIter - first.history.length, tol });
  return { ...last, history: [...first.history, ...last.history] };
}

const sidesOf = ({ labels, weights }: Training, plane: number): Sides => ({
  signs: signsFor(labels.codes, labels.classes.length === 2 ? 1 : plane),
  weights,
});

/**
 * A linear support vector machine; with more than two classes, one for each class against the rest.
 *
 * @example
 * const model = new LinearSVC().fit([[0], [1], [4], [5]], ['ham', 'ham', 'spam', 'spam']);
 * model.predict([[4]]); // ['spam']
 */
export class LinearSVC extends LinearModel<LinearSVCOptions, Fit> {
  static override readonly className = 'LinearSVC';
  static override readonly optionSpecs: OptionSpecs = {
    C: numberOption(1, 'The cost of a row on the wrong side of the margin', { above: 0 }),
    loss: choiceOption('squared_hinge', 'The loss of a row', ['squared_hinge', 'hinge']),
    penalty: choiceOption('l2', 'The penalty on the coefficients', ['l2', 'l1']),
    solver: choiceOption('exact', 'How the loss is minimized', ['exact', 'sgd']),
    dual: choiceOption('auto', 'Whether the exact solver is dual coordinate descent', ['auto', true, false]),
    fitIntercept: booleanOption(true, 'Whether to learn an intercept'),
    interceptScaling: numberOption(1, 'The larger, the less the intercept is penalized', { above: 0 }),
    probability: probabilityOption,
    maxIter: integerOption(1000, 'The most iterations'),
    tol: numberOption(1e-4, 'The tolerance for stopping', { min: 0 }),
    ...stepOptions,
    ...Model.optionSpecs,
  };

  constructor(options?: LinearSVCOptions) {
    super(options);
    const { solver, loss, penalty, dual } = this.options;
    if (solver === 'sgd') return;
    if (loss === 'hinge' && (penalty === 'l1' || dual === false)) {
      this.refuse('loss "hinge" needs penalty "l2" and the dual solver. Use loss "squared_hinge", or solver "sgd".');
    }
    if (penalty === 'l1' && dual === true) this.refuse('the dual solver needs penalty "l2". Leave dual unset.');
  }

  /** For each row, a probability for each of `classes`, by Platt's sigmoid. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn(training: Training): Fit {
    const { cols } = training.features;
    const fits = this.solveAll(training);
    const planes = new Float64Array(fits.length * (cols + 1));
    fits.forEach(({ plane }, i) => planes.set(plane, i * plane.length));
    const nIter = fits.reduce((most, { iterations }) => Math.max(most, iterations), 0);
    if (fits.some(({ converged }) => !converged)) this.warnNotConverged(nIter, 'Scale the columns, or raise maxIter.');
    const sigmoids = fits.map(({ scores }, i) => fitSigmoid(scores, sidesOf(training, i), this.options.threads));
    return { planes, cols, nIter, sigmoids };
  }

  protected override store(fit: Fit): object {
    return { ...super.store(fit), sigmoids: structuredClone(fit.sigmoids) };
  }

  protected get rules(): PredictionRules<Fit> {
    return linearSvmRules;
  }

  private solveAll(training: Training): ScoredPlane[] {
    const { features } = training;
    const { solver, loss, penalty, dual, fitIntercept, interceptScaling, threads } = this.options;
    const random = new Random(resolveSeed(this.options.randomState));
    const suitsDual = loss === 'hinge' || (penalty === 'l2' && features.cols > features.rows);
    const settings = { ...this.options, isSquared: loss !== 'hinge', constant: fitIntercept ? interceptScaling : 0 };
    if (solver === 'exact' && (dual === 'auto' ? suitsDual : dual))
      return this.learnPlanes(training, random, (sides) => dualDescent(features, sides, settings, random));

    const withGram = solver === 'exact' && features.cols <= NEWTON_COLUMNS;
    const layout = {
      loss: loss === 'hinge' ? loss : 'squaredHinge',
      planes: 1,
      fitIntercept,
      withGram,
      threads,
    } as const;
    // With too many columns for Newton's steps, a few passes of the dual descent often finish first.
    const mayChooseDual = solver === 'exact' && dual === 'auto' && penalty === 'l2';
    if (mayChooseDual && !withGram && hasShortSparseRows(features, settings.C)) {
      const primal = (sides: Sides): PlaneFit =>
        Design.use(features, layout, (design) => this.solvePrimal(design, sides, random));
      return this.learnPlanes(
        training,
        random,
        (sides) => quickDualDescent(features, sides, settings) ?? primal(sides),
      );
    }
    return Design.use(features, layout, (design) =>
      this.learnPlanes(training, random, (sides) => this.solvePrimal(design, sides, random)),
    );
  }

  private learnPlanes(training: Training, random: Random, solve: (sides: Sides) => PlaneFit): ScoredPlane[] {
    const { features, labels } = training;
    // All planes come first, so that the draws for the folds do not change them.
    const fits = Array.from({ length: planeCount(labels.classes.length) }, (_, i) => solve(sidesOf(training, i)));
    return fits.map((fit, i) => {
      const sides = this.options.probability && sidesOf(training, i);
      const heldOut =
        sides && heldOutScores(sides, random, (weights) => scoreRows(features, solve({ ...sides, weights }).plane));
      return { ...fit, scores: heldOut || scoreRows(features, fit.plane) };
    });
  }

  private solvePrimal(design: Design, { signs, weights }: Sides, random: Random): PlaneFit {
    const { options } = this;
    const { C, penalty, solver, interceptScaling, learningRate, maxIter, tol } = options;
    design.setTargets(signs, weights);
    const strength = 1 / (C * design.totalWeight);
    const [l1, l2] = penalty === 'l1' ? [strength, 0] : [0, strength];
    // The loss is about as large as the smaller side, so the tolerance and the typical curvature go by its share.
    const smallerShare = Math.max((1 - Math.abs(dot(signs, weights)) / design.totalWeight) / 2, 1 / signs.length);
    const isPlain = solver === 'sgd' && learningRate !== null;
    const objective = new Objective(
      design,
      { l1, l2, interceptFactor: 1 / interceptScaling },
      4 * smallerShare,
      !isPlain,
    );
    const { point, history, converged } =
      solver === 'sgd'
        ? stochasticDescent(objective, objective.pointAt(), options, random)
        : minimizeSquaredHinge(objective, { maxIter, tol: tol * smallerShare });
    return { plane: objective.toPlanes(point), iterations: history.length, converged };
  }
}
