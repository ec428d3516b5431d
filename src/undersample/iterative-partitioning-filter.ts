import { concat, range, select } from '../core/arrays.js';
import type { Classifier } from '../core/contracts.js';
import { choiceOption, integerOption, numberOption, type OptionSpecs, without } from '../core/options.js';
import { randomStateOption } from '../core/random.js';
import { takeRows } from '../core/take-rows.js';
import type { NumericMatrix } from '../core/types.js';
import { DecisionTreeClassifier } from '../models/trees/decision-tree.js';
import { copyModel, stratifiedParts, modelInput, modelOption } from '../sampling/model-input.js';
import type { SeedOptions } from '../sampling/planning-sampler.js';
import { type CleanContext, CleaningSampler, type CleaningSamplerOptions } from './cleaning-sampler.js';
import type { EditingRoundsDetails } from './editing-rounds.js';

/** The options of `IterativePartitioningFilter`. */
export interface IterativePartitioningFilterOptions
  extends Omit<CleaningSamplerOptions, 'metric' | 'scale'>, SeedOptions {
  /** How many parts the rows are dealt into, each with a model of its own. Default 9. */
  nPartitions?: number;
  /** A model learns from its `'part'`, as in the paper (the default), or from the `'rest'`, which removes far fewer rows. */
  fitOn?: 'part' | 'rest';
  /** A row goes if a `'majority'` of the models get it wrong (the default), or only by `'consensus'`. */
  voting?: 'majority' | 'consensus';
  /** A round is quiet if it removes less than this share of the input. Default 0.01. */
  tol?: number;
  /** How many quiet rounds in a row end the filter. Default 3. */
  quietRounds?: number;
  /** The model. If unset, a decision tree by entropy, with at least two rows a leaf. */
  estimator?: Classifier | null;
}

export const filterOptions: OptionSpecs = {
  nPartitions: integerOption(9, 'How many parts the rows are dealt into, each with a model of its own', 2),
  fitOn: choiceOption('part', 'Whether a model learns from its part, or from all the other parts', ['part', 'rest']),
  voting: choiceOption('majority', 'How many of the models must get a row wrong', ['majority', 'consensus']),
  tol: numberOption(0.01, 'A round is quiet if it removes less than this share of the input', { above: 0, max: 1 }),
  quietRounds: integerOption(3, 'How many quiet rounds in a row end the filter'),
  estimator: modelOption('The model; a decision tree if unset', 'a model', 'predict'),
};

/** A model of fewer rows than this says nothing about noise. */
const SMALLEST_PART = 5;

/**
 * The iterative-partitioning filter (Khoshgoftaar and Rebours, 2007): fits a model to each of several parts of the rows,
 * and removes the rows that the models get wrong, until few go.
 *
 * @example
 * new IterativePartitioningFilter({ voting: 'consensus', randomState: 42 }).fitResample(X, y);
 */
export class IterativePartitioningFilter extends CleaningSampler<
  IterativePartitioningFilterOptions,
  EditingRoundsDetails
> {
  static override readonly className: string = 'IterativePartitioningFilter';
  static override readonly optionSpecs: OptionSpecs = {
    ...without(CleaningSampler.optionSpecs, 'metric', 'scale'),
    randomState: randomStateOption,
    ...filterOptions,
  };

  protected clean(context: CleanContext<EditingRoundsDetails>): Int32Array {
    const { classRows, cleaned, codes, random } = context;
    const { nPartitions, voting, tol, quietRounds } = this.options;
    const X = modelInput(context);
    const removed = new Uint8Array(codes.length);
    let rounds = 0;
    for (let quiet = 0; quiet < quietRounds; rounds++) {
      const left = classRows.map((members) => select(members, (row) => removed[row] === 0));
      const count = Math.min(nPartitions, Math.floor(concat(left).length / SMALLEST_PART));
      const judged = concat(cleaned.map((code) => left[code]));
      if (count < 2 || judged.length === 0) break;
      const errors = this.countErrors(context, X, stratifiedParts(left, count, random), judged);
      const noisy = select(judged, (_, i) => (voting === 'majority' ? errors[i] > count / 2 : errors[i] === count));
      for (const row of noisy) removed[row] = 1;
      quiet = noisy.length < tol * codes.length ? quiet + 1 : 0;
    }
    if (codes.length < 2 * SMALLEST_PART) {
      context.warn('TOO_FEW_ROWS', `${codes.length} rows are too few to deal into parts, so none was filtered out.`);
    }
    for (const code of cleaned) {
      context.report(code, { edited: Array.from(select(classRows[code], (row) => removed[row] === 1)), rounds });
    }
    return select(range(codes.length), (row) => removed[row] === 0);
  }

  /** For each judged row, how many of the parts' models get it wrong. */
  private countErrors(
    context: CleanContext<EditingRoundsDetails>,
    X: NumericMatrix,
    parts: Int32Array[],
    judged: Int32Array,
  ): Int32Array {
    const { classes, codes, random } = context;
    const model: Classifier =
      this.options.estimator ?? new DecisionTreeClassifier({ criterion: 'entropy', minSamplesLeaf: 2 });
    const asked = takeRows(X, judged);
    const errors = new Int32Array(judged.length);
    for (const own of parts) {
      const part = this.options.fitOn === 'part' ? own : concat(parts.filter((other) => other !== own));
      const labels = Array.from(part, (row) => classes[codes[row]]);
      const predicted = labels.some((label) => label !== labels[0])
        ? copyModel(model, random, this.options.threads).fit(takeRows(X, part), labels).predict(asked)
        : undefined;
      judged.forEach((row, i) => (errors[i] += Number((predicted?.[i] ?? labels[0]) !== classes[codes[row]])));
    }
    return errors;
  }
}
