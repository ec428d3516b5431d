import { concat, gather, range, select } from '../core/arrays.js';
import { counted, show } from '../core/errors.js';
import { choiceOption, integerOption, type OptionSpecs, without } from '../core/options.js';
import { smallestPositions, valueAtRank } from '../core/smallest.js';
import { distinct } from '../neighbors/row-sets.js';
import { smallestClass } from '../sampling/context.js';
import { type Distance, Distances, FEW_TARGETS } from '../sampling/distances.js';
import { type Choice, type ShrinkContext, UnderSampler, type UnderSamplerOptions } from './under-sampler.js';

/** The options of `NearMiss`. */
export interface NearMissOptions extends Omit<UnderSamplerOptions, 'randomState'> {
  /**
   * 1 (the default) keeps the rows closest to their nearest rows of the smallest class, and 2 those closest to their
   * farthest. 3 shortlists the rows around each row of that class, and keeps the farthest of them.
   */
  version?: 1 | 2 | 3;
  /** How many rows of the smallest class a distance is summed over. Default 3. */
  nNeighbors?: number;
  /** How many rows each row of the smallest class puts on version 3's shortlist. Default 3. */
  nNeighborsVer3?: number;
}

const PIVOT_TRIALS = 16;
/** One row in this many is measured first, to learn how near a row must be to stay. */
const SAMPLE_STEP = 32;

/** For each row, the sum of its distances to its k nearest anchors. An anchor is its own nearest. */
function sumToNearest(
  { index, codes }: ShrinkContext,
  measure: Distances,
  rows: Int32Array,
  anchors: Int32Array,
  k: number,
): Float64Array {
  const sums = new Float64Array(rows.length);
  const areAnchors = codes[rows[0]] === codes[anchors[0]];
  if (areAnchors && k === 1) return sums;
  const { k: found, distances } = areAnchors
    ? index.nearest(rows, k - 1, { among: anchors })
    : measure.nearestOthers(rows, k, anchors);
  for (let i = 0, at = 0; i < rows.length; i++) for (let n = 0; n < found; n++) sums[i] += distances[at++];
  return sums;
}

/**
 * Members among which are all `count` with the smallest sums. A search within a radius soon gives up on a far row,
 * whose nearest anchors would cost the most to find.
 */
function contenders(
  context: ShrinkContext,
  anchors: Int32Array,
  k: number,
  sumsOf: (rows: Int32Array) => Float64Array,
): { rows: Int32Array; sums: Float64Array } {
  const { index, members, count } = context;
  const expected = count / SAMPLE_STEP;
  const rank = Math.ceil(expected + 4 * Math.sqrt(expected) + 4);
  if (anchors.length > FEW_TARGETS && members !== anchors && 3 * rank * SAMPLE_STEP < members.length) {
    const limit = valueAtRank(sumsOf(select(members, (_, i) => i % SAMPLE_STEP === 0)), rank);
    // A sum is at least k times the distance to the nearest anchor. The margin covers rounding.
    const near = index.countWithin(members, (limit / k) * (1 + 1e-9), { among: anchors });
    const rows = select(members, (_, i) => near[i] > 0);
    const sums = sumsOf(rows);
    if (sums.filter((sum) => sum <= limit).length >= count) return { rows, sums };
  }
  return { rows: members, sums: sumsOf(members) };
}

/** The distances to each anchor from one that lies near their middle. */
function reachOfPivot(distance: Distance, anchors: number): { pivot: number; reach: Float64Array } {
  const trials = Math.min(PIVOT_TRIALS, anchors);
  const tried = Array.from({ length: trials }, (_, trial) => {
    const pivot = Math.floor((trial * anchors) / trials);
    const reach = new Float64Array(anchors).map((__, anchor) => distance(pivot, anchor));
    return { pivot, reach, total: reach.reduce((sum, value) => sum + value) };
  });
  return tried.reduce((best, trial) => (trial.total < best.total ? trial : best));
}

