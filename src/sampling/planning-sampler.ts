import { applyPlan } from '../core/apply-plan.js';
import type { Dataset } from '../core/dataset.js';
import { groupByClass } from '../core/labels.js';
import type { Plan } from '../core/plan.js';
import { Random, type RandomState, resolveSeed } from '../core/random.js';
import { resolveStrategy, type SamplerKind, type Targets } from '../core/strategy.js';
import type { DistanceOptions } from '../neighbors/options.js';
import { openIndex, type Outcome, type Run, type SamplerContext } from './context.js';
import { Sampler, type SamplerOptions } from './sampler.js';

/** The option of samplers that draw random numbers. */
export interface SeedOptions {
  /** An integer gives imbalanced-learn's rows for that seed. If unset, the result reports a fresh one as `seed`. */
  randomState?: RandomState | null;
}

/** A plan, and what the sampler found for each class number. */
export interface Draft<Found> {
  plan: Plan;
  found: Map<number, Found>;
}

/** A sampler that writes one plan. It resolves the seed and the strategy, so that subclasses hold only their algorithm. */
export abstract class PlanningSampler<Options extends SamplerOptions, Found> extends Sampler<Options, Found> {
  /** @internal */
  protected abstract get samplerKind(): SamplerKind;

  /** @internal */
  protected abstract draft(context: SamplerContext, targets: Targets, run: Run): Draft<Found>;

  /** @internal */
  resample(dataset: Dataset, run: Run): Outcome<Found> {
    const options = this.options as SamplerOptions & SeedOptions & DistanceOptions;
    const { features, categorical, labels } = dataset;
    const seed = 'randomState' in options ? resolveSeed(options.randomState) : null;
    const targets = resolveStrategy(options.samplingStrategy ?? 'auto', this.samplerKind, labels, run.warnings);
    const indexOver: SamplerContext['indexOver'] = (rows, changes) => openIndex(rows, options, run, changes);
    const context: SamplerContext = {
      dataset,
      features,
      categorical,
      classes: labels.classes,
      codes: labels.codes,
      classRows: groupByClass(labels),
      index: indexOver(dataset),
      indexOver,
      random: new Random(seed ?? 0),
      warn: (code, message) => void run.warnings.push({ code, message }),
    };
    const { plan, found } = this.draft(context, targets, run);
    const details = Object.fromEntries([...found].map(([code, value]) => [String(labels.classes[code]), value]));
    return { origin: plan.origin, output: applyPlan(dataset, plan), details, seed };
  }
}
