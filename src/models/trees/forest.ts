import { SmotekitError } from '../../core/errors.js';
import { booleanOption, integerOption, type OptionSpecs } from '../../core/options.js';
import { resolveSeed } from '../../core/random.js';
import type { Grove } from '../../inference/trees.js';
import { Model } from '../model.js';
import { classTotals, type ClassWeight, classWeightOption, type Training } from '../training.js';
import type { Bagging, Undersampling } from './bag.js';
import { rankColumns } from './columns.js';
import { growForest } from './grow-forest.js';
import { countOrShareOption, criterionOption, drawCount, growthOptions, orOneOf, resolveLimits } from './options.js';
import { forestOutOfBag, type OutOfBag } from './out-of-bag.js';
import { type DecisionTreeOptions, TreeModel } from './tree-model.js';

/** The options of a random forest. */
export interface RandomForestOptions extends Omit<DecisionTreeOptions, 'classWeight'> {
  /** The number of trees. Default: 100. */
  nEstimators?: number;
  /** Whether each tree learns from rows drawn with replacement. Weights are then the chances of being drawn. */
  bootstrap?: boolean;
  /** The size of each bootstrap: a count, or up to 1 a share of the total weight. Default: the number of rows. */
  maxSamples?: number | null;
  /** Whether `fit` fills in `outOfBag`. */
  oobScore?: boolean;
  /** How much each class weighs. `'balanced_subsample'` evens the classes out within each tree's own rows. */
  classWeight?: ClassWeight | 'balanced_subsample' | null;
}

/** The base of the forests. They differ in the rows that each tree draws from. */
export abstract class Forest<Options extends RandomForestOptions> extends TreeModel<Options> {
  static override readonly optionSpecs: OptionSpecs = {
    nEstimators: integerOption(100, 'The number of trees'),
    criterion: criterionOption(),
    ...growthOptions({ maxFeatures: 'sqrt' }),
    bootstrap: booleanOption(true, 'Whether each tree learns from rows drawn with replacement'),
    maxSamples: countOrShareOption(null, 'The size of each bootstrap; the number of rows if unset'),
    oobScore: booleanOption(false, 'Whether to score each row by the trees that did not draw it'),
    ...Model.optionSpecs,
    classWeight: orOneOf(classWeightOption, 'balanced_subsample'),
  };

  /** With `oobScore`, how the last `fit` did on rows that trees did not draw. It is not stored with the model. */
  outOfBag: OutOfBag | null = null;

  protected abstract undersampling(training: Training): Undersampling | null;

  protected get treeCount(): number {
    return this.settings.nEstimators;
  }

  protected override get classWeight(): ClassWeight | null {
    const { classWeight } = this.settings;
    return classWeight === 'balanced_subsample' ? null : classWeight;
  }

  protected learn(training: Training): Grove {
    const { settings } = this;
    const { features } = training;
    this.outOfBag = null;
    const bagging = this.bagging(training);
    const plan = {
      bagging,
      columns: rankColumns(features, settings.threads),
      limits: resolveLimits(settings, { rows: poolSize(bagging), cols: features.cols }),
      seed: resolveSeed(settings.randomState),
    };
    const trees = growForest(plan, settings.nEstimators, settings.threads);
    if (settings.oobScore) this.outOfBag = forestOutOfBag(plan, trees, features);
    return { trees, cols: features.cols, classCount: bagging.classCount };
  }

  private get settings(): Required<RandomForestOptions> {
    return this.options as Required<RandomForestOptions>;
  }

  private bagging(training: Training): Bagging {
    const { bootstrap, maxSamples, oobScore, classWeight } = this.settings;
    const { labels, weights, sampleWeight } = training;
    const bagging: Bagging = {
      codes: labels.codes,
      classCount: labels.classes.length,
      weights: sampleWeight || this.classWeight ? weights : null,
      undersampling: this.undersampling(training),
      draws: 0,
      balances: classWeight === 'balanced_subsample',
    };
    if (!bootstrap) {
      const needy = maxSamples !== null ? 'maxSamples' : oobScore && !bagging.undersampling ? 'oobScore' : null;
      if (!needy) return bagging;
      throw new SmotekitError('INVALID_OPTION', `${this.className}: ${needy} needs bootstrap to be true.`);
    }
    const totalWeight = classTotals(labels, weights).reduce((sum, total) => sum + total);
    const draws = maxSamples === null ? weights.length : drawCount(this.className, maxSamples, totalWeight);
    return { ...bagging, draws: bagging.undersampling ? Math.min(draws, poolSize(bagging)) : draws };
  }
}

/** The rows that a tree has before any bootstrap. */
function poolSize({ codes, undersampling }: Bagging): number {
  if (!undersampling) return codes.length;
  return undersampling.members.reduce((sum, rows, code) => sum + (undersampling.quotas[code] ?? rows.length), 0);
}
