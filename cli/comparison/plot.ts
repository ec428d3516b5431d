import { extname, resolve } from 'node:path';
import { plotResampling } from '../../src/report/plot-resampling.js';
import type { ResamplePlan } from '../../src/sampling/sampler.js';
import { type EncodedTable, requireFeatures } from '../../src/table/encode.js';
import { usageError } from '../exit.js';
import { checkOutput, writeOutput } from '../output.js';

/** Writes the picture of `resample --plot`. */
export type Plotter = (dataset: EncodedTable, plan: ResamplePlan<object>, method: string) => Promise<void>;

/** Refuses, before any work, a picture that could not be written at the end. */
export function preparePlot(path: string, input: string, output: string | undefined): Plotter {
  if (extname(path).toLowerCase() !== '.svg') throw usageError(`--plot ${path}: the name must end in .svg.`);
  if (output !== undefined && resolve(output) === resolve(path)) throw usageError('--plot and -o name the same file.');
  checkOutput(path, [input]);
  return async (dataset, plan, name) => {
    requireFeatures(dataset);
    const { X, y, categoricalFeatures } = dataset;
    await writeOutput(path, await plotResampling(X, y, plan, { name, categoricalFeatures }));
  };
}
