import { choiceOption, type OptionSpecs, threadsOption } from '../core/options.js';

export const METRIC_NAMES = ['euclidean', 'manhattan', 'chebyshev', 'cosine'] as const;

/** A built-in metric. */
export type MetricName = (typeof METRIC_NAMES)[number];

/** A distance of your own. It must be symmetric, never negative, and leave its arguments unchanged. */
export interface MetricFunction {
  (a: number[], b: number[]): number;
  /** Set this if the distance never falls when one column's difference grows. A k-d tree then replaces the full scan. */
  growsPerAxis?: boolean;
}

/** How distances are measured. */
export interface DistanceOptions {
  metric?: MetricName | MetricFunction;
  /** Rescales columns for distances only. */
  scale?: 'none' | 'standard' | 'minmax';
  /** Threads to use; all cores if unset. Never changes a result. */
  threads?: number | null;
}

const namedMetric = choiceOption('euclidean', 'The distance between rows', METRIC_NAMES);

export const distanceOptions: OptionSpecs = {
  metric: {
    ...namedMetric,
    expected: `${namedMetric.expected}, or a function`,
    accepts: (value) => typeof value === 'function' || namedMetric.accepts(value),
  },
  scale: choiceOption('none', 'How columns are rescaled, for distances only', ['none', 'standard', 'minmax']),
  threads: threadsOption,
};

/** How neighbors are found. */
export interface SearchOptions extends DistanceOptions {
  /** `'approximate'` is much faster on many rows with many columns. It misses about 1 in 100 neighbors, and reports its recall. */
  search?: 'exact' | 'approximate';
}

export const SEARCH_KINDS = ['exact', 'approximate'] as const;

export const searchOptions = (): OptionSpecs => ({
  ...distanceOptions,
  search: {
    ...choiceOption('exact', 'Whether the search may miss a few neighbors, to be faster', SEARCH_KINDS),
    storedOnlyIfSet: true,
  },
});
