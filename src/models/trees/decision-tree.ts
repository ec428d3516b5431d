import type { OptionSpecs } from '../../core/options.js';
import { resolveSeed } from '../../core/random.js';
import { depthOf, type Grove } from '../../inference/trees.js';
import { Model } from '../model.js';
import type { Training } from '../training.js';
import { rankColumns } from './columns.js';
import { Grower } from './grower.js';
import { criterionOption, growthOptions, resolveLimits } from './options.js';
import { withTreeMemory } from './tree-memory.js';
import { type DecisionTreeOptions, TreeModel } from './tree-model.js';
import { TreeRandom } from './tree-random.js';

/** One classification tree (CART). Each split is the best there is; the seed decides between columns that tie. */
export class DecisionTreeClassifier extends TreeModel<DecisionTreeOptions> {
  static override readonly className: string = 'DecisionTreeClassifier';
  static override readonly optionSpecs: OptionSpecs = {
    criterion: criterionOption(),
    ...growthOptions(),
    ...Model.optionSpecs,
  };

  /** The number of splits on the longest path from the root. */
  get depth(): number {
    return depthOf(this.learned.trees[0]);
  }

  /** The number of leaves. */
  get leafCount(): number {
    return (this.learned.trees[0].columns.length + 1) / 2;
  }

  protected get treeCount(): number {
    return 1;
  }

  protected learn({ features, labels, weights }: Training): Grove {
    const { options } = this;
    const classCount = labels.classes.length;
    const columns = rankColumns(features, options.threads);
    const tree = withTreeMemory(
      { columns, limits: resolveLimits(options, features), classCount, slots: 1 },
      (memory) => {
        const grower = new Grower(memory, labels.codes, classCount);
        grower.sample.load(weights);
        return grower.grow(new TreeRandom(resolveSeed(options.randomState), 0));
      },
    );
    return { trees: [tree], cols: features.cols, classCount };
  }
}
