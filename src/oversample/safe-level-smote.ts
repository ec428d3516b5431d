import { select } from '../core/arrays.js';
import { integerOption, type OptionSpecs } from '../core/options.js';
import { classNeighbors, fallBackToSmote, kNeighborsOption, segmentWriter, spreadEvenly } from './interpolate.js';
import { type GrowContext, OverSampler } from './over-sampler.js';
import type { SMOTEOptions } from './smote.js';

/** The options of `SafeLevelSMOTE`. */
export interface SafeLevelSMOTEOptions extends SMOTEOptions {
  /** How many nearest rows decide a row's safe level. Default 5. */
  cNeighbors?: number;
}

/** What `SafeLevelSMOTE` reports for a class. */
export interface SafeLevelSMOTEDetails {
  /** The rows of level 0, which seed nothing. */
  outcasts: number[];
  /** For each row of the class, in input order, how many of its nearest rows are of its class. */
  levels: number[];
}

/** Places a new row nearer to the safer end, given both levels and a uniform draw. */
function safeGap(own: number, neighbor: number, draw: number): number {
  return own >= neighbor ? (draw * neighbor) / own : 1 - (draw * own) / neighbor;
}

/**
 * Safe-Level-SMOTE (Bunkhumpornpat, Sinapiromsaran and Lursinsap, 2009): new rows lean toward whichever end has more of
 * its own class around it.
 *
 * @example
 * new SafeLevelSMOTE({ cNeighbors: 5, randomState: 42 }).fitResample(X, y);
 */
export class SafeLevelSMOTE extends OverSampler<SafeLevelSMOTEOptions, SafeLevelSMOTEDetails> {
  static override readonly className: string = 'SafeLevelSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    kNeighbors: kNeighborsOption,
    cNeighbors: integerOption(5, "How many nearest rows decide a row's safe level"),
  };

  protected grow(context: GrowContext): SafeLevelSMOTEDetails {
    const { index, members, random } = context;
    const { kNeighbors } = this.options;
    const c = Math.min(this.options.cNeighbors, index.size - 1);
    const levels = Array.from(index.countOtherClass(members, c), (others) => c - others);
    const sources = select(members, (_, i) => levels[i] > 0);
    if (sources.length === 0) {
      fallBackToSmote(context, `no row has another of its class among its ${c} nearest`, kNeighbors);
    } else {
      const levelOf = new Map(levels.map((level, i) => [members[i], level]));
      const neighbors = classNeighbors(context, sources, kNeighbors);
      const add = segmentWriter(context, sources, neighbors);
      spreadEvenly(context, sources.length).forEach((share, source) => {
        for (let n = 0; n < share; n++) {
          const pick = source * neighbors.k + random.below(neighbors.k);
          add(pick, safeGap(levelOf.get(sources[source])!, levelOf.get(neighbors.rows[pick])!, random.uniform()));
        }
      });
    }
    return { outcasts: Array.from(select(members, (_, i) => levels[i] === 0)), levels };
  }
}
