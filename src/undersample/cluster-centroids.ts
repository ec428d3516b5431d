import { select } from '../core/arrays.js';
import { choiceOption, type OptionSpecs, without } from '../core/options.js';
import { takeRows } from '../core/take-rows.js';
import { KMeans } from '../models/k-means.js';
import { centroidOf } from '../sampling/centroid.js';
import { copyModel, modelInput, modelOption } from '../sampling/model-input.js';
import { type Choice, type ShrinkContext, UnderSampler, type UnderSamplerOptions } from './under-sampler.js';

/** The options of `ClusterCentroids`. */
export interface ClusterCentroidsOptions extends Omit<UnderSamplerOptions, 'metric'> {
  /** A `KMeans` with other settings. Its `nClusters` is replaced. */
  estimator?: KMeans | null;
  /** `'soft'` gives each cluster's mean, and `'hard'` its row nearest to that. `'auto'` is hard for sparse rows alone. */
  voting?: 'auto' | 'hard' | 'soft';
}

/** What `ClusterCentroids` reports for a class. */
export interface ClusterCentroidsDetails {
  /** For each row of the class, in input order, the place among the class's output rows of the one that stands for it. */
  cluster: number[];
}

/**
 * Replaces a class by the centers of its k-means clusters. A center has its rows' most common categories, and its
 * `origin.row` is the row nearest to it.
 *
 * @example
 * new ClusterCentroids({ voting: 'hard', randomState: 42 }).fitResample(X, y);
 */
export class ClusterCentroids extends UnderSampler<ClusterCentroidsOptions, ClusterCentroidsDetails> {
  static override readonly className: string = 'ClusterCentroids';
  static override readonly optionSpecs: OptionSpecs = {
    ...without(UnderSampler.optionSpecs, 'metric'),
    estimator: modelOption('The clustering; k-means with its defaults if unset', 'a KMeans', 'clustering'),
    voting: choiceOption('auto', 'Whether a cluster gives its mean (soft) or its most central row (hard)', [
      'auto',
      'hard',
      'soft',
    ]),
  };

  protected choose(context: ShrinkContext): Choice<ClusterCentroidsDetails> {
    const { members, count, random, dataset } = context;
    if (count === 0) return { rows: new Int32Array(0) };
    const { estimator, voting, threads } = this.options;
    const { labels, distances } = copyModel(estimator ?? new KMeans(), random, threads)
      .clone({ nClusters: count })
      .fit(takeRows(modelInput(context, this.options), members)).clustering;

    const clusters = Array.from({ length: count }, (): number[] => []);
    const central = new Int32Array(count).fill(-1);
    labels.forEach((cluster, i) => {
      clusters[cluster].push(members[i]);
      // In a cluster of two both rows are equally near, so rounding must not choose between them.
      if (central[cluster] < 0 || distances[i] < distances[central[cluster]] * (1 - 1e-9)) central[cluster] = i;
    });
    // Equal rows can leave a cluster empty. A row that is not yet taken stands in for it.
    const spare = select(members, (_, i) => central[labels[i]] !== i);
    let next = 0;
    const rows = central.map((i) => (i < 0 ? spare[next++] : members[i]));
    const details = { cluster: Array.from(labels) };
    if (voting === 'hard' || (voting === 'auto' && dataset.features.sparse)) return { rows, details };
    return { rows, details, valuesOf: (i) => (clusters[i].length > 1 ? centroidOf(context, clusters[i]) : undefined) };
  }
}
