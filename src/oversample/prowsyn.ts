import { select } from '../core/arrays.js';
import { integerOption, numberOption, type OptionSpecs } from '../core/options.js';
import { type GrowContext, OverSampler, type OverSamplerOptions } from './over-sampler.js';
import { growWithinGroups, otherClassRows } from './weighted-growth.js';

/** The options of `ProWSyn`. */
export interface ProWSynOptions extends OverSamplerOptions {
  /** How many rows of the class each row of another class puts in a level. Default 5. */
  kNeighbors?: number;
  /** The number of levels. Default 5. */
  levels?: number;
  /** How fast a row's weight falls with its level: it is exp(-theta * (level - 1)). Default 1. */
  theta?: number;
}

/** What `ProWSyn` reports for a class. */
export interface ProWSynDetails {
  /** For each row of the class, in input order, its level; 1 is nearest to the other classes. */
  levels: number[];
}

/**
 * ProWSyn (Barua, Islam and Murase, 2013): peels a class into levels, from the border inward. Rows of the outer levels
 * seed the most, each toward any other row of its level.
 *
 * @example
 * new ProWSyn({ levels: 5, randomState: 42 }).fitResample(X, y);
 */
export class ProWSyn extends OverSampler<ProWSynOptions, ProWSynDetails> {
  static override readonly className: string = 'ProWSyn';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    kNeighbors: integerOption(5, 'How many rows of the class each row of another class puts in a level'),
    levels: integerOption(5, 'The number of levels'),
    theta: numberOption(1, "How fast a row's weight falls with its level", { min: 0 }),
  };

  protected grow(context: GrowContext): ProWSynDetails {
    const { index, members } = context;
    const { kNeighbors, levels, theta } = this.options;
    const others = otherClassRows(context);
    const levelOf = new Int32Array(index.size);
    let [left, level] = [members, 1];
    for (; level < levels && left.length > 0 && others.length > 0; level++) {
      for (const row of index.nearest(others, kNeighbors, { among: left }).rows) levelOf[row] = level;
      left = select(left, (row) => levelOf[row] === 0);
    }
    const found = members.map((row) => levelOf[row] || level);
    const weights = Float64Array.from(found, (each) => Math.exp(-theta * (each - 1)));
    growWithinGroups(context, found, weights);
    return { levels: Array.from(found) };
  }
}
