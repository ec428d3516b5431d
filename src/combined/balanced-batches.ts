import { gather, range } from '../core/arrays.js';
import { SmotekitError } from '../core/errors.js';
import { countCodes, encodeLabels } from '../core/labels.js';
import { tagMatrix } from '../core/matrix-kinds.js';
import { integerOption, type OptionSpecs, resolveOptions } from '../core/options.js';
import { Random, type RandomState, randomStateOption, resolveSeed } from '../core/random.js';
import type { AnyMatrix, DenseMatrix, Label, Labels } from '../core/types.js';
import type { ResamplePlan, Sampler } from '../sampling/sampler.js';
import { SearchCache } from '../sampling/search-cache.js';
import { RandomUnderSampler } from '../undersample/random-under-sampler.js';
import { stepOption } from './sequence.js';

/** The options of `balancedBatches`. */
export interface BalancedBatchesOptions {
  /** Resamples each epoch anew, unless it has a seed of its own. If unset, random undersampling. */
  sampler?: Sampler | null;
  /** Default 32. An epoch's last batch may be smaller. */
  batchSize?: number;
  /** One weight a row. A new row has that of the row that it started from. */
  sampleWeight?: ArrayLike<number> | null;
  randomState?: RandomState | null;
}

/** Some rows, in the arrays that tensors are made from. */
export interface Batch {
  /** Dense, whatever the input. A text category is its place among the column's sorted values. */
  X: DenseMatrix<Float32Array>;
  /** Each row's place in `classes`. */
  y: Int32Array;
  /** The input row that each row is, or started from. */
  rows: Int32Array;
  sampleWeight?: Float32Array;
}

/** Each loop over it is the next epoch. */
export interface BalancedBatches extends Iterable<Batch> {
  /** The labels, sorted. */
  readonly classes: readonly Label[];
  /** The batches of the first epoch. Later epochs differ only if the sampler itself decides how many rows to keep. */
  readonly stepsPerEpoch: number;
  /** The `randomState` that gives these batches again. */
  readonly seed: number;
  /** The batches of one epoch, counted from 0: the same ones at each call. */
  epoch(epoch: number): IterableIterator<Batch>;
}

const optionSpecs = (): OptionSpecs => ({
  sampler: stepOption('The sampler; random undersampling if unset'),
  batchSize: integerOption(32, 'The rows in a batch'),
  sampleWeight: {
    default: null,
    description: 'One weight a row',
    expected: 'a list of numbers',
    accepts: (value) => Array.isArray(value) || ArrayBuffer.isView(value),
  },
  randomState: randomStateOption,
});

/** A random order in which each class comes at an even pace, so that every stretch has the classes' shares. */
function interleave(codes: Int32Array, classCount: number, random: Random): Int32Array {
  const counts = countCodes(codes, classCount);
  const placed = new Int32Array(classCount);
  const times = new Float64Array(codes.length);
  for (const row of random.permutation(codes.length)) times[row] = (placed[codes[row]]++ + 0.5) / counts[codes[row]];
  return range(codes.length).sort((a, b) => times[a] - times[b] || codes[a] - codes[b]);
}

/**
 * Mini-batches of resampled rows, each with the classes' resampled shares. Rows are worked out batch by batch, so X
 * must not change meanwhile.
 *
 * @example
 * const batches = balancedBatches(X, y, { batchSize: 64, randomState: 42 });
 * for (const { X, y } of batches) await model.trainOnBatch(tf.tensor2d(X.data, [X.rows, X.cols]), tf.tensor1d(y));
 */
export function balancedBatches(X: AnyMatrix, y: Labels, options?: BalancedBatchesOptions): BalancedBatches {
  const { batchSize, sampleWeight, randomState, ...given } = resolveOptions('balancedBatches', optionSpecs(), options);
  const sampler: Sampler = given.sampler ?? new RandomUnderSampler();
  const seed = resolveSeed(randomState);
  const cache = new SearchCache();
  const takesSeed = (sampler.options as { randomState?: unknown }).randomState === null;
  const seedOf = (epoch: number): number => (epoch === 0 ? seed : resolveSeed(`${seed} ${epoch}`));
  const planOf = (epoch: number): ResamplePlan<object> =>
    sampler.clone(takesSeed ? ({ randomState: seedOf(epoch) } as object) : {}).plan(X, y, { cache });
  const first = planOf(0);
  const { classes, codes } = encodeLabels(y);
  if (sampleWeight && sampleWeight.length !== y.length) {
    throw new SmotekitError(
      'LENGTH_MISMATCH',
      `X has ${y.length} rows but sampleWeight has ${sampleWeight.length} items. Give one weight a row.`,
    );
  }
  const tagged = tagMatrix(X);
  const cols =
    tagged.kind === 'rows' ? tagged.X[0].length : tagged.kind === 'matrix' ? tagged.X.columns : tagged.X.cols;

  function* batchesOf(epoch: number): IterableIterator<Batch> {
    const plan = epoch === 0 || !takesSeed ? first : planOf(epoch);
    const order = interleave(gather(codes, plan.origin.row), classes.length, new Random(seedOf(epoch)));
    const values = new Float64Array(cols);
    for (let from = 0; from < order.length; from += batchSize) {
      const planned = order.subarray(from, from + batchSize);
      const data = new Float32Array(planned.length * cols);
      planned.forEach((row, i) => {
        plan.readRow(row, values, 0);
        data.set(values, i * cols);
      });
      const rows = gather(plan.origin.row, planned);
      const weights = sampleWeight && { sampleWeight: Float32Array.from(rows, (row) => sampleWeight[row]) };
      yield { X: { data, rows: rows.length, cols }, y: gather(codes, rows), rows, ...weights };
    }
  }

  let next = 0;
  return {
    classes,
    seed,
    stepsPerEpoch: Math.ceil(first.rows / batchSize),
    epoch: batchesOf,
    [Symbol.iterator]: () => batchesOf(next++),
  };
}
