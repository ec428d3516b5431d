import { basename } from 'node:path';
import type { CompareOptions } from '../../src/compare/options.js';
import { readSettings, runComparison } from '../../src/compare/run.js';
import { openCheckpoint } from '../comparison/checkpoint-file.js';
import { readConfig } from '../comparison/config.js';
import { checkReports, type ReportFlags, writeReports } from '../comparison/reports.js';
import { loadSource, type SourceFlags } from '../comparison/source.js';
import { progressWithTimeLeft } from '../comparison/time-left.js';
import type { RunFlags } from '../flags.js';
import { printSummary } from '../messages.js';

export interface BenchmarkFlags extends SourceFlags, RunFlags, ReportFlags {
  samplers?: string[];
  models?: string[];
  folds?: number;
  repeats?: number;
  metric?: string;
  config?: string;
  resume?: boolean;
  checkpoint?: string;
}

/** A comma within a step's JSON, as in `enn:[0,1]`, ends no name. */
const splitNames = (lists?: string[]): string[] | undefined =>
  lists?.flatMap((list) => list.match(/(?:\{[^}]*\}|\[[^\]]*\]|[^,\s])+/g) ?? []);

/** A flag wins over the config file. */
export async function readOptions(flags: BenchmarkFlags): Promise<CompareOptions> {
  const config = flags.config === undefined ? {} : await readConfig(flags.config);
  return {
    samplers: splitNames(flags.samplers) ?? config.samplers,
    models: splitNames(flags.models) ?? config.models,
    folds: flags.folds ?? config.folds,
    repeats: flags.repeats ?? config.repeats,
    metric: flags.metric ?? config.metric,
    randomState: flags.seed ?? config.seed,
    threads: flags.threads,
  };
}

/** `smotekit benchmark`. */
export async function benchmark(paths: string[], flags: BenchmarkFlags): Promise<void> {
  const options = await readOptions(flags);
  // A mistyped name should not wait for a large file to be read.
  readSettings(options);
  checkReports(flags, [...paths, ...(flags.config ? [flags.config] : [])]);

  const progress = progressWithTimeLeft('comparing', flags);
  const say = (line: string): void => {
    progress.clear();
    printSummary([line], flags);
  };
  const path =
    flags.checkpoint ?? `${flags.output?.[0] ?? (paths[0] === '-' ? 'stdin' : basename(paths[0]))}.checkpoint`;
  const checkpoint = openCheckpoint(path, (message) => say(`warning: ${message}`));
  const resume = flags.resume ? checkpoint.read() : undefined;
  if (checkpoint.found && !resume)
    say(`warning: Starting afresh, which replaces ${path}. --resume would continue that run.`);
  if (flags.resume && !resume) say(`warning: There is no ${path} to resume from, so the run starts afresh.`);

  const sources = [];
  for (const file of paths) sources.push(await loadSource(file, paths, flags));

  const interrupt = (signal: NodeJS.Signals): void => {
    say('Stopped. Run the same command with --resume to continue.');
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  const comparison = await runComparison(sources, {
    ...options,
    resume,
    onCheckpoint: checkpoint.append,
    onProgress: progress.update,
  }).finally(() => {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    progress.clear();
  });
  await writeReports(comparison, flags, checkpoint.remove);
  if (comparison.verdicts.every(({ outcome }) => outcome === 'failed')) process.exitCode = 1;
}
