// Newton's method. With an L1 penalty, each step solves the penalized quadratic model (Lee, Sun and Saunders, 2014).
import { lbfgs } from './lbfgs.js';
import { descendByLineSearch, type SearchDirection } from './line-search.js';
import type { Evaluation, Objective, Solution, StoppingRule } from './objective.js';
import { addScaled, dot, scale, softThreshold } from './vectors.js';

/** `first - a · b` over the first `count` items. */
function minusDot(first: number, a: Float64Array, b: Float64Array, count: number): number {
  let rest = first;
  for (let k = 0; k < count; k++) rest -= a[k] * b[k];
  return rest;
}

/**
 * Solves `matrix * x = right` by Cholesky's method. Null if the matrix is not positive definite. ml-matrix has this
 * too, but fitting is synchronous, so it would load with every import of the package and double the start-up time.
 */
function solvePositiveDefinite(matrix: readonly Float64Array[], right: Float64Array): Float64Array | null {
  const lower = matrix.map((line, i) => line.slice(0, i + 1));
  const solution = right.slice();
  for (const [i, line] of lower.entries()) {
    for (let j = 0; j < i; j++) line[j] = minusDot(line[j], line, lower[j], j) / lower[j][j];
    line[i] = Math.sqrt(minusDot(line[i], line, line, i));
    if (!(line[i] > 0)) return null;
    solution[i] = minusDot(solution[i], line, solution, i) / line[i];
  }
  for (let i = lower.length - 1; i >= 0; i--) {
    solution[i] /= lower[i][i];
    for (let j = 0; j < i; j++) solution[j] -= lower[i][j] * solution[i];
  }
  return solution;
}

const MAX_SWEEPS = 1000;
const SWEEPS_PER_SOLVE = 10;

/** A quadratic model plus an L1 penalty, minimized by coordinate descent. */
class PenalizedQuadratic {
  readonly point: Float64Array;
  private readonly slopes: Float64Array;
  private readonly hessian: Float64Array[];
  private readonly l1: Float64Array;

  constructor(hessian: Float64Array[], { point, gradient }: Evaluation, l1: Float64Array) {
    this.point = point.slice();
    this.slopes = gradient.slice();
    this.hessian = hessian;
    this.l1 = l1;
  }

  /** Minimizes over each coordinate in turn. Returns the largest slope that it met. */
  sweep(): number {
    const { point, slopes, hessian, l1 } = this;
    let largest = 0;
    for (let i = 0; i < point.length; i++) {
      const curvature = hessian[i][i];
      const value = softThreshold(point[i] - slopes[i] / curvature, l1[i] / curvature);
      largest = Math.max(largest, curvature * Math.abs(value - point[i]));
      this.set(i, value);
    }
    return largest;
  }

  /**
   * Moves toward the exact minimum over the nonzero coordinates, until one of them would change sign. Sweeps alone
   * converge slowly where columns correlate.
   */
  solveActiveSet(): void {
    const { point, slopes, hessian, l1 } = this;
    const free = [...point.keys()].filter((i) => point[i] !== 0);
    const part = free.map((i) => new Float64Array(free.map((j) => hessian[i][j])));
    const downhill = new Float64Array(free.map((i) => -slopes[i] - Math.sign(point[i]) * l1[i]));
    const moves = solvePositiveDefinite(part, downhill);
    if (!moves) return;
    const reach = free.map((i, at) => (l1[i] > 0 && point[i] * moves[at] < 0 ? -point[i] / moves[at] : Infinity));
    const length = Math.min(1, ...reach);
    free.forEach((i, at) => this.set(i, reach[at] === length ? 0 : point[i] + length * moves[at]));
  }

  private set(i: number, value: number): void {
    if (value === this.point[i]) return;
    addScaled(this.slopes, value - this.point[i], this.hessian[i]);
    this.point[i] = value;
  }
}

/** The Newton step under an L1 penalty: from the state's point to the minimum of the penalized quadratic model. */
function lassoStep(hessian: Float64Array[], state: Evaluation, l1: Float64Array): Float64Array {
  const model = new PenalizedQuadratic(hessian, state, l1);
  for (let sweep = 1; sweep <= MAX_SWEEPS && model.sweep() > 1e-3 * state.violation; sweep++) {
    if (sweep % SWEEPS_PER_SOLVE === 0) model.solveActiveSet();
  }
  addScaled(model.point, -1, state.point);
  return model.point;
}

/** The most coefficients for which the Hessian is written out. */
export const MAX_HESSIAN_SIZE = 256;
const MAX_CG_STEPS = 250;

/** The Hessian is singular along the sum of softmax's planes, and along unpenalized columns that repeat others. */
function addRidge(hessian: Float64Array[], ridge: number): void {
  hessian.forEach((line, i) => (line[i] += ridge));
}

function solveExactly(hessian: Float64Array[], gradient: Float64Array, ridge: number): Float64Array {
  const downhill = gradient.map((slope) => -slope);
  for (let extra = ridge; extra < Infinity; extra *= 100) {
    const direction = solvePositiveDefinite(hessian, downhill);
    if (direction) return direction;
    addRidge(hessian, extra);
  }
  return downhill;
}

/** Conjugate gradients, which need only products with the Hessian. They stop sooner far from the optimum. */
function conjugateGradients(objective: Objective, gradient: Float64Array): Float64Array {
  const residual = gradient.map((slope) => -slope);
  const [direction, search, product] = [new Float64Array(objective.size), residual.slice(), residual.slice()];
  let square = dot(residual, residual);
  const enough = square * Math.min(0.01, Math.sqrt(square));
  for (let step = 0; step < MAX_CG_STEPS && square > enough; step++) {
    objective.hessianProduct(search, product);
    const curvature = dot(search, product);
    if (!(curvature > 1e-14 * objective.typicalCurvature * dot(search, search))) return step === 0 ? search : direction;
    addScaled(direction, square / curvature, search);
    addScaled(residual, -square / curvature, product);
    const previous = square;
    square = dot(residual, residual);
    scale(search, square / previous);
    addScaled(search, 1, residual);
  }
  return direction;
}

/** Needs a design `withGram` if the model has at most `MAX_HESSIAN_SIZE` coefficients. */
export function newton(objective: Objective, start: Float64Array, stopping: StoppingRule): Solution {
  const { l1, size } = objective;
  if (l1 && size > MAX_HESSIAN_SIZE) return lbfgs(objective, start, stopping);
  return descendByLineSearch(objective, start, stopping, (state): SearchDirection => {
    const { point, gradient } = state;
    if (size > MAX_HESSIAN_SIZE) {
      const direction = conjugateGradients(objective, gradient);
      return { direction, slope: dot(direction, gradient) };
    }
    const hessian = objective.hessian();
    const ridge = 1e-12 * objective.typicalCurvature + 1e-6 * state.violation;
    addRidge(hessian, ridge);
    const direction = l1 ? lassoStep(hessian, state, l1) : solveExactly(hessian, gradient, ridge);
    let slope = dot(direction, gradient);
    if (l1) for (let i = 0; i < size; i++) slope += l1[i] * (Math.abs(point[i] + direction[i]) - Math.abs(point[i]));
    return { direction, slope };
  });
}
