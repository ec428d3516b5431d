import { readDelimitedBlocks } from '../../src/io/blocks/delimited.js';
import { encodeBlocks } from '../../src/io/blocks/encode.js';
import { garbageWatch } from '../../src/io/blocks/garbage.js';
import type { BlockTable, Store } from '../../src/io/blocks/spilled-column.js';
import { serializeParts } from '../../src/io/blocks/write.js';
import { outputFormat } from '../../src/io/codec.js';
import { isDelimited } from '../../src/io/format.js';
import {
  allot,
  type Budget,
  checkHeld,
  checkReading,
  checkRowGroups,
  stepSizes,
  threadsWithin,
} from '../../src/stream/budget.js';
import { applyInParts } from '../../src/stream/output-parts.js';
import { planInBlocks } from '../../src/stream/plan-blocks.js';
import type { ResampleFlags } from '../commands/resample.js';
import { checkShowable, writeOutput } from '../output.js';
import { progressBar } from '../progress.js';
import type { Source } from '../resample-source.js';
import type { LargeInput } from './open.js';

async function readBlocks(input: LargeInput, flags: ResampleFlags, store: Store, budget: Budget): Promise<BlockTable> {
  const { bytes, format, parquet } = input;
  if (!parquet) return readDelimitedBlocks(bytes, { ...flags, format }, store);
  checkRowGroups(parquet.metadata.row_groups, budget);
  return (await import('../../src/io/blocks/parquet.js')).readParquetBlocks(parquet, flags, store);
}

/** Reads an input in blocks. Its cells go to a temporary file, which lasts as long as the process. */
export async function blockSource(input: LargeInput, method: string, flags: ResampleFlags): Promise<Source> {
  const { limit, spool } = input;
  const written = outputFormat(flags.output ?? '', input.parquet ? 'parquet' : input.format);
  checkShowable(flags.output, written);
  const { slack, ...sizes } = stepSizes(limit);
  const tidy = garbageWatch(slack);
  const threads = flags.threads ?? threadsWithin(limit);
  const budget: Budget = {
    limit,
    isChosen: flags.maxMemory !== undefined,
    threads: flags.threads,
    fileBytes: input.bytes.size,
    writesParquet: !isDelimited(written),
  };
  const progress = progressBar('reading', flags);
  let dataset;
  try {
    const blocks = await readBlocks(
      input,
      { ...flags, threads },
      { ...sizes, spool, tidy, onProgress: progress.update },
      budget,
    );
    checkReading(blocks.table.rows, budget);
    dataset = encodeBlocks(blocks, flags);
  } finally {
    progress.clear();
  }

  return {
    dataset,
    labels: () => dataset.labels,
    async plan(sampler, onProgress) {
      const allowance = allot(sampler, method, dataset, budget);
      const plan = planInBlocks(sampler.clone({ threads }), dataset, allowance, { onProgress, tidy });
      const write = async (onWritten?: (share: number) => void): Promise<void> => {
        const table = applyInParts(dataset, plan, {
          ...flags,
          partRows: Math.ceil(sizes.blockBytes / (8 * dataset.table.columns.length)),
          checkHeld: (rows) => checkHeld(rows, plan.origin.row.length, dataset, budget),
          tidy,
          onProgress: onWritten,
        });
        // The origins' text is made on this thread anyway, and workers would hold on to it.
        const writing = { threads: flags.provenance ? 1 : threads };
        await writeOutput(flags.output, await serializeParts(table, written, writing));
      };
      return { ...plan, write };
    },
  };
}
