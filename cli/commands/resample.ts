import type { Warning } from '../../src/core/errors.js';
import { checkOutputName } from '../../src/io/formats/registry.js';
import { findSampler, type SamplerEntry } from '../../src/registry.js';
import type { Sampler } from '../../src/sampling/sampler.js';
import type { ApplyOptions } from '../../src/table/decode.js';
import { type EncodedTable, requireFeatures } from '../../src/table/encode.js';
import { checkVariance } from '../../src/table/statistics.js';
import type { Plotter } from '../comparison/plot.js';
import { usageError } from '../exit.js';
import type { InputFlags, RunFlags, SamplerFlags } from '../flags.js';
import { describeTarget, loadDataset, mayBeLarge } from '../input.js';
import { printSummary, printWarnings } from '../messages.js';
import { checkOutput, isStdout, printJson } from '../output.js';
import { progressBar } from '../progress.js';
import { type Source, wholeSource } from '../resample-source.js';
import { countChanges, summaryLines } from '../resample-summary.js';
import { parseSettings, samplerOptions } from '../settings.js';

export interface ResampleFlags extends InputFlags, SamplerFlags, RunFlags, ApplyOptions {
  method: string;
  output?: string;
  set?: string[];
  plot?: string;
  /** In bytes. */
  maxMemory?: number;
}

/** What `-m auto` has settled: the table that it read, its method, and its fields of `--json`. */
export interface Chosen {
  dataset: EncodedTable;
  method: SamplerEntry;
  json: object;
}

/** The sampler that the flags ask for. Without a source it serves to check them before a large file is read. */
function buildSampler({ type }: SamplerEntry, flags: ResampleFlags, source?: Source): Sampler {
  const strategy = source ? flags.strategy : undefined;
  const classes = strategy === undefined ? [] : source!.labels().classes;
  const { options } = samplerOptions(type.optionSpecs, { ...flags, strategy }, classes);
  if (source?.dataset.categoricalFeatures.length && 'categoricalFeatures' in type.optionSpecs) {
    options.categoricalFeatures = source.dataset.categoricalFeatures;
  }
  return new type({ ...options, ...parseSettings(flags.set) });
}

function checkFlags(method: SamplerEntry, flags: ResampleFlags): Warning[] {
  if (flags.json && isStdout(flags.output))
    throw usageError('--json uses stdout, so the data needs a file: add -o FILE.');
  if ('categoricalFeatures' in parseSettings(flags.set)) throw usageError('Name categories with --categorical.');
  buildSampler(method, flags);
  return samplerOptions(method.type.optionSpecs, flags).unused.map((flag) => ({
    code: 'UNUSED_FLAG',
    message: `${flag} has no effect on ${method.name}.`,
  }));
}

/** Refuses, before any work, flags and outputs that would fail. */
export async function checkCall(
  path: string,
  method: SamplerEntry,
  flags: ResampleFlags,
): Promise<{ warnings: Warning[]; plot?: Plotter }> {
  const warnings = checkFlags(method, flags);
  checkOutput(flags.output, [path]);
  checkOutputName(flags.output ?? '');
  if (flags.plot === undefined) return { warnings };
  return { warnings, plot: (await import('../comparison/plot.js')).preparePlot(flags.plot, path, flags.output) };
}

async function openSource(path: string, method: SamplerEntry, flags: ResampleFlags, plot?: Plotter): Promise<Source> {
  const mayStream = flags.maxMemory !== undefined || mayBeLarge(path);
  const opened = mayStream ? await (await import('../large/open.js')).openLarge(path, method, flags) : undefined;
  if (opened && !(opened instanceof Uint8Array)) return opened;
  return wholeSource(await loadDataset(path, flags, opened), method.name, flags, plot);
}

/** `smotekit resample`. */
export async function resample(path: string, flags: ResampleFlags, chosen?: Chosen): Promise<void> {
  const method = chosen?.method ?? findSampler(flags.method);
  const { warnings, plot } = await checkCall(path, method, flags);

  const source = chosen
    ? wholeSource(chosen.dataset, method.name, flags, plot)
    : await openSource(path, method, flags, plot);
  const { dataset } = source;
  const sampler = buildSampler(method, flags, source);
  const isUnscaled = 'scale' in sampler.options && sampler.options.scale === 'none';
  warnings.push(...dataset.warnings, ...(isUnscaled ? checkVariance(dataset) : []));
  printSummary([describeTarget(dataset, flags)], flags);
  printWarnings(warnings, flags);

  if ('metric' in sampler.options) requireFeatures(dataset);
  const progress = progressBar(method.name, flags);
  let plan;
  try {
    plan = await source.plan(sampler, progress.update);
    // On a terminal the bar would be drawn over the data.
    if (isStdout(flags.output)) progress.clear();
    await plan.write(isStdout(flags.output) ? undefined : (share) => progress.update(share, 'writing'));
  } finally {
    progress.clear();
  }

  const changes = countChanges(source.labels(), dataset.unlabelled.length, plan.origin);
  const seed = flags.seed ?? plan.seed;
  printWarnings(plan.warnings, flags);
  printSummary(summaryLines(changes, method.name, seed, isStdout(flags.output) ? undefined : flags.output), flags);
  if (!flags.json) return;
  const target = dataset.table.columns[dataset.target].name;
  const run = { input: path, output: flags.output, method: method.name, target, seed };
  printJson({ ...run, ...chosen?.json, ...changes, warnings: [...warnings, ...plan.warnings] });
}
