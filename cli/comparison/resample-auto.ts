import { readSettings } from '../../src/compare/run.js';
import { range } from '../../src/core/arrays.js';
import { without } from '../../src/core/options.js';
import { findSampler, type SamplerEntry } from '../../src/registry.js';
import { Sampler } from '../../src/sampling/sampler.js';
import { requireFeatures } from '../../src/table/encode.js';
import { type CleanContext, CleaningSampler } from '../../src/undersample/cleaning-sampler.js';
import { checkCall, resample, type ResampleFlags } from '../commands/resample.js';
import { usageError } from '../exit.js';
import { loadDataset } from '../input.js';
import { type AutoFlags, chooseMethod, SET_WITH_AUTO } from './auto-method.js';

class KeepAll extends CleaningSampler {
  static override readonly optionSpecs = without(Sampler.optionSpecs, 'samplingStrategy');

  protected clean({ codes }: CleanContext): Int32Array {
    return range(codes.length);
  }
}

const NONE: SamplerEntry = { name: 'none', type: KeepAll, description: 'Keeps the rows as they are', core: false };

/** `smotekit resample -m auto`. With no method chosen, the table is still written, so that a pipeline goes on. */
export async function resampleAuto(
  path: string,
  flags: ResampleFlags & AutoFlags & { autoModel?: string },
): Promise<void> {
  if (flags.set) throw usageError(SET_WITH_AUTO);
  if (flags.maxMemory) throw usageError('-m auto compares methods in memory. Name a method to use --max-memory.');
  if (flags.scale) throw usageError('-m auto always measures distances on standardized columns. Leave out --scale.');
  const model = flags.autoModel ?? 'logistic';
  const { seed } = readSettings({ models: [model], metric: flags.autoMetric, randomState: flags.seed }).settings;
  await checkCall(path, findSampler('smote'), flags);

  const dataset = await loadDataset(path, flags);
  requireFeatures(dataset);
  const { X, y, categoricalFeatures } = dataset;
  const choice = await chooseMethod({ X, y, categoricalFeatures }, model, { ...flags, seed });
  const method = choice.method === NONE.name ? NONE : findSampler(choice.method);
  const scale = 'scale' in method.type.optionSpecs ? 'standard' : undefined;
  await resample(path, { ...flags, seed: flags.seed ?? seed, scale }, { dataset, method, json: { auto: choice.json } });
}
