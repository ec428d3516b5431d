// L-BFGS (Liu and Nocedal, 1989). With an L1 penalty it keeps to one orthant a step (Andrew and Gao, 2007).
import { descendByLineSearch } from './line-search.js';
import type { StoppingRule, Objective, Solution, Evaluation } from './objective.js';
import { addScaled, dot, scale } from './vectors.js';

/** One step, and how the gradient changed over it. */
interface Pair {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

/** A long memory saves passes over the rows, and costs little while the model is small. */
const memoryFor = (size: number): number => (size <= 1000 ? 40 : 10);

function pairOf(before: Evaluation, after: Evaluation): Pair {
  const [step, change] = [after.point.slice(), after.gradient.slice()];
  addScaled(step, -1, before.point);
  addScaled(change, -1, before.gradient);
  // Coordinates that the penalty holds at 0 are no part of the problem being modelled.
  for (let i = 0; i < step.length; i++) if (step[i] === 0 && after.point[i] === 0) change[i] = 0;
  return { step, change, product: dot(step, change) };
}

/** The two-loop recursion: the slopes times the negative inverse of the Hessian that the pairs imply. */
function directionFrom(pairs: readonly Pair[], slopes: Float64Array, firstScale: number): Float64Array {
  const direction = slopes.slice();
  const alphas: number[] = [];
  for (let i = pairs.length - 1; i >= 0; i--) {
    alphas[i] = dot(pairs[i].step, direction) / pairs[i].product;
    addScaled(direction, -alphas[i], pairs[i].change);
  }
  const last = pairs.at(-1);
  scale(direction, last ? last.product / dot(last.change, last.change) : firstScale);
  pairs.forEach(({ step, change, product }, i) =>
    addScaled(direction, alphas[i] - dot(change, direction) / product, step),
  );
  scale(direction, -1);
  return direction;
}

export function lbfgs(objective: Objective, start: Float64Array, stopping: StoppingRule): Solution {
  const { l1, size, typicalCurvature } = objective;
  const pairs: Pair[] = [];
  let before: Evaluation | undefined;
  return descendByLineSearch(objective, start, stopping, (state) => {
    const { point, slopes } = state;
    const pair = before && pairOf(before, state);
    before = state;
    if (pair && pair.product > 0 && pairs.push(pair) > memoryFor(size)) pairs.shift();
    const firstScale = pairs.length > 0 ? 1 : Math.min(1 / typicalCurvature, 1 / Math.sqrt(dot(slopes, slopes)));
    const direction = directionFrom(pairs, slopes, firstScale);
    if (l1)
      for (let i = 0; i < size; i++) if (point[i] === 0 && l1[i] > 0 && direction[i] * slopes[i] >= 0) direction[i] = 0;
    return { direction, slope: dot(direction, slopes), stopsAtZero: true };
  });
}
