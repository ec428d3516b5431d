import { reportFit } from '../../core/fit-progress.js';
import { integerOption, numberOption, type OptionSpecs } from '../../core/options.js';
import { resolveSeed } from '../../core/random.js';
import type { NumericMatrix } from '../../core/types.js';
import type { PredictionRules, Shape } from '../../inference/fitted-model.js';
import { type BoostedTrees, boostingRules, importances, storeTree } from '../../inference/trees.js';
import { Model, type ModelOptions } from '../model.js';
import type { Training } from '../training.js';
import { Booster } from './booster.js';
import { rankColumns } from './columns.js';
import { type GrowthOptions, growthOptions, resolveLimits } from './options.js';
import { withTreeMemory } from './tree-memory.js';
import { TreeRandom } from './tree-random.js';

/** The options of gradient boosting. Its trees have a `maxDepth` of 3 by default. */
export interface GradientBoostingOptions extends GrowthOptions, ModelOptions {
  /** The number of rounds. Each adds one tree, or one a class when there are more than two. Default: 100. */
  nEstimators?: number;
  /** The share of each tree's step that is taken. Default: 0.1. */
  learningRate?: number;
  /** The share of the rows that each round learns from. Default: 1. */
  subsample?: number;
}

/** Gradient boosting of regression trees on the log loss (Friedman, 2001), with one Newton step in each leaf. */
export class GradientBoostingClassifier extends Model<GradientBoostingOptions, BoostedTrees & Shape> {
  static override readonly className: string = 'GradientBoostingClassifier';
  static override readonly optionSpecs: OptionSpecs = {
    nEstimators: integerOption(100, 'The number of rounds'),
    learningRate: numberOption(0.1, "The share of each tree's step that is taken", { min: 0, max: 1e6 }),
    subsample: numberOption(1, 'The share of the rows that each round learns from', { above: 0, max: 1 }),
    ...growthOptions({ maxDepth: 3 }),
    ...Model.optionSpecs,
  };

  /** Each column's share of the fall in squared error. They add up to 1, or are all 0 if there is no split. */
  get featureImportances(): number[] {
    return importances(this.learned.trees, this.learned.cols, false);
  }

  /** With two classes the log-odds of `classes[1]`; with more, a score for each class. */
  decisionFunction(X: NumericMatrix): number[] | number[][] {
    return this.predictor.decisionFunction!(X);
  }

  /** For each row, a probability for each of `classes`. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn(training: Training): BoostedTrees & Shape {
    const { options } = this;
    const { features, labels } = training;
    const columns = rankColumns(features, options.threads);
    const seed = resolveSeed(options.randomState);
    return withTreeMemory({ columns, limits: resolveLimits(options, features), classCount: 2, slots: 1 }, (memory) => {
      const booster = new Booster(training, memory);
      for (let round = 0; round < options.nEstimators; round++) {
        reportFit(round / options.nEstimators);
        booster.addRound(options, new TreeRandom(seed, round));
      }
      return { base: booster.base, trees: booster.trees, cols: features.cols, classCount: labels.classes.length };
    });
  }

  protected store({ base, trees }: BoostedTrees): object {
    return { base: [...base], trees: trees.map(storeTree) };
  }

  protected get rules(): PredictionRules<BoostedTrees & Shape> {
    return boostingRules(this.options.nEstimators);
  }
}
