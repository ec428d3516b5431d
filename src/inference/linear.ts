// Predicting with logistic regression and linear SVMs.
import type { Features } from '../core/features.js';
import { areFinite, areFiniteRows } from '../core/json-shape.js';
import { total } from '../core/numbers.js';
import type { Fitted, PredictionRules, Shape } from './fitted-model.js';

/** One hyperplane for two classes, and else one for each class. */
export interface Planes {
  /** Plane after plane: a coefficient for each column, then the intercept. */
  planes: Float64Array;
  cols: number;
  /** How many iterations the fit took. */
  nIter: number;
}

export const planeCount = (classCount: number): number => (classCount === 2 ? 1 : classCount);

/** Each row's score on each plane. */
export function scoreRows(features: Features, planes: Float64Array): Float64Array {
  const { rows, cols, sparse, dense } = features;
  const count = planes.length / (cols + 1);
  const scores = new Float64Array(rows * count);
  const values = sparse?.data ?? (dense instanceof Float64Array ? dense : new Float64Array(cols));
  for (let row = 0; row < rows; row++) {
    if (!sparse && values !== dense) features.readRow(row, values, 0);
    const from = values === dense ? row * cols : 0;
    for (let plane = 0, at = 0; plane < count; plane++, at += cols + 1) {
      let score = planes[at + cols];
      if (sparse) {
        const { indices, indptr } = sparse;
        for (let p = indptr[row]; p < indptr[row + 1]; p++) score += values[p] * planes[at + indices[p]];
      } else for (let col = 0; col < cols; col++) score += values[from + col] * planes[at + col];
      scores[row * count + plane] = score;
    }
  }
  return scores;
}

/** Turns each row of `width` scores into probabilities. */
export function softmaxInPlace(scores: Float64Array, width: number): Float64Array {
  for (let at = 0; at < scores.length; at += width) {
    let top = -Infinity;
    let total = 0;
    for (let i = at; i < at + width; i++) top = Math.max(top, scores[i]);
    for (let i = at; i < at + width; i++) total += scores[i] = scores[i] === top ? 1 : Math.exp(scores[i] - top);
    for (let i = at; i < at + width; i++) scores[i] /= total;
  }
  return scores;
}

/** The probability of the positive side is `1 / (1 + exp(-(slope * score + offset)))`. */
export type Sigmoid = [slope: number, offset: number];

export const applySigmoid = ([slope, offset]: Sigmoid, score: number): number =>
  1 / (1 + Math.exp(-(slope * score + offset)));

/** The planes of a stored linear model; undefined if they are damaged. */
function restorePlanes(stored: Record<string, unknown>, { classCount, cols }: Shape): Planes | undefined {
  const { coef, intercept, nIter } = stored;
  const count = planeCount(classCount);
  if (!areFiniteRows(coef, count, cols) || !areFinite(intercept, count) || !Number.isInteger(nIter)) return undefined;
  return { planes: Float64Array.from(coef.flatMap((row, i) => [...row, intercept[i]])), cols, nIter: nIter as number };
}

const planeScores = ({ learned }: Fitted<Planes>, features: Features): Float64Array =>
  scoreRows(features, learned.planes);

export const logisticRules: PredictionRules<Planes & { lossHistory: number[] }> = {
  restore(stored, shape) {
    const planes = restorePlanes(stored, shape);
    const { lossHistory } = stored;
    return planes && areFinite(lossHistory, planes.nIter) ? { ...planes, lossHistory: [...lossHistory] } : undefined;
  },
  scores: planeScores,
  probabilities({ classes }, getScores) {
    const scores = getScores();
    if (classes.length > 2) return softmaxInPlace(scores, classes.length);
    const pairs = new Float64Array(2 * scores.length);
    for (let row = 0; row < scores.length; row++) pairs[2 * row + 1] = scores[row];
    return softmaxInPlace(pairs, 2);
  },
};

export const linearSvmRules: PredictionRules<Planes & { sigmoids: Sigmoid[] }> = {
  restore(stored, shape) {
    const planes = restorePlanes(stored, shape);
    const { sigmoids } = stored;
    if (!planes || !areFiniteRows(sigmoids, planeCount(shape.classCount), 2)) return undefined;
    return { ...planes, sigmoids: sigmoids.map(([slope, offset]) => [slope, offset]) };
  },
  scores: planeScores,
  probabilities({ learned: { sigmoids } }, getScores) {
    const width = sigmoids.length;
    const shares = getScores().map((score, i) => applySigmoid(sigmoids[i % width], score));
    if (width === 1)
      return new Float64Array(2 * shares.length).map((_, i) => (i % 2 ? shares[i >> 1] : 1 - shares[i >> 1]));
    for (let at = 0; at < shares.length; at += width) {
      const sum = total(shares.subarray(at, at + width));
      for (let i = at; i < at + width; i++) shares[i] = sum > 0 ? shares[i] / sum : 1 / width;
    }
    return shares;
  },
};
