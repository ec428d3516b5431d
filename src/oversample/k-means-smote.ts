import { countCodes } from '../core/labels.js';
import { integerOption, numberOption, type OptionSpec, type OptionSpecs, without } from '../core/options.js';
import type { Targets } from '../core/strategy.js';
import { KMeans } from '../models/k-means.js';
import type { Run, SamplerContext } from '../sampling/context.js';
import { Distances } from '../sampling/distances.js';
import { copyModel, modelInput } from '../sampling/model-input.js';
import type { Draft } from '../sampling/planning-sampler.js';
import { fallBackToSmote, growBySmote, kNeighborsOption } from './interpolate.js';
import { type GrowContext, OverSampler, type OverSamplerOptions } from './over-sampler.js';

/** The options of `KMeansSMOTE`. */
export interface KMeansSMOTEOptions extends Omit<OverSamplerOptions, 'metric'> {
  /** How many nearest rows of its class and cluster a new row may go toward. Default 2. */
  kNeighbors?: number;
  /** The number of clusters, or a `KMeans`. If unset, 8 clusters. */
  kmeansEstimator?: number | KMeans | null;
  /** The share of a cluster that a class needs to grow there. `'auto'` is half of the class's share of the new rows. */
  clusterBalanceThreshold?: number | 'auto';
  /** The power of a cluster's mean distance in its weight. `'auto'` grows with the cluster's size. */
  densityExponent?: number | 'auto';
}

/** What `KMeansSMOTE` reports for a class. */
export interface KMeansSMOTEDetails {
  /** The clusters in which the class grew: its rows there, and how many were added. */
  clusters: { rows: number[]; added: number }[];
}

/** What all classes of a run share. */
interface Clustered {
  clusterOf: Int32Array;
  clusterSizes: number[];
  allNewRows: number;
}

function orAuto(spec: OptionSpec): OptionSpec {
  return { ...spec, default: 'auto', expected: `"auto" or ${spec.expected}` };
}

const clusterCount = integerOption(null, 'The number of clusters; 8 if unset');

/**
 * k-means SMOTE (Douzas, Bação and Last, 2018): clusters all rows, and runs SMOTE within the clusters that a class
 * dominates, most in the sparsest. Each cluster's share is rounded up, so the total may pass the target a little.
 *
 * @example
 * new KMeansSMOTE({ kmeansEstimator: 50, randomState: 42 }).fitResample(X, y);
 */
export class KMeansSMOTE extends OverSampler<KMeansSMOTEOptions, KMeansSMOTEDetails> {
  static override readonly className: string = 'KMeansSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...without(OverSampler.optionSpecs, 'metric'),
    kNeighbors: { ...kNeighborsOption, default: 2 },
    kmeansEstimator: {
      ...clusterCount,
      expected: `${clusterCount.expected}, or a KMeans`,
      accepts: (value) => value instanceof KMeans || clusterCount.accepts(value),
    },
    clusterBalanceThreshold: orAuto(
      numberOption(null, 'The share of a cluster that a class needs to grow there', { min: 0, max: 1 }),
    ),
    densityExponent: orAuto(numberOption(null, "The power of a cluster's mean distance in its weight", { min: 0 })),
  };

  /** @internal */
  protected override draft(context: SamplerContext, targets: Targets, run: Run): Draft<KMeansSMOTEDetails> {
    const allNewRows = [...targets].reduce((sum, [code, target]) => sum + target - context.classRows[code].length, 0);
    if (allNewRows === 0) return super.draft(context, targets, run);
    const { kmeansEstimator: given, threads } = this.options;
    const model = given instanceof KMeans ? given : new KMeans({ nClusters: given ?? undefined });
    const nClusters = Math.min(model.options.nClusters, context.features.rows);
    const kMeans = copyModel(model.clone({ nClusters }), context.random, threads);
    const { labels } = kMeans.fit(modelInput(context, this.options)).clustering;
    const clustered: Clustered = { clusterOf: labels, clusterSizes: countCodes(labels, nClusters), allNewRows };
    return super.draft({ ...context, ...clustered }, targets, run);
  }

  protected grow(context: GrowContext & Clustered): KMeansSMOTEDetails {
    const { members, count, clusterOf, clusterSizes, allNewRows } = context;
    const { kNeighbors, clusterBalanceThreshold } = this.options;
    const threshold = clusterBalanceThreshold === 'auto' ? count / allNewRows / 2 : clusterBalanceThreshold;
    const all = clusterSizes.map((): number[] => []);
    for (const row of members) all[clusterOf[row]].push(row);
    const usable = all.filter(
      ({ length }, cluster) => length > kNeighbors && (all.length === 1 || length / clusterSizes[cluster] >= threshold),
    );
    if (usable.length === 0) {
      const wanted = `${Math.round(100 * threshold)}% and ${kNeighbors + 1} rows`;
      const remedy = 'raise kmeansEstimator, or lower clusterBalanceThreshold';
      fallBackToSmote(context, `no cluster reaches ${wanted} of that class (${remedy})`, kNeighbors);
      return { clusters: [] };
    }
    const shares = this.shares(new Distances(context, this.options), usable);
    const clusters = usable.map((rows, i) => ({ rows, added: Math.ceil(count * shares[i]) }));
    for (const { rows, added } of clusters) {
      const within = Int32Array.from(rows);
      growBySmote({ ...context, members: within, count: added }, within, kNeighbors);
    }
    return { clusters };
  }

  /** Each cluster's share of the sparsity: its mean distance to a power, over its size. Logarithms keep that finite. */
  private shares(distances: Distances, clusters: number[][]): number[] {
    const { densityExponent } = this.options;
    if (clusters.length === 1) return [1];
    const logs = clusters.map((rows) => {
      const { length } = rows;
      const distance = distances.among(Int32Array.from(rows));
      let sum = 0;
      for (let a = 1; a < length; a++) for (let b = 0; b < a; b++) sum += distance(a, b);
      const exponent = densityExponent === 'auto' ? 0.16 * (Math.log(length) / Math.log(1.6)) ** 1.8 : densityExponent;
      return (exponent && exponent * Math.log((2 * sum) / (length * (length - 1)))) - Math.log(length);
    });
    const largest = logs.reduce((most, log) => Math.max(most, log));
    const weights = logs.map((log) => (log === largest ? 1 : Math.exp(log - largest)));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight / total);
  }
}
