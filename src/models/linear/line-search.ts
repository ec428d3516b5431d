// The loop that L-BFGS and Newton's method share: pick a direction, then find how far to go.
import { reportFit } from '../../core/fit-progress.js';
import type { StoppingRule, Objective, Solution, Evaluation } from './objective.js';

/** A direction in which the loss falls. */
export interface SearchDirection {
  direction: Float64Array;
  /** The change in loss that the full step promises, to first order. Negative. */
  slope: number;
  /** Whether a coordinate with an L1 penalty stops at 0 rather than cross it. */
  stopsAtZero?: boolean;
}

const SUFFICIENT_DECREASE = 1e-4;
const MAX_TRIALS = 50;
/** The relative error of a loss. Within it, only the gradient can tell which point is better. */
const ROUNDING = 1e-14;
/** A search that stalls at a gradient this small has met the limit of f64. */
const STALLED_AT_OPTIMUM = 1e-7;

/** Backtracks from the full step to the first point that lowers the loss enough (Armijo's rule). Null if none does. */
function searchLine(
  objective: Objective,
  from: Evaluation,
  { direction, slope, stopsAtZero }: SearchDirection,
): Evaluation | null {
  const l1 = stopsAtZero ? objective.l1 : null;
  const noise = ROUNDING * from.loss;
  for (let trial = 0, length = 1; trial < MAX_TRIALS && slope < 0; trial++) {
    const point = from.point.slice();
    for (let i = 0; i < point.length; i++) {
      point[i] += length * direction[i];
      if (l1 && l1[i] > 0 && point[i] * from.point[i] < 0) point[i] = 0;
    }
    const next = objective.evaluate(point);
    const change = next.loss - from.loss;
    if (change < Math.min(-noise, SUFFICIENT_DECREASE * length * slope)) return next;
    if (change <= noise && -length * slope <= 100 * noise) return next.violation < from.violation ? next : null;
    // The minimum of the interpolating parabola, kept between a tenth and a half of the last length.
    const lowest = (-slope * length) / (2 * (change - slope * length));
    length *= lowest > 0.1 ? Math.min(lowest, 0.5) : 0.1;
  }
  return null;
}

/** Steps until the gradient is within the tolerance. `chooseDirection` is always given the point last evaluated. */
export function descendByLineSearch(
  objective: Objective,
  start: Float64Array,
  { maxIter, tol, gainTol = Infinity }: StoppingRule,
  chooseDirection: (state: Evaluation) => SearchDirection,
): Solution {
  let state = objective.evaluate(start);
  const history: number[] = [];
  for (let isGaining = false; history.length < maxIter && (isGaining || !(state.violation <= tol));) {
    reportFit(history.length / maxIter);
    const next = searchLine(objective, state, chooseDirection(state));
    if (!next) return { point: state.point, history, converged: state.violation <= Math.max(tol, STALLED_AT_OPTIMUM) };
    isGaining = state.loss - next.loss > Math.max(gainTol * next.loss, tol * tol);
    state = next;
    history.push(state.loss);
  }
  return { point: state.point, history, converged: state.violation <= tol };
}
