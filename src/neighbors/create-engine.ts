import { quantile } from '../core/arrays.js';
import { columnStats, mediansToFill } from '../core/column-stats.js';
import { SmotekitError } from '../core/errors.js';
import type { Features } from '../core/features.js';
import { FunctionEngine } from './function-engine.js';
import { KernelEngine } from './kernel-engine.js';
import type { DistanceOptions } from './options.js';
import { learnScales, rescaleBy, type Scales } from './rescale.js';
import type { Engine } from './search.js';
import { createSpace } from './space.js';
import { SparseEngine } from './sparse-engine.js';

/** All that decides the distance between two rows. */
export interface Geometry extends Required<DistanceOptions> {
  features: Features;
  categorical: readonly number[];
  /** The rows whose spread sets the weight of a differing category; all rows if unset. */
  weighedBy?: Int32Array;
  /** What was learned from other rows, to use in place of learning from these. */
  measure?: Measure;
}

/** A geometry with all that it learns from the rows. Any part of the rows can then be measured as the whole is. */
export interface Measure extends Pick<Geometry, 'metric' | 'categorical' | 'threads'> {
  scales: Scales;
  /** How far apart two different categories are. */
  mismatch: number;
}

/** Whether the weight of a differing category depends on the spread of the numbers. */
export function isMixed({ features, categorical }: Geometry): boolean {
  return categorical.length > 0 && categorical.length < features.cols;
}

/** SMOTE-NC's weight for a differing category: the median standard deviation of the rescaled numeric columns. */
export function mismatchWeight(ofColumns: Float64Array, { categorical, weighedBy }: Geometry): number {
  const deviations = ofColumns.filter((_, col) => !categorical.includes(col));
  const weight = Math.min(quantile(deviations, 0.5), 1e150);
  // Within one class a zero stands, as in imbalanced-learn. Across classes it would hide the categories for no reason.
  return weight || (weighedBy && deviations.some((deviation) => deviation > 0) ? 0 : 1);
}

/** Learns from the rows what their distances depend on. */
export function fitMeasure(
  geometry: Geometry,
  scales = learnScales(geometry.features, geometry.categorical, geometry.scale),
): Measure {
  const { features, metric, categorical, threads, weighedBy } = geometry;
  const mismatch = isMixed(geometry)
    ? mismatchWeight(columnStats(rescaleBy(scales, categorical)(features), weighedBy).deviation, geometry)
    : 1;
  return { metric, categorical, threads, scales, mismatch };
}

function chooseEngine(rescaled: Features, { metric, categorical, threads, mismatch }: Measure): Engine {
  if (typeof metric === 'function') return new FunctionEngine(rescaled, metric);
  if (rescaled.sparse && categorical.length === 0) return new SparseEngine(rescaled.sparse, metric, threads);
  if (metric === 'cosine' && categorical.length > 0) {
    throw new SmotekitError(
      'INVALID_OPTION',
      'The cosine metric measures angles, which categories do not have. Use euclidean, manhattan or chebyshev.',
    );
  }
  return new KernelEngine(rescaled, (rows) => createSpace(rows, metric, categorical, mismatch), threads);
}

/** The engine that suits the rows and the metric. Rows from outside are rescaled like the index's own. */
export function engineFor(features: Features, measure: Measure): Engine {
  const rescale = rescaleBy(measure.scales, measure.categorical);
  const engine = chooseEngine(rescale(features), measure);
  return {
    key: (a, b) => engine.key(a, b),
    search: (search) => engine.search({ ...search, outside: search.outside && rescale(search.outside) }),
  };
}

/** The engine over all rows of a geometry. */
export function createEngine(geometry: Geometry): Engine {
  const { features, categorical } = geometry;
  const engine = engineFor(features, geometry.measure ?? fitMeasure(geometry));
  // Points from outside may have missing values in columns where the index has none, and so has learned no median.
  const fill = (points: Features): Features =>
    points.hasGaps ? rescaleBy({ medians: mediansToFill(features, points) }, categorical)(points) : points;
  return {
    ...engine,
    search: (search) => engine.search({ ...search, outside: search.outside && fill(search.outside) }),
  };
}
