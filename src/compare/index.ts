export { chooseSampler, compare } from './compare.js';
export type {
  Candidate,
  ChooseSamplerOptions,
  CompareOptions,
  ComparisonData,
  DataOptions,
  SamplerChoice,
} from './options.js';
export type { Comparison, ComparisonMetric, Difference, StrategyResult, Verdict } from './results.js';
