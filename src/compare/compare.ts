import type { AnyMatrix, Labels } from '../core/types.js';
import {
  type ChooseSamplerOptions,
  type CompareOptions,
  type ComparisonData,
  type DataOptions,
  type SamplerChoice,
  splitDataOptions,
} from './options.js';
import type { Comparison } from './results.js';

/**
 * Cross-validates samplers and models beside three baselines, on folds that they all share, and says whether
 * resampling helped. Built-in samplers and models run on worker threads; your own run on this one.
 */
export function compare(X: AnyMatrix, y: Labels, options?: CompareOptions & DataOptions): Promise<Comparison>;
/** Compares on several data sets, and also ranks the strategies over all of them. */
export function compare(
  data: ComparisonData | readonly ComparisonData[],
  options?: CompareOptions,
): Promise<Comparison>;
export async function compare(
  first: unknown,
  second?: unknown,
  third?: CompareOptions & DataOptions,
): Promise<Comparison> {
  // Loaded late, so that importing a sampler loads neither the statistics nor the worker's source.
  const { runComparison } = await import('./run.js');
  const isData = (value: unknown): boolean => typeof value === 'object' && value !== null && 'X' in value;
  if (isData(Array.isArray(first) ? first[0] : first)) {
    return runComparison([first].flat() as ComparisonData[], (second ?? {}) as CompareOptions);
  }
  const [about, options] = splitDataOptions(third ?? {});
  return runComparison([{ X: first as AnyMatrix, y: second as Labels, ...about }], options);
}

/**
 * Runs a short comparison and picks the best sampler among those that clearly beat no resampling, or else none.
 * Large data is compared on a stratified sample.
 */
export async function chooseSampler(
  X: AnyMatrix,
  y: Labels,
  options: ChooseSamplerOptions = {},
): Promise<SamplerChoice> {
  return (await import('./choose-sampler.js')).runShortComparison(X, y, options);
}
