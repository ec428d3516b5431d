import type { Sample } from './sample.js';

/** The measure of impurity. */
export type Criterion = 'gini' | 'entropy' | 'log_loss';

const xLog2x = (mass: number): number => (mass > 0 ? mass * Math.log2(mass) : 0);

/**
 * Whether the cut after row i can be skipped: inside a run of rows of one class with distinct ranks, no cut beats both
 * ends of the run (Fayyad and Irani).
 */
function isWithinRun(i: number, ranks: Int32Array, rows: Int32Array, length: number, codes: Int32Array): boolean {
  const row = rows[i];
  const next = rows[i + 1];
  if ((row | next) < 0 || codes[row] !== codes[next] || i === 0 || i + 2 === length) return false;
  return ranks[i - 1] !== ranks[i] && ranks[i + 1] !== ranks[i + 2];
}

/** Finds the best cut of a node's rows, column by column. It keeps the best so far; the first of equals wins. */
export class SplitSearch {
  /** The node's weight in each class. */
  readonly totals: Float64Array;
  /** For a sparse column, the class totals of the rows that are zero. A row of -1 stands for them in `scan`. */
  readonly zeros: Float64Array;
  zeroCount = 0;
  minLeafRows = 1;
  minLeafWeight = 0;

  /** The best split's fall in impurity, times the node's weight. Below 0 while there is none. */
  gain = -0.5;
  column = -1;
  /** Ranks up to this one go left. */
  cut = 0;

  private readonly sample: Sample;
  private readonly isGini: boolean;
  private readonly left: Float64Array;
  /** The classes that the node has. */
  private readonly present: Int32Array;
  private presentCount = 0;
  private count = 0;
  private weight = 0.5;
  private entropy = 0.5;

  constructor(sample: Sample, criterion: Criterion) {
    this.sample = sample;
    this.isGini = criterion === 'gini';
    this.totals = new Float64Array(sample.classCount);
    this.zeros = new Float64Array(sample.classCount);
    this.left = new Float64Array(sample.classCount);
    this.present = new Int32Array(sample.classCount);
  }

  /** Starts the search for a node of `count` rows, whose totals start at `at`. Says whether it has several classes. */
  open(totals: Float64Array, at: number, count: number): boolean {
    this.gain = -1;
    this.column = -1;
    this.count = count;
    this.weight = this.entropy = this.presentCount = 0;
    for (let code = 0; code < this.totals.length; code++) {
      const total = (this.totals[code] = totals[at + code]);
      if (total > 0) this.present[this.presentCount++] = code;
      this.weight += total;
      if (!this.isGini) this.entropy -= xLog2x(total);
    }
    if (!this.isGini) this.entropy += xLog2x(this.weight);
    return this.presentCount > 1;
  }

  /** Whether any cut might leave too small a leaf. */
  get hasLimits(): boolean {
    return this.minLeafRows > 1 || this.minLeafWeight > 0;
  }

  /** Whether the limits on leaves let this many rows, of this weight, go left. */
  allows(count: number, weight: number): boolean {
    return (
      Math.min(count, this.count - count) >= this.minLeafRows &&
      Math.min(weight, this.weight - weight) >= this.minLeafWeight
    );
  }

  /** Makes this cut the best so far. */
  keep(gain: number, column: number, cut: number): void {
    this.gain = gain;
    this.column = column;
    this.cut = cut;
  }

  /** Tries every cut of a column, given the node's rows in the order of their ranks. */
  scan(column: number, ranks: Int32Array, rows: Int32Array, length: number): void {
    if (this.totals.length > 2) return this.scanManyClasses(column, ranks, rows, length);
    const { masses, codes } = this.sample;
    const skipsRuns = this.skipsRuns();
    for (let i = 0, first = 0, second = 0, count = 0; i < length - 1; i++) {
      const row = rows[i];
      first += row < 0 ? this.zeros[0] : masses[2 * row];
      second += row < 0 ? this.zeros[1] : masses[2 * row + 1];
      count += row < 0 ? this.zeroCount : 1;
      if (ranks[i] === ranks[i + 1]) continue;
      if (skipsRuns && isWithinRun(i, ranks, rows, length, codes)) continue;
      const gain = this.twoClassGain(first, second);
      if (gain > this.gain && this.allows(count, first + second)) this.keep(gain, column, ranks[i]);
    }
  }

  private skipsRuns(): boolean {
    return !this.hasLimits && !this.sample.hasTinyWeights && this.sample.errorScale === 0;
  }

  /** The gain of sending these masses left. The kernels do the same sums in the same order. */
  private twoClassGain(first: number, second: number): number {
    const { totals, weight } = this;
    const left = first + second;
    if (this.isGini) {
      const imbalance = first * totals[1] - second * totals[0];
      return (2 * imbalance * imbalance) / (left * (weight - left) * weight);
    }
    const leftEntropy = xLog2x(left) - xLog2x(first) - xLog2x(second);
    const rightEntropy = xLog2x(weight - left) - xLog2x(totals[0] - first) - xLog2x(totals[1] - second);
    return Math.max(0, this.entropy - (leftEntropy + rightEntropy));
  }

  private scanManyClasses(column: number, ranks: Int32Array, rows: Int32Array, length: number): void {
    const { left, zeros, present, presentCount } = this;
    const { masses, codes } = this.sample;
    const skipsRuns = this.skipsRuns();
    for (let k = 0; k < presentCount; k++) left[present[k]] = 0;
    for (let i = 0, weight = 0, count = 0; i < length - 1; i++) {
      const row = rows[i];
      if (row < 0) {
        for (let k = 0; k < presentCount; k++) {
          left[present[k]] += zeros[present[k]];
          weight += zeros[present[k]];
        }
        count += this.zeroCount;
      } else {
        left[codes[row]] += masses[row];
        weight += masses[row];
        count++;
      }
      if (ranks[i] === ranks[i + 1]) continue;
      if (skipsRuns && isWithinRun(i, ranks, rows, length, codes)) continue;
      const gain = this.manyClassGain(weight);
      if (gain > this.gain && this.allows(count, weight)) this.keep(gain, column, ranks[i]);
    }
  }

  private manyClassGain(leftWeight: number): number {
    const { left, totals, present, presentCount, weight } = this;
    let sum = 0;
    for (let k = 0; k < presentCount; k++) {
      const code = present[k];
      const imbalance = left[code] * weight - totals[code] * leftWeight;
      sum += this.isGini ? imbalance * imbalance : xLog2x(left[code]) + xLog2x(totals[code] - left[code]);
    }
    if (this.isGini) return sum / (leftWeight * (weight - leftWeight) * weight);
    return Math.max(0, this.entropy - (xLog2x(leftWeight) + xLog2x(weight - leftWeight) - sum));
  }
}
