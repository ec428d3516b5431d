// AdaBoost for any number of classes (SAMME: Zhu, Zou, Rosset and Hastie, 2009).
import type { Classifier } from '../core/contracts.js';
import { integerOption, numberOption, type OptionSpecs } from '../core/options.js';
import { resolveSeed } from '../core/random.js';
import type { NumericMatrix } from '../core/types.js';
import { predictCodes, type Sequence, sammeRules } from '../inference/ensembles.js';
import type { PredictionRules } from '../inference/fitted-model.js';
import { submatrix } from '../inference/submatrix.js';
import { Model } from '../models/model.js';
import type { Training } from '../models/training.js';
import { DecisionTreeClassifier } from '../models/trees/decision-tree.js';
import { TreeRandom } from '../models/trees/tree-random.js';
import type { EnsembleOptions } from './committee.js';
import { fitMember, type MemberRows } from './member-rows.js';
import { estimatorOption, storeMember } from './members.js';

/** The options of AdaBoost. By default it has up to 50 members, each a tree of one split. They must take weights. */
export interface AdaBoostOptions extends EnsembleOptions {
  /** Scales each member's say, and with it the change in the rows' weights. Default: 1. */
  learningRate?: number;
}

/** Scales the weights to add up to 1, and keeps them from vanishing. */
function normalize(weights: Float64Array, original: Float64Array): void {
  const total = weights.reduce((sum, weight) => sum + weight);
  for (let row = 0; row < weights.length; row++) {
    if (original[row] > 0) weights[row] = Math.max(Number.EPSILON, weights[row] / total);
  }
}

/** The base of the ensembles in which each member attends to the rows that those before it got wrong. */
export abstract class Samme<Options extends AdaBoostOptions> extends Model<Options, Sequence> {
  static override readonly optionSpecs: OptionSpecs = {
    estimator: estimatorOption('a tree of one split'),
    nEstimators: integerOption(50, 'The most members'),
    learningRate: numberOption(1, "Scales each member's say", { above: 0, max: 1e6 }),
    ...Model.optionSpecs,
  };

  /** A function that gives one round's rows, for the weights of that round. */
  protected abstract rowSource(training: Training): (weights: Float64Array, random: TreeRandom) => MemberRows;

  /** The fitted members. Boosting stops early at one that is perfect, or no better than chance. */
  get estimators(): Classifier[] {
    return [...this.learned.members];
  }

  /** The weight of each member's vote. */
  get estimatorWeights(): number[] {
    return [...this.learned.says];
  }

  /** With two classes one score a row, positive for `classes[1]`; with more, a score for each class. */
  decisionFunction(X: NumericMatrix): number[] | number[][] {
    return this.predictor.decisionFunction!(X);
  }

  /** For each row, a probability for each of `classes`. They rank rows well, but stay near even odds. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn(training: Training): Sequence {
    const { nEstimators, learningRate, randomState, threads } = this.options as Required<AdaBoostOptions>;
    const { template, warnings } = this;
    const { codes, classes } = training.labels;
    const X = submatrix(training.features);
    const rowsFor = this.rowSource(training);
    const weights = training.weights.slice();
    const seed = resolveSeed(randomState);
    const sequence: Sequence = { members: [], says: [] };
    for (let round = 0; round < nEstimators; round++) {
      normalize(weights, training.weights);
      const random = new TreeRandom(seed, round);
      const context = { random, threads, warnings, remaining: nEstimators - round };
      const member = fitMember(template, rowsFor(weights, random), context);
      const predicted = predictCodes(member, X, classes);
      let error = 0;
      for (let row = 0; row < codes.length; row++) if (predicted[row] !== codes[row]) error += weights[row];
      const isUseless = error >= 1 - 1 / classes.length;
      if (isUseless && sequence.members.length > 0) break;
      // An unlucky first draw is tried again, where imbalanced-learn gives up.
      if (isUseless && round < nEstimators - 1) continue;
      if (isUseless) this.warnUseless();
      const isLast = isUseless || error === 0;
      const say = isLast ? 1 : learningRate * Math.log(((1 - error) / error) * (classes.length - 1));
      sequence.members.push(member);
      sequence.says.push(Math.max(say, Number.MIN_VALUE));
      if (isLast) break;
      // Shrinking the rows that were right cannot overflow, as growing the others could.
      const shrink = Math.exp(-say);
      for (let row = 0; row < codes.length; row++) if (predicted[row] === codes[row]) weights[row] *= shrink;
    }
    return sequence;
  }

  protected store({ members, says }: Sequence): object {
    return { members: members.map(storeMember), says: [...says] };
  }

  protected get rules(): PredictionRules<Sequence> {
    return sammeRules(() => this.template);
  }

  private get template(): Classifier {
    return this.options.estimator ?? new DecisionTreeClassifier({ maxDepth: 1 });
  }

  private warnUseless(): void {
    const message = `${this.className}: no member is better than chance, so nothing was boosted. Give a stronger estimator, such as a deeper tree.`;
    this.warnings.push({ code: 'WEAK_ESTIMATOR', message });
  }
}
