// The options that trees, forests and boosting share.
import { SmotekitError } from '../../core/errors.js';
import { choiceOption, integerOption, numberOption, type OptionSpec, type OptionSpecs } from '../../core/options.js';
import type { GrowthLimits } from './grower.js';
import type { Criterion } from './split-search.js';

/** What limits a tree's growth. */
export interface GrowthOptions {
  /** The most splits on a path from the root; null for no limit. */
  maxDepth?: number | null;
  /** The fewest rows that a node needs to be split: a count, or below 1 a share of all rows. Default: 2. */
  minSamplesSplit?: number;
  /** The fewest rows in a leaf: a count, or below 1 a share of all rows. Default: 1. */
  minSamplesLeaf?: number;
  /** The least share of the total weight in a leaf. Default: 0. */
  minWeightFractionLeaf?: number;
  /** The columns tried for each split: a count, below 1 a share, `'sqrt'`, `'log2'`, or null for all. */
  maxFeatures?: number | 'sqrt' | 'log2' | null;
  /** The most leaves. The splits that gain most are made first. */
  maxLeafNodes?: number | null;
  /** The least fall in impurity, weighted by the node's share of all weight, that a split must bring. Default: 0. */
  minImpurityDecrease?: number;
}

/** A whole number of at least `min`, or a share between 0 and 1. */
export function countOrShareOption(fallback: number | null, description: string, min = 1): OptionSpec {
  const count = integerOption(fallback, description, min);
  return {
    ...count,
    expected: `${count.expected}, or a share between 0 and 1`,
    accepts: (value) => count.accepts(value) || (typeof value === 'number' && value > 0 && value < 1),
  };
}

/** `spec`, accepting these values too. */
export function orOneOf(spec: OptionSpec, ...values: (string | null)[]): OptionSpec {
  return {
    ...spec,
    expected: `${values.map((value) => JSON.stringify(value)).join(', ')}, ${spec.expected}`,
    accepts: (value) => values.includes(value as string) || spec.accepts(value),
  };
}

export function criterionOption(): OptionSpec {
  return choiceOption('gini', 'How the mix of classes in a node is measured', ['gini', 'entropy', 'log_loss']);
}

export function growthOptions({ maxDepth = null, maxFeatures = null }: GrowthOptions = {}): OptionSpecs {
  return {
    maxDepth: orOneOf(integerOption(maxDepth, 'The most splits on a path from the root'), null),
    minSamplesSplit: countOrShareOption(2, 'The fewest rows that a node needs to be split', 2),
    minSamplesLeaf: countOrShareOption(1, 'The fewest rows in a leaf'),
    minWeightFractionLeaf: numberOption(0, 'The least share of the total weight in a leaf', { min: 0, max: 0.5 }),
    maxFeatures: {
      ...orOneOf(countOrShareOption(null, 'The columns tried for each split; all if null'), 'sqrt', 'log2', null),
      default: maxFeatures,
    },
    maxLeafNodes: integerOption(null, 'The most leaves in a tree', 2),
    minImpurityDecrease: numberOption(0, 'The least weighted fall in impurity for a split', { min: 0 }),
  };
}

function columnsPerSplit(maxFeatures: Required<GrowthOptions>['maxFeatures'], cols: number): number {
  if (maxFeatures === null) return cols;
  if (maxFeatures === 'sqrt') return Math.sqrt(cols);
  if (maxFeatures === 'log2') return Math.log2(cols);
  return maxFeatures < 1 ? maxFeatures * cols : Math.min(maxFeatures, cols);
}

/** The options as numbers, for an X of this size. */
export function resolveLimits(
  options: Required<GrowthOptions> & { criterion?: Criterion },
  { rows, cols }: { rows: number; cols: number },
): GrowthLimits {
  const rowsFor = (amount: number): number => (amount < 1 ? Math.ceil(amount * rows) : amount);
  const minLeafRows = rowsFor(options.minSamplesLeaf);
  return {
    criterion: options.criterion ?? 'gini',
    maxDepth: options.maxDepth ?? Infinity,
    maxLeaves: options.maxLeafNodes ?? Infinity,
    minSplitRows: Math.max(rowsFor(options.minSamplesSplit), 2 * minLeafRows),
    minLeafRows,
    minLeafWeightShare: options.minWeightFractionLeaf,
    minGain: options.minImpurityDecrease,
    columnsPerSplit: Math.max(1, Math.floor(columnsPerSplit(options.maxFeatures, cols))),
  };
}

const MAX_DRAWS = 2 ** 30;

/** The rows to draw for `maxSamples`: a count, or up to 1 a share of the total weight. */
export function drawCount(owner: string, maxSamples: number, totalWeight: number): number {
  // Weights that are meant to add up to a whole number may fall just short of it.
  const draws = maxSamples > 1 ? maxSamples : Math.max(1, Math.floor(maxSamples * totalWeight * (1 + 1e-12)));
  if (draws <= MAX_DRAWS) return draws;
  const message = `${owner}: maxSamples asks for ${draws} rows at a time.`;
  throw new SmotekitError('INVALID_OPTION', `${message} Give a smaller count, or scale the weights down.`);
}
