import {
  type AsyncOptions,
  type Classifier,
  hasMethods,
  isClassifier,
  isSampler,
  nameOf,
  type Resampler,
  stopsEarly,
  type Transformer,
} from '../core/contracts.js';
import { show, SmotekitError, type Warning } from '../core/errors.js';
import { fitOffThread } from '../core/fit-async.js';
import { fitPart, reportFit } from '../core/fit-progress.js';
import type { Origin } from '../core/plan.js';
import { foldName } from '../core/suggest.js';
import type { AnyMatrix, Label, Labels, NumericMatrix } from '../core/types.js';
import { type Classified, classify } from '../inference/fitted-model.js';
import type { Inputs } from '../preprocess/step.js';
import {
  copyOf,
  fitOn,
  type GroupedFitOptions,
  holdsRowsOut,
  mirrorMethods,
  originAfter,
  readRows,
  resampledRows,
  resamplingWarnings,
  type Rows,
  splitPath,
  warningsOf,
} from './fitting.js';
import { FoldRules } from './fold-rules.js';

/** A part of a pipeline. */
export type Step = Transformer | Resampler | Classifier;

/** A step and its name. A step of `null` does nothing. */
export type NamedStep = readonly [name: string, step: Step | null];

const isTransformer = (step: unknown): step is Transformer => hasMethods(step, 'fit', 'transform');
const isModel = (step: unknown): step is Classifier =>
  step instanceof Pipeline ? step.model !== null : isClassifier(step);

function invalid(message: string): SmotekitError {
  return new SmotekitError('INVALID_STEP', message);
}

function nameSteps(given: readonly (Step | NamedStep)[]): NamedStep[] {
  if (!Array.isArray(given) || given.length === 0) {
    throw invalid(
      `A Pipeline takes a list of steps, such as [new StandardScaler(), new SMOTE(), new LogisticRegression()].`,
    );
  }
  const taken = new Set<string>();
  return given.map((item, position) => {
    const step = Array.isArray(item) ? item[1] : item;
    const isLast = position === given.length - 1;
    if (isModel(step) && !isLast) throw invalid(`${nameOf(step)} is a model, so it must be the pipeline's last step.`);
    if (!isSampler(step) && !isTransformer(step) && !isModel(step) && !(step === null && Array.isArray(item))) {
      const remedy =
        typeof step === 'function' ? 'Call it with new.' : 'A step has fitResample, or fit with transform or predict.';
      throw invalid(`Step ${position} of the pipeline is ${show(step)}. ${remedy}`);
    }
    const stem = Array.isArray(item) ? item[0] : nameOf(step!).toLowerCase().replace(/\.|__/g, '');
    if (Array.isArray(item) && (typeof stem !== 'string' || /^$|\.|__/.test(stem) || taken.has(foldName(stem)))) {
      throw invalid(`A step cannot be named ${show(stem)}. Give each its own name, without "." or "__".`);
    }
    let name = stem;
    for (let count = 2; taken.has(foldName(name)); count++) name = `${stem}${count}`;
    taken.add(foldName(name));
    return [name, step];
  });
}

/**
 * Transformers and samplers, then a model. Samplers act in `fit` alone, so rows that are scored are never resampled.
 * Without a model it is a transformer. A step is named after its class, or given as `[name, step]`.
 *
 * @example
 * const model = new Pipeline([new StandardScaler(), new SMOTE(), new LogisticRegression()]).fit(X, y);
 */
export class Pipeline implements Classifier, Transformer {
  /** The name in messages and stored files. */
  static readonly className: string = 'Pipeline';
  /** The name of this object's class. */
  readonly className: string = 'Pipeline';
  /** The steps with their names. `fit` fits these very objects. */
  readonly steps: readonly NamedStep[];
  /** The last step, if it is a model. */
  readonly model: Classifier | null;
  /** The warnings of all steps in the last `fit`. */
  warnings: Warning[] = [];

  constructor(steps: readonly (Step | NamedStep)[]) {
    this.steps = nameSteps(steps);
    const last = this.steps.at(-1)![1];
    this.model = isModel(last) ? last : null;
    mirrorMethods(this, this.model);
  }

  /** The classes that the model was fitted on, sorted. */
  get classes(): Label[] {
    return this.requireModel().classes;
  }

  /** @internal */
  get holdsRowsOut(): boolean {
    return this.model !== null && holdsRowsOut(this.model);
  }

  /** @internal */
  get stopsEarly(): boolean {
    return stopsEarly(this.model);
  }

  /** The step with this name or class name, in any letter case. `'model'` and `'sampler'` also find those. */
  step<Kind extends Step = Step>(name: string): Kind {
    return this.steps[this.position(name)][1] as Kind;
  }

