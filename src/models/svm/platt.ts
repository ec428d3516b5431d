// Probabilities from an SVM's scores (Platt, 1999).
import { range, select } from '../../core/arrays.js';
import { denseFeatures } from '../../core/features.js';
import { booleanOption } from '../../core/options.js';
import type { Random } from '../../core/random.js';
import type { Sigmoid } from '../../inference/linear.js';
import { Design } from '../linear/design.js';
import { newton } from '../linear/newton.js';
import { Objective } from '../linear/objective.js';

/** Two sides to tell apart. */
export interface Sides {
  /** 1 or -1 for each row. */
  signs: Float64Array;
  weights: Float64Array;
}

const FOLDS = 5;
/** Near the answer for most SVMs, whose margin is at a score of 1. */
const USUAL: Sigmoid = [3, 0];
/** The log odds of a side that has all the weight. */
const CERTAIN = 30;

export const probabilityOption = booleanOption(
  false,
  'Fit the probabilities on five held-out folds, not on the training scores; slower',
);

/** The weight of one side, its weighted sum of scores, and how far its target stays from certainty. */
function summarize(
  scores: Float64Array,
  { signs, weights }: Sides,
  sign: number,
): { total: number; moment: number; doubt: number } {
  let total = 0;
  let moment = 0;
  let count = 0;
  for (let row = 0; row < scores.length; row++) {
    if (signs[row] !== sign || weights[row] === 0) continue;
    total += weights[row];
    moment += weights[row] * scores[row];
    count++;
  }
  return { total, moment, doubt: 1 / (Math.max(total, count) + 2) };
}

/** The sigmoid of greatest likelihood: a logistic regression on the scores. It never falls as the score rises. */
export function fitSigmoid(scores: Float64Array, sides: Sides, threads: number | null = 1): Sigmoid {
  const [negative, positive] = [-1, 1].map((sign) => summarize(scores, sides, sign));
  if (negative.total === 0 || positive.total === 0) return [0, Math.sign(positive.total - negative.total) * CERTAIN];
  // Platt's targets stop short of 0 and 1, which keeps the slope finite when the scores separate the sides. Against
  // hard targets, that adds a term to the loss that is linear in the slope and the offset.
  const total = negative.total + positive.total;
  const linearTerm = Float64Array.from(
    ['moment', 'total'] as const,
    (part) => (positive.doubt * positive[part] - negative.doubt * negative[part]) / total,
  );
  const share = positive.total / total - linearTerm[1];
  const curvature = share * (1 - share);
  const features = denseFeatures({ data: scores, rows: scores.length, cols: 1 });
  const settings = { loss: 'logistic', planes: 1, fitIntercept: true, withGram: true, threads } as const;
  const [slope, offset] = Design.use(features, settings, (design) => {
    design.setTargets(sides.signs, sides.weights);
    const objective = new Objective(design, { l1: 0, l2: 0, interceptFactor: 0, linearTerm }, curvature);
    const { point } = newton(objective, objective.pointAt(USUAL), { maxIter: 100, tol: 1e-7 * curvature });
    return objective.toPlanes(point);
  });
  return slope > 0 ? [slope, offset] : [0, Math.log(share / (1 - share))];
}

/**
 * Each row's score from a fit that gave it no weight, in stratified folds. Null if a side has fewer than two rows.
 * `scoreAll` fits with the given weights and scores every row.
 */
export function heldOutScores(
  { signs, weights }: Sides,
  random: Random,
  scoreAll: (weights: Float64Array) => Float64Array,
): Float64Array | null {
  const bySide = [-1, 1].map((sign) => select(range(signs.length), (row) => signs[row] === sign && weights[row] > 0));
  if (bySide.some((rows) => rows.length < 2)) return null;
  const dealt = bySide.flatMap((rows) => Array.from(random.shuffle(rows)));
  const scores = new Float64Array(signs.length);
  for (let fold = 0; fold < Math.min(FOLDS, dealt.length); fold++) {
    const heldOut = dealt.filter((_, place) => place % FOLDS === fold);
    const others = weights.slice();
    for (const row of heldOut) others[row] = 0;
    const all = scoreAll(others);
    for (const row of heldOut) scores[row] = all[row];
  }
  return scores;
}
