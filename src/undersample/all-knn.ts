import { booleanOption, type OptionSpecs } from '../core/options.js';
import { type CleanContext, CleaningSampler } from './cleaning-sampler.js';
import { type EditedNearestNeighboursOptions, editingOptions } from './edited-nearest-neighbours.js';
import { type EditingRoundsDetails, editInRounds } from './editing-rounds.js';

/** The options of `AllKNN`. */
export interface AllKNNOptions extends EditedNearestNeighboursOptions {
  /** Whether to go on after a class has fallen below the size of the minority class. Default false. */
  allowMinority?: boolean;
}

/**
 * All k-NN (Tomek, 1976): edits with 1 neighbor, then 2, and so on up to `nNeighbors`. The output is grouped by class.
 *
 * @example
 * new AllKNN({ nNeighbors: 5 }).fitResample(X, y);
 */
export class AllKNN extends CleaningSampler<AllKNNOptions, EditingRoundsDetails> {
  static override readonly className: string = 'AllKNN';
  static override readonly optionSpecs: OptionSpecs = {
    ...CleaningSampler.optionSpecs,
    ...editingOptions,
    allowMinority: booleanOption(false, 'Whether to go on after a class has fallen below the size of the smallest'),
  };

  protected clean(context: CleanContext<EditingRoundsDetails>): Int32Array {
    const { nNeighbors, allowMinority } = this.options;
    return editInRounds(context, this.options, {
      rounds: Math.min(nNeighbors, context.index.size),
      neighborsIn: (round) => round + 1,
      endsWhenSettled: false,
      allowMinority,
    });
  }
}
