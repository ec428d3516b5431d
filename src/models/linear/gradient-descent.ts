// Gradient descent on all rows, and on mini-batches. An L1 penalty is applied after each step, so it gives exact zeros.
import { range, select } from '../../core/arrays.js';
import { SmotekitError } from '../../core/errors.js';
import { numberOption, type OptionSpecs } from '../../core/options.js';
import type { Random } from '../../core/random.js';
import { softmaxInPlace } from '../../inference/linear.js';
import type { Loss } from './linear-pass.task.js';
import type { StoppingRule, Objective, Solution } from './objective.js';
import { SingleRows } from './single-rows.js';
import { addScaled, softThreshold } from './vectors.js';

/** The options of the solvers that take plain gradient steps. */
export interface StepOptions {
  /** The step size, in the units of X; SGD divides it by the square root of the epoch. Default: it adapts itself. */
  learningRate?: number | null;
  /** The share of the rows in each mini-batch of SGD. Default: 32 rows, or more if the rows are very sparse. */
  sampleFraction?: number | null;
}

export const stepOptions: OptionSpecs = {
  learningRate: numberOption(null, 'The step size of gradient descent; it adapts itself if unset', { above: 0 }),
  sampleFraction: numberOption(null, 'The share of the rows in each mini-batch of SGD', { above: 0, max: 1 }),
};

type Settings = StoppingRule & Required<StepOptions>;

const BATCH_ROWS = 32;
/** SGD stops after this many epochs in a row that gain less than the tolerance. */
const PATIENCE = 5;
const SMALLEST_STEP = 1e-14;

function takeStep({ l1 }: Objective, point: Float64Array, gradient: Float64Array, length: number): Float64Array {
  for (let i = 0; i < point.length; i++) {
    point[i] -= length * gradient[i];
    if (l1) point[i] = softThreshold(point[i], length * l1[i]);
  }
  return point;
}

function requireFinite(loss: number, learningRate: number): void {
  if (Number.isFinite(loss)) return;
  const message = `The loss overflowed with learningRate ${learningRate}. Lower it, leave it unset, or scale the columns.`;
  throw new SmotekitError('DIVERGED', message);
}

/** One step an iteration, along the gradient of all rows. */
export function gradientDescent(objective: Objective, start: Float64Array, settings: Settings): Solution {
  const { maxIter, tol, learningRate } = settings;
  let state = objective.evaluate(start);
  let length = learningRate ?? 1 / objective.typicalCurvature;
  const history: number[] = [];
  while (history.length < maxIter && !(state.violation <= tol) && (learningRate || length > SMALLEST_STEP)) {
    const next = objective.evaluate(takeStep(objective, state.point.slice(), state.gradient, length));
    if (learningRate) requireFinite(next.loss, learningRate);
    else {
      const gained =
        next.loss < state.loss || (next.loss <= state.loss * (1 + 1e-14) && next.violation < state.violation);
      length *= gained ? 1.25 : 0.5;
      if (!gained) continue;
    }
    state = next;
    history.push(state.loss);
  }
  return { point: state.point, history, converged: state.violation <= tol };
}

/** Replaces one row's scores with the slopes of its loss. */
function toSlopes(loss: Loss, scores: Float64Array, target: number): void {
  const margin = target * scores[0];
  if (loss === 'logistic') scores[0] = -target / (1 + Math.exp(margin));
  else if (loss === 'hinge') scores[0] = margin < 1 ? -target : 0;
  else if (loss === 'squaredHinge') scores[0] = -2 * target * Math.max(0, 1 - margin);
  else softmaxInPlace(scores, scores.length)[target] -= 1;
}

/** Gives a function that moves a point through all rows once, in shuffled batches. */
function epochRunner(
  objective: Objective,
  { sampleFraction, learningRate }: Settings,
  random: Random,
): (point: Float64Array, length: number) => Float64Array {
  const { features, layout, targets, weights, totalWeight } = objective.design;
  const rows = new SingleRows(features, layout.constant);
  const order = select(range(features.rows), (row) => weights[row] > 0);
  // A step touches every coefficient, so a batch should hold at least as many values as a plane.
  const rowsPerPlane = features.sparse ? (layout.width * features.rows) / (features.sparse.data.length + 1) : 1;
  const batchRows = sampleFraction ? sampleFraction * order.length : Math.max(BATCH_ROWS, rowsPerPlane);
  const batches = Math.max(1, Math.min(order.length, Math.round(order.length / batchRows)));
  const [planes, gradient] = [objective.pointAt(), objective.pointAt()];
  const scores = new Float64Array(layout.planes);
  // The mean of an epoch's points is far less noisy than its last, but would blur the zeros of an L1 penalty.
  const isAveraged = learningRate === null && !objective.l1;
  return (point, length) => {
    random.shuffle(order);
    const mean = isAveraged ? new Float64Array(point.length) : null;
    for (let batch = 1, i = 0; batch <= batches; batch++) {
      objective.toPlanes(point, planes);
      gradient.fill(0);
      for (const end = (batch * order.length) / batches; i < end; i++) {
        const row = order[i];
        const weight = (weights[row] * batches) / totalWeight;
        for (let k = 0; k < scores.length; k++) scores[k] = rows.dot(row, planes, k * layout.width);
        toSlopes(layout.loss, scores, targets[row]);
        for (let k = 0; k < scores.length; k++)
          if (scores[k] !== 0) rows.add(row, weight * scores[k], gradient, k * layout.width);
      }
      objective.finishGradient(planes, gradient);
      takeStep(objective, point, gradient, length);
      if (mean) addScaled(mean, 1 / batches, point);
    }
    return mean ?? point;
  };
}

/** One epoch an iteration. Without a learning rate, an epoch that raises the loss is undone and the step halved. */
export function stochasticDescent(
  objective: Objective,
  start: Float64Array,
  settings: Settings,
  random: Random,
): Solution {
  const { maxIter, tol, learningRate } = settings;
  const runEpoch = epochRunner(objective, settings, random);
  let state = objective.evaluate(start);
  let [length, best, epochsWithoutGain] = [0.25 / objective.typicalCurvature, state.loss, 0];
  const history: number[] = [];
  const isDone = (): boolean => state.violation <= tol || epochsWithoutGain >= PATIENCE || length < SMALLEST_STEP;
  const startLoss = state.loss;
  while (history.length < maxIter && !isDone()) {
    const step = learningRate ? learningRate / Math.sqrt(history.length + 1) : length;
    const next = objective.evaluate(runEpoch(state.point.slice(), step));
    const gained = next.loss < best * (1 - tol);
    if (learningRate) requireFinite(next.loss, learningRate);
    else length *= gained ? 1.1 : 0.5;
    if (learningRate || next.loss <= state.loss) {
      state = next;
      epochsWithoutGain = gained || state.loss > startLoss ? 0 : epochsWithoutGain + 1;
      best = Math.min(best, state.loss);
    }
    history.push(state.loss);
  }
  return { point: state.point, history, converged: isDone() };
}