  /** Fits each step on the output of the one before. `weightScope` says what a new row weighs. */
  fit(X: Inputs, y: Labels, options?: GroupedFitOptions): this {
    let rows: Rows = readRows(X, y, options);
    const rules = rows.tableRules && new FoldRules(rows.X, rows.tableRules);
    this.warnings = [];
    for (const [at, [, step]] of this.steps.entries()) {
      reportFit(at / (this.steps.length + 1));
      if (step === null) continue;
      if (step === this.model) fitPart(1, () => fitOn(this.model!, rows));
      else if (isSampler(step)) rows = fitPart(0, () => this.resample(step, rows, rules));
      else if (step instanceof Pipeline && step.steps.some(([, inner]) => isSampler(inner))) {
        throw invalid('A pipeline that is used as a transformer cannot resample. Move its samplers to the outer one.');
      } else {
        (step as Transformer).fit(rows.X, rows.y);
        rows = { ...rows, X: (step as Transformer).transform(rows.X) as NumericMatrix };
      }
      if (!isSampler(step)) this.warnings.push(...warningsOf(step));
    }
    if (this.holdsRowsOut && this.steps.some(([, step]) => isSampler(step))) {
      const name = nameOf(this.model!);
      const message = `${name} follows a sampler, so the rows that it holds out are resampled ones. Put the pipeline inside ${name} instead.`;
      this.warnings.push({ code: 'RESAMPLED_HOLD_OUT', message });
    }
    return this;
  }

  /** `fit` on a worker thread. Leave X and y unchanged until it settles. */
  fitAsync(X: Inputs, y: Labels, options?: GroupedFitOptions & AsyncOptions): Promise<this> {
    return fitOffThread(this, X, y, options);
  }

  /** X after every transformer: what the model sees. */
  transform(X: Inputs): NumericMatrix {
    let current = X as AnyMatrix;
    for (const [, step] of this.steps) {
      if (step !== this.model && !isSampler(step) && isTransformer(step)) current = step.transform(current);
    }
    return current as NumericMatrix;
  }

  /** Each row's class. */
  predict(X: Inputs): Label[] {
    return this.requireModel().predict(this.transform(X));
  }

  /** For each row, a probability for each of `classes`. Undefined if the model has no such method. */
  predictProba(X: Inputs): number[][] {
    return this.model!.predictProba!(this.transform(X));
  }

  /** The model's margins. Undefined if the model has no such method. */
  decisionFunction(X: Inputs): number[] | number[][] {
    return this.model!.decisionFunction!(this.transform(X));
  }

  /** @internal */
  classify(X: NumericMatrix): Classified {
    return classify(this.requireModel(), this.transform(X));
  }

  /** An unfitted copy. `{ 'smote.kNeighbors': 3 }` changes a step's option, and `{ smote: other }` the step itself. */
  clone(changes: object = {}): Pipeline {
    const steps = this.steps.map(([, step]) => step);
    const options = steps.map((): [string, unknown][] => []);
    for (const [path, value] of Object.entries(changes)) {
      const [name, option] = splitPath(path);
      if (option !== undefined) options[this.position(name)].push([option, value]);
      else steps[this.position(name)] = value === 'passthrough' ? null : value;
    }
    const copies = steps.map((step, i) => step && copyOf(step, Object.fromEntries(options[i])));
    return new Pipeline(copies.map((step, i): NamedStep => [this.steps[i][0], step]));
  }

  private position(name: string): number {
    const wanted = foldName(name);
    const tests: ((step: NamedStep) => boolean)[] = [
      ([own]) => foldName(own) === wanted,
      ([, step]) => step !== null && foldName(nameOf(step)) === wanted,
      ([, step]) => (wanted === 'model' && isModel(step)) || (wanted === 'sampler' && isSampler(step)),
    ];
    const found = tests.map((test) => this.steps.filter(test)).find(({ length }) => length === 1);
    if (found) return this.steps.indexOf(found[0]);
    const names = this.steps.map(([own]) => own).join(', ');
    throw new SmotekitError(
      'UNKNOWN_OPTION',
      `The pipeline has no step ${show(name)}. Write step.option, with one of: ${names}.`,
    );
  }

  private resample(sampler: Resampler, rows: Rows, rules?: FoldRules | null): Rows {
    const { X, y, sampleWeight, groups, times } = rows;
    const result = sampler.fitResample(X, y) as Rows & { origin?: Origin };
    if (!result?.X || !result.y)
      throw invalid(`${nameOf(sampler)}: fitResample must return { X, y }, not ${show(result)}.`);
    this.warnings.push(...resamplingWarnings(sampler, result));
    const origin = this.stopsEarly ? originAfter(rows, result) : null;
    if (result.origin?.row) {
      const mended = rules?.keep(X, result, sampler) ?? result.X;
      return { ...resampledRows(rows, { X: mended, y: result.y }, result.origin), origin };
    }
    if (!sampleWeight && !((groups || times) && this.holdsRowsOut)) return { X: result.X, y: result.y, origin };
    throw invalid(
      `${nameOf(sampler)} must return origin.row, each output row's input row, for weights or groups to follow.`,
    );
  }

  private requireModel(): Classifier {
    if (this.model) return this.model;
    throw invalid('This pipeline has no model. End it with one, or call transform.');
  }
}
