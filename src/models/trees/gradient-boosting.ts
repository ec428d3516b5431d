import type { Features } from '../../core/features.js';
import { reportFit } from '../../core/fit-progress.js';
import { integerOption, numberOption, type OptionSpecs } from '../../core/options.js';
import { resolveSeed } from '../../core/random.js';
import type { NumericMatrix } from '../../core/types.js';
import { areFinite, Model, type ModelOptions, type Shape, toRows } from '../model.js';
import type { Training } from '../training.js';
import { boostedScores, type BoostedTrees, Booster, toProbabilities } from './booster.js';
import { rankColumns } from './columns.js';
import { type GrowthOptions, growthOptions, resolveLimits } from './options.js';
import { restoreTrees, storeTree } from './stored-tree.js';
import { withTreeMemory } from './tree-memory.js';
import { TreeRandom } from './tree-random.js';
import { importances } from './tree.js';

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
    return this.decisions(X);
  }

  /** For each row, a probability for each of `classes`. */
  predictProba(X: NumericMatrix): number[][] {
    const { classCount } = this.learned;
    return toRows(toProbabilities(this.scores(this.read(X)), classCount), classCount);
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

  protected scores(features: Features): Float64Array {
    return boostedScores(this.learned, features);
  }

  protected store({ base, trees }: BoostedTrees): object {
    return { base: [...base], trees: trees.map(storeTree) };
  }

  protected restore(
    { base, trees: stored }: Record<string, unknown>,
    shape: Shape,
  ): (BoostedTrees & Shape) | undefined {
    const width = shape.classCount === 2 ? 1 : shape.classCount;
    const trees = restoreTrees(stored, width * this.options.nEstimators, shape.cols, 1);
    return trees && areFinite(base, width) ? { base: [...base], trees, ...shape } : undefined;
  }
}
