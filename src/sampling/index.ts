export type { Details, SamplerContext } from './context.js';
export type { OutputBuffer } from './output.js';
export type { SeedOptions } from './planning-sampler.js';
export {
  type AsyncResampleOptions,
  type FitResampleOptions,
  type ResampleOptions,
  type ResamplePlan,
  type ResampleReport,
  type ResampleResult,
  Sampler,
  type SamplerOptions,
} from './sampler.js';
export { SearchCache } from './search-cache.js';
