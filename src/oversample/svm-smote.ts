import { select } from '../core/arrays.js';
import { counted, show } from '../core/errors.js';
import { numberOption, type OptionSpecs } from '../core/options.js';
import type { Random } from '../core/random.js';
import type { Targets } from '../core/strategy.js';
import { SVC } from '../models/svm/svc.js';
import type { Run, SamplerContext } from '../sampling/context.js';
import { copyModel, modelInput, modelOption } from '../sampling/model-input.js';
import type { Draft } from '../sampling/planning-sampler.js';
import { mNeighborsOption, splitByDanger } from './borderline-smote.js';
import { classNeighbors, drawSegments, fallBackToSmote, kNeighborsOption, segmentWriter } from './interpolate.js';
import { type GrowContext, OverSampler } from './over-sampler.js';
import type { SMOTEOptions } from './smote.js';

/** The options of `SVMSMOTE`. */
export interface SVMSMOTEOptions extends SMOTEOptions {
  /** How many nearest rows decide whether a support vector is in danger. Default 10. */
  mNeighbors?: number;
  /** An `SVC` with other settings. */
  svmEstimator?: SVC | null;
  /** How far a safe support vector steps away from a neighbor, as a share of their distance. Default 0.5. */
  outStep?: number;
}

/** What `SVMSMOTE` reports for a class: its support vectors, by how many of their nearest rows are of another class. */
export interface SVMSMOTEDetails {
  /** Fewer than half. They step outward, so their new rows have a negative `origin.gap`. */
  safe: number[];
  /** At least half, but not all. They interpolate. */
  inDanger: number[];
  /** All. They seed nothing. */
  noise: number[];
}

/** A gamma variate by the method of Marsaglia and Tsang (2000), with the same draws as NumPy. */
function drawGamma(random: Random, shape: number): number {
  const d = shape - 1 / 3;
  for (;;) {
    const x = random.normal();
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v <= 0) continue;
    const u = random.uniform();
    if (u < 1 - 0.0331 * x ** 4 || Math.log(u) < 0.5 * x * x + d * (1 - v + Math.log(v))) return d * v;
  }
}

/**
 * SVM-SMOTE (Nguyen, Cooper and Kamei, 2011): grows a class from its support vectors, inward where it is outnumbered
 * and outward where it is not. Fitting the SVM takes time that grows at least with the square of the rows.
 *
 * @example
 * new SVMSMOTE({ scale: 'standard', randomState: 42 }).fitResample(X, y);
 */
export class SVMSMOTE extends OverSampler<SVMSMOTEOptions, SVMSMOTEDetails> {
  static override readonly className: string = 'SVMSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    kNeighbors: kNeighborsOption,
    mNeighbors: mNeighborsOption,
    svmEstimator: modelOption('The SVM; an SVC with its defaults if unset', 'an SVC', 'support'),
    outStep: numberOption(0.5, 'How far a safe support vector steps away from a neighbor', { min: 0, max: 1 }),
  };

  /** @internal */
  protected override draft(context: SamplerContext, targets: Targets, run: Run): Draft<SVMSMOTEDetails> {
    const { classes, classRows, codes, random } = context;
    const { svmEstimator, threads } = this.options;
    const support = new Set<number>();
    const grows = [...targets].some(([code, target]) => target > classRows[code].length);
    if (grows && classRows.filter(({ length }) => length > 0).length > 1) {
      const y = Array.from(codes, (code) => classes[code]);
      const model = copyModel(svmEstimator ?? new SVC(), random, threads).fit(modelInput(context, this.options), y);
      for (const row of model.support) support.add(row);
      run.warnings.push(...model.warnings);
    }
    const supported = { ...context, support };
    return super.draft(supported, targets, run);
  }

  protected grow(context: GrowContext & { support: Set<number> }): SVMSMOTEDetails {
    const { members, support, count, random, label } = context;
    const { kNeighbors, mNeighbors, outStep } = this.options;
    const vectors = select(members, (row) => support.has(row));
    const { safe, inDanger, noise } = splitByDanger(context, vectors, mNeighbors);
    const details = { safe: Array.from(safe), inDanger: Array.from(inDanger), noise: Array.from(noise) };
    if (noise.length === vectors.length) {
      fallBackToSmote(context, 'every support vector is noise', kNeighbors);
      return details;
    }
    // The share that goes inward is Beta(10, 10).
    const [first, second] = [drawGamma(random, 10), drawGamma(random, 10)];
    const inward = Math.floor((first / (first + second)) * (count + 1));
    const sides = [
      { sources: inDanger, rows: inward, step: 1, kind: 'in danger' },
      { sources: safe, rows: count - inward, step: -outStep, kind: 'safe' },
    ];
    let k = kNeighbors;
    for (const { sources, rows, step, kind } of sides) {
      if (sources.length > 0) {
        const neighbors = classNeighbors(context, sources, k);
        // Keeping the lowered k spares a second SMALL_CLASS warning.
        ({ k } = neighbors);
        const add = segmentWriter(context, sources, neighbors);
        drawSegments({ ...context, count: rows }, neighbors.rows.length, (pick, gap) => add(pick, step * gap));
      } else if (rows > 0) {
        context.warn(
          'TARGET_MISSED',
          `No support vector of class ${show(label)} is ${kind}, so it gets ${counted(count - rows, 'new row')} instead of ${count}. To meet the target, chain SMOTE after this method.`,
        );
      }
    }
    return details;
  }
}
