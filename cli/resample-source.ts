import type { Warning } from '../src/core/errors.js';
import { type EncodedLabels, encodeLabels } from '../src/core/labels.js';
import type { Origin } from '../src/core/plan.js';
import type { Sampler } from '../src/sampling/sampler.js';
import { decodePlan } from '../src/table/decode.js';
import type { EncodedTable, FeatureTable } from '../src/table/encode.js';
import type { ResampleFlags } from './commands/resample.js';
import type { Plotter } from './comparison/plot.js';
import { writeTableOutput } from './output.js';

type OnProgress = (share: number) => void;

/** A plan whose rows have yet to be written. */
export interface Planned {
  origin: Origin;
  warnings: Warning[];
  seed: number | null;
  write(onProgress?: OnProgress): Promise<void>;
}

/** A table to resample, in memory or not. */
export interface Source {
  dataset: FeatureTable & Pick<EncodedTable, 'unlabelled'>;
  labels(): EncodedLabels;
  plan(sampler: Sampler, onProgress: OnProgress): Promise<Planned>;
}

/** A dataset that is in memory. */
export function wholeSource(dataset: EncodedTable, method: string, flags: ResampleFlags, plot?: Plotter): Source {
  const { rows, cols } = dataset.X;
  // Samplers that measure no distance work on a table whose columns all ride along, given one column to hold.
  const X = cols > 0 ? dataset.X : { data: new Float64Array(rows), rows, cols: 1 };
  let labels: EncodedLabels | undefined;
  return {
    dataset,
    labels: () => (labels ??= encodeLabels(dataset.y)),
    async plan(sampler, onProgress) {
      const plan = sampler.plan(X, dataset.y, { onProgress });
      await plot?.(dataset, plan, method);
      const table = decodePlan({ ...dataset, X }, plan, flags);
      const { threads, output } = flags;
      return { ...plan, write: (onWritten) => writeTableOutput(output, table, { threads, onProgress: onWritten }) };
    },
  };
}
