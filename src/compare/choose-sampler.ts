// The short comparison behind `chooseSampler` and `-m auto`.
import { SmotekitError } from '../core/errors.js';
import { encodeLabels, requireTwoClasses, takeLabels } from '../core/labels.js';
import { rowCount } from '../core/matrix-kinds.js';
import { takeRows } from '../core/take-rows.js';
import type { AnyMatrix, Labels } from '../core/types.js';
import { copyOf, pick, readRows } from '../evaluate/fitting.js';
import { holdOut } from '../evaluate/splits.js';
import { isBetter, resamples, scoreOf } from './analysis.js';
import { buildSampler, hasOption } from './candidates.js';
import { type ChooseSamplerOptions, type ComparisonData, type SamplerChoice, splitDataOptions } from './options.js';
import { type Comparison, foldsForTests, METRIC_TITLES, rankResults, type StrategyResult } from './results.js';
import { readSettings, runComparison } from './run.js';
import { findStrategy, testAgainst } from './statistics.js';

/**
 * The best sampler that clearly beats `none` in a comparison of one model, or `none`. Unlike the verdict it never picks
 * another baseline, since those change the model and not the rows; it names one that does as well.
 */
function pickSampler({ results, verdicts: [verdict], settings }: Comparison): { label: string; reason: string } {
  const { metric } = settings;
  const folds = foldsForTests(settings);
  const title = METRIC_TITLES[metric];
  const { model } = results[0];
  const none = findStrategy(results, 'none', model)!;
  if (none.scores[metric].mean === null) {
    const fault = none.error ?? { code: 'NO_SCORES', message: `It gives no ${title}; use another metric.` };
    throw new SmotekitError(fault.code, `No method can be chosen for ${model}. ${fault.message}`);
  }
  if (!verdict.recommended) return { label: 'none', reason: `${verdict.headline} ${verdict.detail}` };

  const ranked = rankResults(results, metric).filter(({ scores }) => scores[metric].mean !== null);
  const samplers = ranked.filter(resamples);
  const clearlyAbove = (reference: StrategyResult): string[] =>
    testAgainst(samplers, () => reference.scores[metric].folds, metric, folds)
      .filter(isBetter)
      .map(({ sampler }) => sampler);
  const score = (result: StrategyResult): string => scoreOf(result, metric);
  const helpful = clearlyAbove(none);
  const winner = samplers.find(({ sampler }) => helpful.includes(sampler));
  if (!winner) {
    const failure = results.find((result) => resamples(result) && result.error)?.error?.message;
    const best = samplers[0]
      ? `the best, ${samplers[0].sampler}, has ${score(samplers[0])}.`
      : `none could run. ${failure ?? ''}`;
    const lead = `With ${model}, no sampler clearly beats the ${title} of the data as it is, ${score(none)}; ${best}`;
    return { label: 'none', reason: `${lead} ${verdict.tradeOff ?? ''}`.trim() };
  }

  const baseline = ranked.find((result) => !resamples(result))!;
  const gain = `With ${model}, ${winner.sampler} takes ${title} from ${score(none)} to ${score(winner)}, a clear gain.`;
  const rival = clearlyAbove(baseline).includes(winner.sampler)
    ? ''
    : ` It is not clearly ahead of ${baseline.sampler} (${score(baseline)}), which changes no rows.`;
  return { label: winner.sampler, reason: gain + rival };
}

/** One or two of each kind: copying, dropping, interpolating, cleaning and both. */
export const SHORT_LIST = ['random-over', 'random-under', 'smote', 'borderline', 'enn', 'smote-enn'];

const ENOUGH_ROWS = 20_000;
const ENOUGH_OF_A_CLASS = 100;

/** A stratified sample, as small as leaves enough rows in all and in the smallest class. */
function sampleOf(data: ComparisonData, smallest: number, randomState: number): ComparisonData {
  const { X, y } = data;
  const share = Math.max(ENOUGH_ROWS / y.length, ENOUGH_OF_A_CLASS / smallest);
  if (share > 0.9) return data;
  const rows = holdOut(y, { testSize: share, randomState }).test.sort();
  const some = <Item>(items?: ArrayLike<Item>): Item[] | undefined => pick(items, rows) ?? undefined;
  const { groups, times, sampleWeight } = data;
  return {
    ...data,
    X: takeRows(X, rows),
    y: takeLabels(y, rows),
    groups: some(groups),
    times: some(times),
    sampleWeight: some(sampleWeight),
  };
}

export async function runShortComparison(X: AnyMatrix, y: Labels, given: ChooseSamplerOptions): Promise<SamplerChoice> {
  const [about, { model = 'logistic', ...rest }] = splitDataOptions(given);
  const { groups, times, sampleWeight } = about;
  const options = { ...rest, samplers: rest.samplers ?? SHORT_LIST, models: [model] };
  const { settings, own } = readSettings(options);
  if (settings.models.length > 1 || 'models' in rest) {
    throw new SmotekitError('INVALID_OPTION', 'chooseSampler takes one model, as "model". For several, use compare.');
  }
  const labels = encodeLabels(y, rowCount(X));
  requireTwoClasses(labels);
  readRows(X, y, { groups, times, sampleWeight });
  const smallest = Math.min(...labels.counts);
  const data = sampleOf({ X, y, ...about }, smallest, settings.seed);

  let comparison;
  try {
    comparison = await runComparison([data], {
      ...options,
      folds: times ? rest.folds : (rest.folds ?? Math.max(2, Math.min(settings.folds, smallest))),
      repeats: rest.repeats ?? (times || data.y.length > 2 * ENOUGH_ROWS ? 1 : settings.repeats),
      randomState: settings.seed,
    });
  } catch (error) {
    if (!(error instanceof SmotekitError) || error.code !== 'CLASS_TOO_SMALL') throw error;
    return { name: 'none', sampler: null, reason: `Nothing could be compared. ${error.message}`, comparison: null };
  }

  const { label, reason } = pickSampler(comparison);
  const entrant = settings.samplers.find((known) => known.label === label);
  if (!entrant) return { name: label, sampler: null, reason, comparison };
  const built = buildSampler(entrant, settings.seed, own);
  const sampler = copyOf(built, {
    ...(hasOption(built, 'threads') && { threads: rest.threads ?? null }),
    ...(hasOption(built, 'scale') && !('scale' in entrant.options) && { scale: 'standard' }),
  });
  return { name: label, sampler, reason, comparison };
}
