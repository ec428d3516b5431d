import { integerOption, type OptionSpecs } from '../core/options.js';
import { type CleanContext, CleaningSampler } from './cleaning-sampler.js';
import { type EditedNearestNeighboursOptions, editingOptions } from './edited-nearest-neighbours.js';
import { type EditingRoundsDetails, editInRounds } from './editing-rounds.js';

/** The options of `RepeatedEditedNearestNeighbours`. */
export interface RepeatedEditedNearestNeighboursOptions extends EditedNearestNeighboursOptions {
  /** The most rounds. Default 100. */
  maxIter?: number;
}

/**
 * Repeated edited nearest neighbours (Tomek, 1976): edits until no row goes, or until a class falls below the size of
 * the minority class. The output is grouped by class.
 *
 * @example
 * new RepeatedEditedNearestNeighbours({ maxIter: 10 }).fitResample(X, y);
 */
export class RepeatedEditedNearestNeighbours extends CleaningSampler<
  RepeatedEditedNearestNeighboursOptions,
  EditingRoundsDetails
> {
  static override readonly className: string = 'RepeatedEditedNearestNeighbours';
  static override readonly optionSpecs: OptionSpecs = {
    ...CleaningSampler.optionSpecs,
    ...editingOptions,
    maxIter: integerOption(100, 'The most rounds'),
  };

  protected clean(context: CleanContext<EditingRoundsDetails>): Int32Array {
    const { maxIter, nNeighbors } = this.options;
    return editInRounds(context, this.options, {
      rounds: maxIter,
      neighborsIn: () => nNeighbors,
      endsWhenSettled: true,
      allowMinority: false,
    });
  }
}
