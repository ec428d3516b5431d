import type { Classifier } from '../core/contracts.js';
import { integerOption, type OptionSpecs } from '../core/options.js';
import { resolveSeed } from '../core/random.js';
import type { Seat } from '../inference/ensembles.js';
import { Model } from '../models/model.js';
import type { Training } from '../models/training.js';
import { TreeRandom } from '../models/trees/tree-random.js';
import { AdaBoostClassifier } from './ada-boost.js';
import { Committee, type EnsembleOptions } from './committee.js';
import { drawUndersample, fitMember, givenWeights, memberRows } from './member-rows.js';
import { estimatorOption } from './members.js';
import { planUndersampling, undersamplingOptions, type UndersamplingOptions } from './undersampling.js';

/** The options of EasyEnsemble. By default it has 10 members, each an `AdaBoostClassifier`. */
export interface EasyEnsembleOptions extends EnsembleOptions, UndersamplingOptions {}

/** EasyEnsemble (Liu, Wu and Zhou, 2009): the mean of boosted models, each fitted on its own undersample. */
export class EasyEnsembleClassifier extends Committee<EasyEnsembleOptions> {
  static override readonly className: string = 'EasyEnsembleClassifier';
  static override readonly optionSpecs: OptionSpecs = {
    estimator: estimatorOption('AdaBoost'),
    nEstimators: integerOption(10, 'The number of members'),
    ...undersamplingOptions('auto', false),
    ...Model.optionSpecs,
  };

  protected get template(): Classifier {
    return this.options.estimator ?? new AdaBoostClassifier();
  }

  protected learn(training: Training): Seat[] {
    const { options, template, warnings } = this;
    const plan = planUndersampling(options, training, warnings);
    const weights = givenWeights(training);
    const seed = resolveSeed(options.randomState);
    return Array.from({ length: options.nEstimators }, (_, number) => {
      const random = new TreeRandom(seed, number);
      const rows = memberRows(training, drawUndersample(plan, training.features.rows, random), weights);
      const context = { random, threads: options.threads, warnings, remaining: options.nEstimators - number };
      return { member: fitMember(template, rows, context), columns: null };
    });
  }
}
