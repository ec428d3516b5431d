// Curves on fixed grids, so that those of the folds can be averaged point by point.
import { total } from '../core/numbers.js';
import type { Curve, StrategyCurves } from './results.js';
import { meanOf } from './statistics.js';

const STEPS = 50;
const CALIBRATION_BINS = 10;
/** A share observed on fewer rows than this is mostly noise. */
const MIN_BIN_ROWS = 5;

const grid = (): number[] => Array.from({ length: STEPS + 1 }, (_, i) => i / STEPS);
/** Denser near 0, where a rare class's ROC curve does its climbing. */
const falseRates = (): number[] => grid().map((share) => share ** 3);

/** One test fold's share of the curves. */
export interface FoldCurves {
  /** At each recall of the grid. */
  precision: number[];
  /** At each of `falseRates`. */
  trueRate: number[];
  /** For each probability step: its positive rows, all its rows, and their summed probability. Empty without any. */
  positives: number[];
  rows: number[];
  probability: number[];
}

/** `truth` is 1 for the positive rows. A higher score means more likely positive. */
export function traceFold(truth: Uint8Array, scores: Float64Array, probabilities: Float64Array | null): FoldCurves {
  const [negative, positive] = [0, 1].map((side) =>
    scores
      .filter((_, row) => truth[row] === side)
      .sort()
      .reverse(),
  );
  const countFrom = (descending: Float64Array, test: (score: number) => boolean): number => {
    let [low, high] = [0, descending.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (test(descending[middle])) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  const atLeast = (threshold: number): number[] =>
    [positive, negative].map((side) => countFrom(side, (score) => score >= threshold));
  const above = (threshold: number): number[] =>
    [positive, negative].map((side) => countFrom(side, (score) => score > threshold));

  const precision = grid().map((recall) => {
    const [hits, alarms] = atLeast(positive[Math.max(0, Math.ceil(recall * positive.length - 1e-9) - 1)]);
    return hits / (hits + alarms);
  });
  // Rows with one score form a straight stretch of the curve.
  const trueRate = falseRates().map((rate) => {
    const alarms = rate * negative.length;
    const threshold = negative[Math.min(negative.length - 1, Math.floor(alarms))];
    const [[hitsFrom, from], [hitsTo, to]] = [above(threshold), atLeast(threshold)];
    return (hitsFrom + ((hitsTo - hitsFrom) * (alarms - from)) / (to - from)) / positive.length;
  });

  const [positives, rows, probability] = [0, 0, 0].map(() => Array<number>(probabilities ? STEPS : 0).fill(0));
  probabilities?.forEach((p, row) => {
    const step = Math.max(0, Math.min(STEPS - 1, Math.floor(p * STEPS + 1e-9)));
    positives[step] += truth[row];
    rows[step]++;
    probability[step] += p;
  });
  return { precision, trueRate, positives, rows, probability };
}

function curve(points: number[][]): Curve {
  const rounded = (axis: number): number[] => points.map((point) => Number(point[axis].toFixed(5)));
  return { x: rounded(0), y: rounded(1) };
}

/** Precision-recall and ROC are means of the folds' curves; the others pool the folds' rows. */
export function mergeCurves(folds: readonly FoldCurves[], repeats: number): StrategyCurves {
  const across = (field: keyof FoldCurves, combine: (values: number[]) => number): number[] =>
    folds[0][field].map((_, i) => combine(folds.map((fold) => fold[field][i])));
  const [precision, trueRate] = [across('precision', meanOf), across('trueRate', meanOf)];
  const [positives, rows, probability] = [
    across('positives', total),
    across('rows', total),
    across('probability', total),
  ];
  const enough = (count: number): boolean => count >= MIN_BIN_ROWS * repeats;

  const width = STEPS / CALIBRATION_BINS;
  const bins = Array.from({ length: CALIBRATION_BINS }, (_, bin) =>
    [probability, positives, rows].map((counts) => total(counts.slice(bin * width, (bin + 1) * width))),
  );
  const cuts = rows.map((_, step) => ({
    at: step / STEPS,
    hits: total(positives.slice(step)),
    called: total(rows.slice(step)),
  }));
  return {
    precisionRecall: curve(grid().map((recall, i) => [recall, precision[i]])),
    roc: curve([[0, 0], ...falseRates().map((rate, i) => [rate, trueRate[i]])]),
    calibration: curve(
      bins.filter(([, , count]) => enough(count)).map(([p, hits, count]) => [p / count, hits / count]),
    ),
    precisionByThreshold: curve(
      cuts.filter(({ called }) => enough(called)).map(({ at, hits, called }) => [at, hits / called]),
    ),
    recallByThreshold: curve(cuts.map(({ at, hits }) => [at, hits / total(positives)])),
  };
}
