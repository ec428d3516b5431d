// `-m auto`, for any command that takes a sampler.
import { SHORT_LIST } from '../../src/compare/choose-sampler.js';
import { chooseSampler } from '../../src/compare/compare.js';
import type { ChooseSamplerOptions, ComparisonData } from '../../src/compare/options.js';
import { METRIC_TITLES, rankResults } from '../../src/compare/results.js';
import { encodeLabels } from '../../src/core/labels.js';
import { findSampler } from '../../src/registry.js';
import { wrap } from '../../src/report/terminal.js';
import { formatScore } from '../../src/report/wording.js';
import { usageError } from '../exit.js';
import type { RunFlags, SamplerFlags } from '../flags.js';
import { alignColumns, formatCount, printSummary } from '../messages.js';
import { samplerOptions } from '../settings.js';
import { progressWithTimeLeft } from './time-left.js';

export const SET_WITH_AUTO = '--set is for the options of one method, so it does not go with -m auto.';

export interface AutoFlags extends SamplerFlags, RunFlags {
  autoMetric?: string;
}

/** The method, and the `auto` field of `--json`. */
export interface AutoChoice {
  method: string;
  json: object;
}

/** The short list with the options that the flags give, less the samplers that cannot take this `--strategy`. */
function listCandidates(
  { strategy, neighbors, scale, metric }: AutoFlags,
  { y }: ComparisonData,
): ChooseSamplerOptions['samplers'] {
  const { classes } = encodeLabels(y);
  return SHORT_LIST.flatMap((name) => {
    const { options } = samplerOptions(
      findSampler(name).type.optionSpecs,
      { strategy, neighbors, scale, metric },
      classes,
    );
    const { missing: _, samplingStrategy, ...others } = options;
    if (samplingStrategy instanceof Map || samplingStrategy?.constructor === Object) {
      throw usageError(
        '-m auto compares on parts of the data, where counts of rows do not hold. Give --strategy a ratio.',
      );
    }
    if (typeof samplingStrategy === 'number' && name === 'enn') return [];
    return [{ name, options: samplingStrategy === undefined ? others : { samplingStrategy, ...others } }];
  });
}

/** Chooses a method or none, and prints the scores and the reason. */
export async function chooseMethod(
  { X, y, ...about }: ComparisonData,
  model: ChooseSamplerOptions['model'],
  flags: AutoFlags & { seed: number },
): Promise<AutoChoice> {
  const progress = progressWithTimeLeft('choosing a method', flags);
  const { name, reason, comparison } = await chooseSampler(X, y, {
    ...about,
    model,
    samplers: listCandidates(flags, { X, y }),
    metric: flags.autoMetric,
    randomState: flags.seed,
    threads: flags.threads,
    onProgress: progress.update,
  }).finally(progress.clear);

  const nameOf = (label: string): string =>
    comparison?.settings.samplers.find((known) => known.label === label)?.name ?? label;
  const method = nameOf(name);
  const conclusion = [...wrap(`Chose ${method}. ${reason}`).split('\n'), ''];
  if (!comparison) {
    printSummary(conclusion, flags);
    return { method, json: { reason, metric: null, model: null, rows: 0, scores: [] } };
  }
  const { metric, folds, repeats, models } = comparison.settings;
  const [{ rows }] = comparison.datasets;
  const scores = rankResults(comparison.results, metric).map(({ sampler, scores: { [metric]: score } }) => ({
    method: nameOf(sampler),
    mean: score.mean,
    std: score.std,
  }));
  const table = scores.map(({ method: own, mean, std }) => [
    own === method ? '→' : '',
    own,
    mean === null ? 'failed' : `${formatScore(mean)} ±${formatScore(std)}`,
  ]);
  const design = `${repeats} x ${folds} folds of ${rows < y.length ? 'a sample of ' : ''}${formatCount(rows)} rows`;
  const head = `Compared by ${METRIC_TITLES[metric]} (change it with --auto-metric), on ${design}:`;
  printSummary([head, ...alignColumns(table, 'rll'), '', ...conclusion], flags);
  return { method, json: { reason, metric, model: models[0].name, rows, scores } };
}