/** For each row, the sum of its distances to its k farthest anchors. */
function sumToFarthest(measure: Distances, rows: Int32Array, anchors: Int32Array, k: number): Float64Array {
  const distance = measure.distancesAmong(concat([anchors, rows]));
  const { pivot, reach } = reachOfPivot(distance, anchors.length);
  const outermostFirst = range(anchors.length).sort((a, b) => reach[b] - reach[a]);
  const { metric } = measure.measure;
  const obeysTriangles = typeof metric === 'string' && metric !== 'cosine';
  const farthest = new Float64Array(k);
  const sums = new Float64Array(rows.length);
  for (let i = 0, row = anchors.length; i < rows.length; i++, row++) {
    for (let n = 0; n < k; n++) farthest[n] = -1;
    const toPivot = obeysTriangles ? distance(row, pivot) : Infinity;
    for (let a = 0; a < outermostFirst.length; a++) {
      // No anchor is farther than the way through the pivot. The margin covers rounding.
      if ((toPivot + reach[outermostFirst[a]]) * (1 + 1e-9) < farthest[0]) break;
      const value = distance(row, outermostFirst[a]);
      if (value <= farthest[0]) continue;
      let at = 0;
      for (; at + 1 < k && farthest[at + 1] < value; at++) farthest[at] = farthest[at + 1];
      farthest[at] = value;
    }
    for (let n = 0; n < k; n++) sums[i] += farthest[n];
  }
  return sums;
}

/**
 * NearMiss (Mani and Zhang, 2003): keeps the rows that lie closest to the smallest class, best first.
 *
 * @example
 * new NearMiss({ version: 2 }).fitResample(X, y);
 */
export class NearMiss extends UnderSampler<NearMissOptions> {
  static override readonly className: string = 'NearMiss';
  static override readonly optionSpecs: OptionSpecs = {
    ...without(UnderSampler.optionSpecs, 'randomState'),
    version: choiceOption(1, "Which of the paper's three rules to use", [1, 2, 3]),
    nNeighbors: integerOption(3, 'How many rows of the smallest class a distance is summed over'),
    nNeighborsVer3: integerOption(3, "How many rows each row of the smallest class puts on version 3's shortlist"),
  };

  protected choose(context: ShrinkContext): Choice<object> {
    const { members, count, classRows, classes } = context;
    if (count === 0) return { rows: new Int32Array(0) };
    const { version, nNeighbors } = this.options;
    const smallest = smallestClass(context);
    const anchors = classRows[smallest];
    const k = Math.min(nNeighbors, anchors.length);
    if (k < nNeighbors) {
      context.warn(
        'SMALL_CLASS',
        `Class ${show(classes[smallest])} has only ${counted(k, 'row')}, so class ${show(context.label)} is measured against ${k} instead of ${nNeighbors}.`,
      );
    }
    const measure = new Distances(context, this.options);
    const sumsOf = (rows: Int32Array): Float64Array =>
      version === 2 ? sumToFarthest(measure, rows, anchors, k) : sumToNearest(context, measure, rows, anchors, k);
    const listed = version === 3 ? this.shortlist(context, anchors) : members;
    const { rows, sums } =
      version === 1 ? contenders(context, anchors, k, sumsOf) : { rows: listed, sums: sumsOf(listed) };
    const scores = version === 3 ? sums.map((sum) => -sum) : sums;
    return {
      rows: gather(
        rows,
        smallestPositions(scores, count).sort((a, b) => scores[a] - scores[b] || a - b),
      ),
    };
  }

  private shortlist({ index, members, count, label, warn }: ShrinkContext, anchors: Int32Array): Int32Array {
    if (members === anchors) return members;
    const rows = distinct(index.nearest(anchors, this.options.nNeighborsVer3, { among: members }).rows);
    if (rows.length < count) {
      warn(
        'TARGET_MISSED',
        `Class ${show(label)} keeps ${rows.length} rows instead of ${count}, as no more are on its shortlist. Raise nNeighborsVer3.`,
      );
    }
    return rows;
  }
}
