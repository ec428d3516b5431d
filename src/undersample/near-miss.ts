import { concat, gather, range, select } from '../core/arrays.js';
import { counted, show } from '../core/errors.js';
import { choiceOption, integerOption, type OptionSpecs, without } from '../core/options.js';
import { smallestPositions, valueAtRank } from '../core/smallest.js';
import { distinct } from '../neighbors/row-sets.js';
import { type Distance, Distances, FEW_TARGETS } from '../sampling/distances.js';
import { minorityClass } from './minority-class.js';
import { type Choice, type ShrinkContext, UnderSampler, type UnderSamplerOptions } from './under-sampler.js';

/** The options of `NearMiss`. */
export interface NearMissOptions extends Omit<UnderSamplerOptions, 'randomState'> {
  /**
   * 1 (the default) keeps the rows closest to their nearest rows of the minority class, and 2 those closest to their
   * farthest. 3 shortlists the rows around each row of that class, and keeps the farthest of them.
   */
  version?: 1 | 2 | 3;
  /** How many rows of the minority class a distance is summed over. Default 3. */
  nNeighbors?: number;
  /** How many rows each row of the minority class puts on version 3's shortlist. Default 3. */
  nNeighborsVer3?: number;
}

const PIVOT_TRIALS = 16;
/** One row in this many is measured first, to learn how near a row must be to stay. */
const SAMPLE_STEP = 32;

/** For each row, the sum of its distances to its k nearest minority rows. A minority row is its own nearest. */
function sumToNearest(
  { index, codes }: ShrinkContext,
  distances: Distances,
  rows: Int32Array,
  minorityRows: Int32Array,
  k: number,
): Float64Array {
  const sums = new Float64Array(rows.length);
  const areMinority = codes[rows[0]] === codes[minorityRows[0]];
  if (areMinority && k === 1) return sums;
  const lists = areMinority
    ? index.nearest(rows, k - 1, { among: minorityRows })
    : distances.nearestOthers(rows, k, minorityRows);
  for (let i = 0, at = 0; i < rows.length; i++) for (let n = 0; n < lists.k; n++) sums[i] += lists.distances[at++];
  return sums;
}

/**
 * Narrows the class to rows that include the `count` with the smallest sums. A radius search rules out far rows
 * cheaply, and their nearest minority rows would cost the most to find.
 */
function candidates(
  context: ShrinkContext,
  minorityRows: Int32Array,
  k: number,
  sumsOf: (rows: Int32Array) => Float64Array,
): { rows: Int32Array; sums: Float64Array } {
  const { index, members, count } = context;
  const expected = count / SAMPLE_STEP;
  const rank = Math.ceil(expected + 4 * Math.sqrt(expected) + 4);
  if (minorityRows.length > FEW_TARGETS && members !== minorityRows && 3 * rank * SAMPLE_STEP < members.length) {
    const limit = valueAtRank(sumsOf(select(members, (_, i) => i % SAMPLE_STEP === 0)), rank);
    // A sum is at least k times the distance to the nearest minority row. The margin covers rounding.
    const near = index.countWithin(members, (limit / k) * (1 + 1e-9), { among: minorityRows });
    const rows = select(members, (_, i) => near[i] > 0);
    const sums = sumsOf(rows);
    if (sums.filter((sum) => sum <= limit).length >= count) return { rows, sums };
  }
  return { rows: members, sums: sumsOf(members) };
}

/** Of `count` rows, one that lies near their center, with its distance to each. */
function choosePivot(distance: Distance, count: number): { pivot: number; fromPivot: Float64Array } {
  const trials = Math.min(PIVOT_TRIALS, count);
  const tried = Array.from({ length: trials }, (_, trial) => {
    const pivot = Math.floor((trial * count) / trials);
    const fromPivot = new Float64Array(count).map((__, other) => distance(pivot, other));
    return { pivot, fromPivot, total: fromPivot.reduce((sum, value) => sum + value) };
  });
  return tried.reduce((best, trial) => (trial.total < best.total ? trial : best));
}

/** For each row, the sum of its distances to its k farthest minority rows. */
function sumToFarthest(distances: Distances, rows: Int32Array, minorityRows: Int32Array, k: number): Float64Array {
  const distance = distances.among(concat([minorityRows, rows]));
  const { pivot, fromPivot } = choosePivot(distance, minorityRows.length);
  const outermostFirst = range(minorityRows.length).sort((a, b) => fromPivot[b] - fromPivot[a]);
  const { metric } = distances.fitted;
  const hasTriangleInequality = typeof metric === 'string' && metric !== 'cosine';
  const farthest = new Float64Array(k);
  const sums = new Float64Array(rows.length);
  for (let i = 0, row = minorityRows.length; i < rows.length; i++, row++) {
    for (let n = 0; n < k; n++) farthest[n] = -1;
    const toPivot = hasTriangleInequality ? distance(row, pivot) : Infinity;
    for (let a = 0; a < outermostFirst.length; a++) {
      // No distance exceeds the way through the pivot. The margin covers rounding.
      if ((toPivot + fromPivot[outermostFirst[a]]) * (1 + 1e-9) < farthest[0]) break;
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
 * NearMiss (Mani and Zhang, 2003): keeps the rows that lie closest to the minority class, best first.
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
    const minority = minorityClass(context);
    const minorityRows = classRows[minority];
    const k = Math.min(nNeighbors, minorityRows.length);
    if (k < nNeighbors) {
      context.warn(
        'SMALL_CLASS',
        `Class ${show(classes[minority])} has only ${counted(k, 'row')}, so class ${show(context.label)} is measured against ${k} instead of ${nNeighbors}.`,
      );
    }
    const distances = new Distances(context, this.options);
    const sumsOf = (rows: Int32Array): Float64Array =>
      version === 2
        ? sumToFarthest(distances, rows, minorityRows, k)
        : sumToNearest(context, distances, rows, minorityRows, k);
    const listed = version === 3 ? this.shortlist(context, minorityRows) : members;
    const { rows, sums } =
      version === 1 ? candidates(context, minorityRows, k, sumsOf) : { rows: listed, sums: sumsOf(listed) };
    const scores = version === 3 ? sums.map((sum) => -sum) : sums;
    const best = smallestPositions(scores, count).sort((a, b) => scores[a] - scores[b] || a - b);
    return { rows: gather(rows, best) };
  }

  private shortlist({ index, members, count, label, warn }: ShrinkContext, minorityRows: Int32Array): Int32Array {
    if (members === minorityRows) return members;
    const rows = distinct(index.nearest(minorityRows, this.options.nNeighborsVer3, { among: members }).rows);
    if (rows.length < count) {
      warn(
        'TARGET_MISSED',
        `Class ${show(label)} keeps ${rows.length} rows instead of ${count}, as no more are on its shortlist. Raise nNeighborsVer3.`,
      );
    }
    return rows;
  }
}
