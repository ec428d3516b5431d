import { applyPlan } from '../core/apply-plan.js';
import type { Dataset } from '../core/dataset.js';
import type { Features } from '../core/features.js';
import { groupByClass } from '../core/labels.js';
import { Plan } from '../core/plan.js';
import { engineFor, fitMeasure, type Measure } from '../neighbors/create-engine.js';
import type { NeighborLists } from '../neighbors/neighbors.js';
import type { DistanceOptions } from '../neighbors/options.js';
import { rescaleBy } from '../neighbors/rescale.js';
import { createSpace, keyOf } from '../neighbors/space.js';
import type { SamplerContext } from './context.js';
import { FEW_TARGETS, scanFewTargets } from './few-targets.js';

/** The distance between two rows. */
export type Distance = (a: number, b: number) => number;

/** Some of the rows as data of their own, numbered from 0. */
export type Part = Pick<SamplerContext, 'index' | 'codes' | 'classRows'>;

/** The given rows of a dataset, in that order. Nothing is copied. */
export function takeDataset(dataset: Dataset, rows: Int32Array): Dataset {
  const plan = new Plan(rows.length);
  plan.keep(rows);
  return applyPlan(dataset, plan);
}

/** The usual case of `keyOf` and its root, in one call. */
function euclidean(values: Float64Array, width: number): Distance {
  return (a, b) => {
    let key = 0;
    for (let p = a * width, q = b * width, end = p + width; p < end; p++, q++) {
      const step = values[p] - values[q];
      key += step * step;
    }
    return Math.sqrt(key);
  };
}

/** Measures any part of the rows, or rows made from them, exactly as a sampler's index measures the whole. */
export class Distances {
  private readonly context: SamplerContext;
  private readonly options: DistanceOptions;
  private fitted: Measure | undefined;

  constructor(context: SamplerContext, options: DistanceOptions) {
    this.context = context;
    this.options = options;
  }

  get measure(): Measure {
    const { features, categorical } = this.context.dataset;
    const { metric = 'euclidean', scale = 'none', threads = null } = this.options;
    return (this.fitted ??= fitMeasure({ features, categorical, metric, scale, threads }));
  }

  /** Rows with their missing values filled and their numbers rescaled. */
  rescale(features: Features): Features {
    return rescaleBy(this.measure.scales, this.measure.categorical)(features);
  }

  /** `index.nearest` for rows that are not in `among`. It is faster where those are very few. */
  nearestOthers(rows: Int32Array, k: number, among: Int32Array): NeighborLists {
    const { index, dataset, categorical } = this.context;
    const isPlain = (this.options.metric ?? 'euclidean') === 'euclidean' && categorical.length === 0;
    if (among.length > FEW_TARGETS || !isPlain || dataset.features.sparse) return index.nearest(rows, k, { among });
    const targets = Int32Array.from(new Set(among)).sort();
    return scanFewTargets(this.rescale(dataset.features), rows, Math.min(k, targets.length), targets);
  }

  /** An index over the given rows alone. */
  part(rows: Int32Array): Part {
    const dataset = takeDataset(this.context.dataset, rows);
    const index = this.context.indexOver(dataset, { measure: this.measure });
    return { index, codes: dataset.labels.codes, classRows: groupByClass(dataset.labels) };
  }

  /** Distances between rows of `features`, for callers that need very many. */
  distances(features: Features = this.context.dataset.features): Distance {
    const { metric, categorical, mismatch } = this.measure;
    let key: Distance;
    if (typeof metric === 'function' || (features.sparse && categorical.length === 0)) {
      ({ key } = engineFor(features, this.measure));
    } else {
      const space = createSpace(this.rescale(features), metric, categorical, mismatch);
      const { width } = space;
      const values = new Float64Array(features.rows * width);
      for (let row = 0; row < features.rows; row++) space.writeRow(row, values, row * width);
      if (metric === 'euclidean' && categorical.length === 0) return euclidean(values, width);
      key = (a, b) => keyOf(space, values, a * width, values, b * width);
    }
    return metric === 'euclidean' ? (a, b) => Math.sqrt(key(a, b)) : key;
  }

  /** Distances between the given rows, by their place in the list. */
  distancesAmong(rows: Int32Array): Distance {
    return this.distances(takeDataset(this.context.dataset, rows).features);
  }
}
