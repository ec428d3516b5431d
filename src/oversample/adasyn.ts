import { counted, show } from '../core/errors.js';
import { integerOption, type OptionSpecs } from '../core/options.js';
import { classNeighbors, segmentWriter, spreadEvenly } from './interpolate.js';
import { type GrowContext, OverSampler, type OverSamplerOptions } from './over-sampler.js';

/** The options of `ADASYN`. */
export interface ADASYNOptions extends OverSamplerOptions {
  /** How many nearest rows measure a row's difficulty, and how many it may go toward. Default 5. */
  nNeighbors?: number;
}

/** What `ADASYN` reports for a class. */
export interface ADASYNDetails {
  /** The number of new rows made from each row of the class, in input order. */
  generated: number[];
}

/** Adds in NumPy's order, because the last bit of the total decides how a share of exactly one half rounds. */
function pairwiseSum(values: Float64Array): number {
  const { length } = values;
  if (length > 128) {
    const half = (length >> 1) & ~7;
    return pairwiseSum(values.subarray(0, half)) + pairwiseSum(values.subarray(half));
  }
  const whole = length & ~7;
  const lanes = new Float64Array(8);
  for (let i = 0; i < whole; i++) lanes[i & 7] += values[i];
  let sum = lanes[0] + lanes[1] + (lanes[2] + lanes[3]) + (lanes[4] + lanes[5] + (lanes[6] + lanes[7]));
  for (let i = whole; i < length; i++) sum += values[i];
  return sum;
}

function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? rounded - (rounded % 2) : rounded;
}

/**
 * ADASYN (He, Bai, Garcia and Li, 2008): the more of a row's neighbors are of another class, the more new rows it seeds.
 * Each row's share is rounded, so the total may miss the target a little.
 *
 * @example
 * new ADASYN({ nNeighbors: 5, randomState: 42 }).fitResample(X, y);
 */
export class ADASYN extends OverSampler<ADASYNOptions, ADASYNDetails> {
  static override readonly className: string = 'ADASYN';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    nNeighbors: integerOption(5, "How many nearest rows measure a row's difficulty, and how many it may go toward"),
  };

  protected grow(context: GrowContext): ADASYNDetails {
    const { members, random } = context;
    const shares = this.shares(context);
    const neighbors = classNeighbors(context, members, this.options.nNeighbors);
    const picks = new Int32Array(shares.reduce((sum, share) => sum + share));
    for (let source = 0, i = 0; source < shares.length; source++) {
      for (let n = 0; n < shares[source]; n++) picks[i++] = source * neighbors.k + random.below(neighbors.k);
    }
    const add = segmentWriter(context, members, neighbors);
    for (let i = 0; i < picks.length; i++) add(picks[i], random.uniform());
    return { generated: Array.from(shares) };
  }

  private shares(context: GrowContext): Int32Array {
    const { index, members, count, label } = context;
    const k = Math.min(this.options.nNeighbors, index.size - 1);
    const difficulty = new Float64Array(index.countOtherClass(members, k)).map((others) => others / k);
    const total = pairwiseSum(difficulty);
    const shares = new Int32Array(difficulty.map((value) => roundHalfToEven((value / total) * count)));
    if (shares.some((share) => share > 0)) return shares;
    const reason = total === 0 ? 'no row has a neighbor of another class' : "every row's share rounds to 0";
    context.warn(
      'EVEN_SPREAD',
      `In class ${show(label)}, ${reason}, so the class gets ${counted(count, 'new row')} spread evenly.`,
    );
    return spreadEvenly(context, members.length);
  }
}
