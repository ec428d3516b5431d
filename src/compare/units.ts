// The unit of work of a comparison. Units and their outcomes are plain JSON data, and do not depend on each other, on
// their order or on where they run.
import type { Warning } from '../core/errors.js';
import { atLeast, type JsonShape, misfit, number, orNull, problem, text } from '../core/json-shape.js';
import type { FoldCurves } from './fold-curves.js';
import {
  type ComparisonMetric,
  type ComparisonSettings,
  histogramShape,
  perMetric,
  type Projection,
  projectionShape,
  type ScoreHistogram,
} from './results.js';

/** One sampler on one training fold, with every model. */
export interface Unit {
  /** A position in the list of data sets. */
  dataset: number;
  /** Below folds times repeats. */
  split: number;
  /** A sampler's label, `class-weight`, or `none`, which also covers `tuned-threshold`. */
  sampler: string;
}

/** How a model did on one test fold. */
export interface FoldScore {
  scores: Record<ComparisonMetric, number | null>;
  confusion: number[][];
  curves: FoldCurves;
  histogram?: ScoreHistogram;
}

/** One sampler and model on one fold. It has a `score` or an `error`. */
export interface FoldResult {
  sampler: string;
  model: string;
  score: FoldScore | null;
  error: Warning | null;
  warnings: Warning[];
  seconds: { resample: number; fit: number };
}

export interface UnitOutcome extends Unit {
  cells: FoldResult[];
  /** For samplers on the first split. */
  projection: Projection | null;
}

export const unitKey = ({ dataset, split, sampler }: Unit): string => `${dataset} ${split} ${sampler}`;

/** Every unit of a comparison, with those of one fold together. */
export function listUnits({ folds, repeats, samplers }: ComparisonSettings, datasets: number): Unit[] {
  const names = ['none', 'class-weight', ...samplers.map(({ label }) => label)];
  const splits = folds * repeats;
  return Array.from({ length: datasets * splits }, (_, i) =>
    names.map((sampler) => ({ dataset: Math.floor(i / splits), split: i % splits, sampler })),
  ).flat();
}

/** Whether stored data is a whole outcome for this many models. */
export function isUnitOutcome(value: unknown, models: number): value is UnitOutcome {
  const numbers: JsonShape = [number];
  const score: JsonShape = {
    scores: perMetric(() => orNull(number)),
    confusion: [numbers],
    curves: { precision: numbers, trueRate: numbers, positives: numbers, rows: numbers, probability: numbers },
    histogram: histogramShape,
  };
  const seconds = { resample: number, fit: number };
  const cells: JsonShape = [
    { sampler: text, model: text, score: orNull(score), error: orNull(problem), warnings: [problem], seconds },
  ];
  const shape = { dataset: atLeast(0), split: atLeast(0), sampler: text, cells, projection: orNull(projectionShape()) };
  if (misfit(value, shape) !== undefined) return false;
  const outcome = value as UnitOutcome;
  return outcome.cells.length === models * (outcome.sampler === 'none' ? 2 : 1);
}
