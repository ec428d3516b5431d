import { nameOf, type Resampler } from '../core/contracts.js';
import { SmotekitError, type Warning } from '../core/errors.js';
import { encodeLabels } from '../core/labels.js';
import type { Origin } from '../core/plan.js';
import { readFeatures } from '../core/read-features.js';
import type { AnyMatrix, Label, Labels, NumericMatrix, Split } from '../core/types.js';
import { inFold, originAfter, resampledRows, resamplingWarnings, type Rows, subset } from '../evaluate/fitting.js';
import { FoldRules } from '../evaluate/fold-rules.js';
import { type NamedStep, Pipeline } from '../evaluate/pipeline.js';
import { stratifiedKFold } from '../evaluate/splits.js';
import { type ColumnLayout, standardSteps, tellCategories } from '../evaluate/standard-pipeline.js';
import { timeSeriesSplit } from '../evaluate/time-splits.js';
import type { FittingRules } from '../rules/rule.js';
import { Sampler } from '../sampling/sampler.js';
import { SearchCache } from '../sampling/search-cache.js';
import { changeOf, createProjector, inferChange } from './projection.js';
import type { ComparisonSettings, Projection } from './results.js';

/** A checked data set that survives `structuredClone`. */
export interface PlainData {
  X: AnyMatrix;
  layout: ColumnLayout;
  classes: readonly Label[];
  /** Each row's position in `classes`. */
  codes: Int32Array;
  groups: Label[] | null;
  times: Float64Array | null;
  weights: Float64Array | null;
  positive: Label;
  averaged: boolean;
  /** Whether the caller's own samplers and models should get arrays of rows, as the caller gave. */
  givenAsRows: boolean;
  tableRules?: FittingRules;
}

/** What models are fitted on and scored on. */
export interface ModelInput {
  train: Rows;
  test: Rows;
  warnings: Warning[];
}

/** A fold as most models get it, and as those get it that read missing values and categories themselves. */
export interface FoldInput extends ModelInput {
  raw(): ModelInput & { categoricalFeatures: readonly number[] };
}

const labelsOf = ({ classes, codes }: PlainData): Label[] => Array.from(codes, (code) => classes[code]);

export function splitsOf(data: PlainData, { folds, repeats, seed }: ComparisonSettings): Split[] {
  if (data.times) return timeSeriesSplit(labelsOf(data), { times: data.times, folds, groups: data.groups });
  return stratifiedKFold(labelsOf(data), { folds, repeats, groups: data.groups, randomState: seed });
}

/** X as arrays of numbers, the form that hand-written samplers and models know best. */
export function asNumberRows(X: NumericMatrix): number[][] {
  const features = readFeatures(X);
  const values = new Float64Array(features.cols);
  return Array.from({ length: features.rows }, (_, row) => (features.readRow(row, values, 0), Array.from(values)));
}

/** Fits copies of the steps on the training rows alone, and applies them to both sides. */
function applySteps(steps: NamedStep[], { train, test, warnings }: ModelInput): ModelInput {
  if (steps.length === 0) return { train, test, warnings };
  const fitted = new Pipeline(steps).clone().fit(train.X, train.y);
  const [trainX, testX] = [train, test].map(({ X }) => fitted.transform(X));
  return { train: { ...train, X: trainX }, test: { ...test, X: testX }, warnings: [...warnings, ...fitted.warnings] };
}

/** One split, taken through the steps of `standardPipeline`. What comes before the sampler is done once for all. */
export class Fold {
  /** The training rows before any step. */
  readonly train: Rows;
  private readonly data: PlainData;
  private readonly steps: ReturnType<typeof standardSteps>;
  private readonly sides: ModelInput;
  private readonly prepared: ModelInput;
  private readonly cache = new SearchCache();
  private readonly rules: FoldRules | undefined;
  private encoded: ModelInput | undefined;

  constructor(data: PlainData, split: Split, number: number) {
    this.data = data;
    this.steps = standardSteps(data.layout);
    const { groups, times, weights: sampleWeight } = data;
    const all: Rows = {
      X: data.X as NumericMatrix,
      y: labelsOf(data),
      groups,
      times,
      sampleWeight,
      weightScope: 'all',
    };
    const sides = { train: subset(all, split.train), test: subset(all, split.test), warnings: [] };
    this.sides = sides;
    this.train = sides.train;
    this.rules = data.tableRules && new FoldRules(sides.train.X, data.tableRules);
    this.prepared = inFold(number, () => applySteps(this.steps.prepare, sides));
  }

  /** The fold without resampling. */
  plain(): FoldInput {
    const { prepare, categoricalFeatures } = standardSteps(this.data.layout, true);
    const raw = (): ReturnType<FoldInput['raw']> => ({ ...applySteps(prepare, this.sides), categoricalFeatures });
    return { ...(this.encoded ??= applySteps(this.steps.encode, this.prepared)), raw };
  }

  /** The fold with its training rows resampled, and a function that pictures the change. */
  resample(given: Resampler): FoldInput & { project(): Projection } {
    const told = tellCategories(given, this.steps.categoricalFeatures);
    const sampler = told ?? given;
    const input = told ? this.prepared : this.plain();
    const { X, y } = input.train;
    const result: { X: AnyMatrix; y: Labels } =
      sampler instanceof Sampler
        ? sampler.fitResample(X, y, { cache: this.cache })
        : sampler.fitResample(this.data.givenAsRows ? asNumberRows(X) : structuredClone(X), y.slice());
    if (!result?.X || !result.y) {
      throw new SmotekitError('INVALID_STEP', `${nameOf(sampler)}: fitResample must return { X, y }.`);
    }
    const { origin } = result as { origin?: Origin };
    const rows = { X: this.rules?.keep(X, result, sampler) ?? (result.X as NumericMatrix), y: result.y };
    if (input.train.sampleWeight && !origin?.row) {
      throw new SmotekitError(
        'INVALID_STEP',
        `${nameOf(sampler)} must return origin.row, each output row's input row, for weights to follow.`,
      );
    }
    const resampled = {
      train: {
        ...(origin?.row ? resampledRows(input.train, rows, origin) : rows),
        origin: originAfter(input.train, result),
      },
      test: input.test,
      warnings: [...input.warnings, ...resamplingWarnings(sampler, result)],
    };
    const project = (): Projection => {
      const [before, after] = [X, rows.X].map((matrix) => readFeatures(matrix));
      const story = result as Partial<Parameters<typeof changeOf>[0]>;
      const change =
        story.origin?.kind && story.removed
          ? changeOf(story as Required<typeof story>, after.readRow)
          : inferChange(before, after);
      return createProjector(before, encodeLabels(y), told ? this.steps.categoricalFeatures : [])(change);
    };
    const raw = (): ReturnType<FoldInput['raw']> => ({
      ...resampled,
      categoricalFeatures: told ? this.steps.categoricalFeatures : [],
    });
    return { ...applySteps(told ? this.steps.encode : [], resampled), raw, project };
  }
}
