import type { NumericMatrix } from '../../core/types.js';
import type { PredictionRules } from '../../inference/fitted-model.js';
import { forestRules, type Grove, importances, storeTree } from '../../inference/trees.js';
import { Model, type ModelOptions } from '../model.js';
import type { GrowthOptions } from './options.js';
import type { Criterion } from './split-search.js';

/** The options of a classification tree. */
export interface DecisionTreeOptions extends GrowthOptions, ModelOptions {
  /** How the mix of classes in a node is measured. `'log_loss'` is `'entropy'`. Default: `'gini'`. */
  criterion?: Criterion;
}

/** The base of the models whose probabilities are the mean class shares in the leaves of their trees. */
export abstract class TreeModel<Options extends object> extends Model<Options, Grove> {
  protected abstract get treeCount(): number;

  /** Each column's share of the fall in impurity. They add up to 1, or are all 0 if there is no split. */
  get featureImportances(): number[] {
    return importances(this.learned.trees, this.learned.cols, true);
  }

  /** For each row, a probability for each of `classes`. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected store({ trees }: Grove): object {
    return { trees: trees.map(storeTree) };
  }

  protected get rules(): PredictionRules<Grove> {
    return forestRules(this.treeCount);
  }
}
