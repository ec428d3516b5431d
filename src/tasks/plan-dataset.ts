import { SmotekitError, type Warning } from '../core/errors.js';
import type { ResampleOptions, ResamplePlan, Sampler } from '../sampling/sampler.js';
import { type ApplyOptions, decodePlan } from '../table/decode.js';
import { type EncodedTable, requireFeatures } from '../table/encode.js';
import { checkVariance } from '../table/statistics.js';
import type { Table } from '../table/table.js';

/** A resampled table, with the plan that made it. */
export interface PlannedDataset<Found> {
  plan: ResamplePlan<Found>;
  table: Table;
  /** About the columns, then the sampler's own. */
  warnings: Warning[];
}

/** Resamples a table's dataset as the command line does: missing values are allowed, and categories are the dataset's. */
export function planDataset<Found>(
  dataset: EncodedTable,
  given: Sampler<object, Found>,
  options: ApplyOptions & ResampleOptions = {},
): PlannedDataset<Found> {
  const { categoricalFeatures, y } = dataset;
  const own = given.options as Record<string, unknown>;
  if (Array.isArray(own.categoricalFeatures)) {
    const message = "A sampler's categoricalFeatures counts columns, which records lack. Name the keys in categorical.";
    throw new SmotekitError('INVALID_OPTION', message);
  }
  const sampler = given.clone({
    ...('missing' in own && { missing: 'allow' }),
    ...('categoricalFeatures' in own && categoricalFeatures.length > 0 && { categoricalFeatures }),
  });
  if ('metric' in own) requireFeatures(dataset);
  // A sampler that measures no distance needs no feature, but X needs a column.
  const X = dataset.X.cols > 0 ? dataset.X : { data: new Float64Array(y.length), rows: y.length, cols: 1 };
  const plan = sampler.plan(X, y, options);
  const warnings = [...dataset.warnings, ...(own.scale === 'none' ? checkVariance(dataset) : []), ...plan.warnings];
  return { plan, table: decodePlan({ ...dataset, X }, plan, options), warnings };
}
