import { type ComparisonSettings, type Entrant, INNER_FOLDS } from '../compare/results.js';
import { printable } from '../core/text.js';
import type { DatasetView } from './wording.js';

/** A word that a POSIX shell reads back as it is. */
export function quote(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", `'\\''`)}'`;
  return `$'${printable(word.replace(/['\\]/g, '\\$&'))}'`;
}

function settingFlags(flag: string, { options }: Entrant): string[] {
  return Object.entries(options).flatMap(([name, value]) => [
    flag,
    `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  ]);
}

function baselineFlags(name: string, { thresholdMetric }: ComparisonSettings): string[] {
  if (name === 'class-weight') return ['--class-weight', 'balanced'];
  return name === 'tuned-threshold' ? ['--tune-threshold', thresholdMetric, '--inner-folds', String(INNER_FOLDS)] : [];
}

/** The `smotekit train` command for the recommended choice. Null without one, or if no command can rebuild it. */
export function trainCommand(
  { dataset, verdict: { recommended } }: DatasetView,
  settings: ComparisonSettings,
): string | null {
  if (!recommended || !dataset.trainArguments) return null;
  const sampler = settings.samplers.find(({ label }) => label === recommended.sampler);
  const model = settings.models.find(({ label }) => label === recommended.model)!;
  if (sampler?.custom || model.custom) return null;
  const words = [
    ...dataset.trainArguments,
    ...(sampler
      ? ['-m', sampler.name, ...settingFlags('--set', sampler)]
      : ['-m', 'none', ...baselineFlags(recommended.sampler, settings)]),
    ...['--model', model.name, ...settingFlags('--model-set', model)],
    ...['--seed', String(settings.seed), '-o', 'model.json'],
  ];
  return `smotekit train ${words.map(quote).join(' ')}`;
}
