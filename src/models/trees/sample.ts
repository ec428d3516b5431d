/** Where a sample keeps its lists. */
export type SampleArrays = Pick<Sample, 'rows' | 'masses'>;

/** The total weight is scaled to about 2^50. A row below this is too light to be sure of changing a gain. */
const TINY_WEIGHT = 2 ** 27;

/**
 * The rows that one tree learns from. Weights are scaled by a power of two and rounded to whole numbers, so their sums
 * are exact in any order, and a child's totals are its parent's minus its sibling's.
 *
 * With two classes a row's weight is split into two masses, one of them 0. A regression row splits it by where its
 * target lies between the extremes; the Gini gain of those masses is proportional to the fall in squared error.
 */
export class Sample {
  /** The rows with any weight. Splitting reorders them, so that each node's rows lie together. */
  readonly rows: Int32Array;
  count = 0;
  /** With two classes, two masses a row; with more, each row's weight. */
  readonly masses: Float64Array;
  readonly codes: Int32Array;
  readonly classCount: number;
  /** The squared error that one unit of Gini impurity stands for; 0 when the rows have classes. */
  errorScale = 0;
  /** Whether some row weighs next to nothing beside the others. */
  hasTinyWeights = false;

  constructor(codes: Int32Array, classCount: number, arrays: SampleArrays | null) {
    this.codes = codes;
    this.classCount = classCount;
    this.rows = arrays?.rows ?? new Int32Array(codes.length);
    this.masses = arrays?.masses ?? new Float64Array(classCount === 2 ? 2 * codes.length : codes.length);
  }

  /** Takes the rows whose weight is above 0. With `targets`, the tree is to fit those in place of the classes. */
  load(weights: Float64Array, targets?: Float64Array): void {
    const { rows, masses, codes, classCount } = this;
    let count = 0;
    let total = 0;
    for (let row = 0; row < weights.length; row++) {
      rows[count] = row;
      count += +(weights[row] > 0);
      total += weights[row];
    }
    this.count = count;
    // In two steps, since one factor would overflow for the tiniest totals.
    const exponent = 50 - Math.ceil(Math.log2(total));
    const firstScale = 2 ** (exponent >> 1);
    const secondScale = 2 ** (exponent - (exponent >> 1));
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; targets && i < count; i++) {
      low = Math.min(low, targets[rows[i]]);
      high = Math.max(high, targets[rows[i]]);
    }
    const span = high > low ? high - low : 1;
    this.errorScale = targets ? Math.max(Number.MIN_VALUE, (span * span) / 2) : 0;
    this.hasTinyWeights = false;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const weight = Math.ceil(weights[row] * firstScale * secondScale) || 1;
      if (weight < TINY_WEIGHT) this.hasTinyWeights = true;
      if (classCount === 2) {
        const second = targets ? Math.floor(weight * ((targets[row] - low) / span)) : weight * codes[row];
        masses[2 * row] = weight - second;
        masses[2 * row + 1] = second;
      } else masses[row] = weight;
    }
  }

  /** Writes the class totals of part of a list of rows to `totals`, from position `at`. */
  addUp(rows: Int32Array, from: number, to: number, totals: Float64Array, at: number): void {
    const { masses, codes, classCount } = this;
    if (classCount > 2) {
      totals.fill(0, at, at + classCount);
      for (let i = from; i < to; i++) totals[at + codes[rows[i]]] += masses[rows[i]];
      return;
    }
    let first = 0;
    let second = 0;
    for (let i = from; i < to; i++) {
      first += masses[2 * rows[i]];
      second += masses[2 * rows[i] + 1];
    }
    totals[at] = first;
    totals[at + 1] = second;
  }
}
