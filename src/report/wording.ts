// Numbers and sentences that every format shares.
import {
  type Comparison,
  type ComparisonMetric,
  type ComparisonSettings,
  type DatasetSummary,
  type Difference,
  METRIC_TITLES,
  METRICS,
  type Ranking,
  rankResults,
  type StrategyResult,
  type Verdict,
} from '../compare/results.js';
import { formatCount } from '../core/text.js';
import type { Label } from '../core/types.js';
import { countCut, describeChoice, describeCut, describeRange } from './advice.js';

export const METRIC_HEADS: Record<ComparisonMetric, string> = {
  averagePrecision: 'Avg prec',
  rocAuc: 'ROC AUC',
  f1: 'F1',
  gMean: 'G-mean',
  balancedAccuracy: 'Bal acc',
  mcc: 'MCC',
  brier: 'Brier',
};

export const MARKS: Record<Difference['outcome'], string> = { better: '▲', worse: '▼', unclear: '' };
export const MARKS_KEY = '▲ clearly better and ▼ clearly worse than none with the same model';

export const formatScore = (score: number | null): string => (score === null ? '–' : score.toFixed(3));
export const formatP = (p: number): string => (p < 0.001 ? '<0.001' : p.toFixed(3));
export const capitalize = (text: string): string => text[0].toUpperCase() + text.slice(1);

export function formatDifference(difference: number): string {
  const size = Math.abs(difference).toFixed(3);
  return Number(size) === 0 ? size : `${difference < 0 ? '-' : '+'}${size}`;
}

export const formatInterval = ({ low, high }: Difference): string =>
  `${formatDifference(low)} to ${formatDifference(high)}`;

/** A class in quotes, unless it brings its own. */
export const quoted = (label: Label): string => (/^(['"]).*\1$/.test(String(label)) ? String(label) : `“${label}”`);

export function describeDataset({ rows, columns, classes, positive, averaged }: DatasetSummary): string {
  const size = `${formatCount(rows)} rows, ${formatCount(columns)} ${columns === 1 ? 'feature' : 'features'}`;
  const count = classes.find(({ label }) => label === positive)?.rows ?? 0;
  const share = `${formatCount(count)} rows (${((100 * count) / rows).toFixed(1)}%)`;
  return averaged
    ? `${size}, ${classes.length} classes. Scores are means over the classes; the smallest, ${quoted(positive)}, has ${share}.`
    : `${size}. The positive class, ${quoted(positive)}, has ${share}.`;
}

export function describeDesign({ folds, repeats, seed, metric, inTime }: ComparisonSettings): string {
  return `Ranked by ${METRIC_TITLES[metric]} over ${repeats > 1 ? `${repeats} × ` : ''}${folds} folds${inTime ? ' in time' : ''}, seed ${seed}.`;
}

export function describeFriedman({ friedman, criticalDifference }: Ranking): string {
  const p = friedman.p < 0.001 ? '< 0.001' : `= ${formatP(friedman.p)}`;
  return `Friedman χ² = ${friedman.statistic.toFixed(1)}, p ${p}; critical difference ${criticalDifference.toFixed(2)}`;
}

export function describeMethod({ thresholdMetric, inTime }: ComparisonSettings): string[] {
  return [
    `All strategies share the same ${inTime ? 'folds, each trained on earlier rows and tested on later ones' : 'stratified folds'}. Imputing, encoding, scaling and resampling see the training fold only.`,
    `Three baselines do not resample: none fits the data as it is, class-weight weighs each class equally, and tuned-threshold moves the decision of none to the best ${METRIC_TITLES[thresholdMetric]} on held-out parts of the training fold.`,
    'A difference is clear when the corrected resampled t-test (Nadeau and Bengio), which allows for overlapping training folds, gives p < 0.05 after Holm’s correction over all strategies. Intervals are 95% for one difference at a time, so one can exclude zero without being clear.',
    'The recommendation is the strategy that orders rows best, by average precision and ROC AUC, unless a simpler one is close. Its counts are those of its held-out rows at the best threshold, and its ranges hold 19 times in 20.',
    'The top score was picked on these same folds, so expect a little less on new data.',
  ];
}

/** A line of the ranked table. */
export interface RankedRow {
  result: StrategyResult;
  /** Null without a score. */
  rank: number | null;
  recommended: boolean;
  differences: Partial<Record<ComparisonMetric, Difference>>;
}

/** All that a report says about one data set. */
export interface DatasetView {
  dataset: DatasetSummary;
  verdict: Verdict;
  rows: RankedRow[];
}

export function viewDatasets({ datasets, verdicts, results, differences, settings }: Comparison): DatasetView[] {
  return datasets.map((dataset, i) => {
    const verdict = verdicts[i];
    const ownDifferences = differences.filter((difference) => difference.dataset === dataset.name);
    const ownResults = results.filter((result) => result.dataset === dataset.name);
    const rows = rankResults(ownResults, settings.metric).map((result, place): RankedRow => {
      const matches = (other: { sampler: string; model: string } | null): boolean =>
        other?.sampler === result.sampler && other.model === result.model;
      return {
        result,
        rank: result.scores[settings.metric].mean === null ? null : place + 1,
        recommended: matches(verdict.recommended),
        differences: Object.fromEntries(ownDifferences.filter(matches).map((found) => [found.metric, found])),
      };
    });
    return { dataset, verdict, rows };
  });
}

/** Why there are no counts, and whether the choice is proven. Empty if there is nothing to add. */
export function qualifyAdvice({ dataset, verdict: { recommended, outcome }, rows }: DatasetView): string {
  if (!recommended) return '';
  const isUnproven = recommended.calibrate && outcome === 'no-clear-difference';
  const hasScores = rows.some(({ result }) => result.histogram);
  return [
    isUnproven && 'Its lead is not proven, but it is the best bet.',
    dataset.effectiveRows && recommended.expected && 'Counts are sums of weights.',
    dataset.averaged && 'For counts of one class, compare with that class as positive.',
    !dataset.averaged && !hasScores && 'These results hold no probabilities to count with.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** What may flatter a data set's scores. */
export const listCaveats = ({ caveats = [] }: DatasetSummary): string[] =>
  caveats.map(({ message }) => `Take care: ${message}`);

/** What to use and what it will do, as paragraphs. */
export function describeAdvice(view: DatasetView): string[] {
  const { recommended } = view.verdict;
  if (!recommended) return [];
  const { expected } = recommended;
  const [gist, counts] = [describeCut, countCut].map((say) => expected && say(expected.byThreshold, expected.chosen));
  return [
    [describeChoice(recommended), gist],
    [counts, describeRange(recommended), qualifyAdvice(view)],
  ]
    .map((sentences) => sentences.filter(Boolean).join(' '))
    .concat(listCaveats(view.dataset))
    .filter(Boolean);
}

export const otherMetrics = (metric: ComparisonMetric): ComparisonMetric[] =>
  METRICS.filter((other) => other !== metric);

/** Each distinct failure, then each kind of warning, with the strategies that it concerns. */
export function listProblems(rows: readonly RankedRow[], { models }: ComparisonSettings): string[] {
  const groups = new Map<string, { verb: string; message: string; modelsOf: Map<string, string[]> }>();
  const add = (key: string, verb: string, message: string, { sampler, model }: StrategyResult): void => {
    if (!groups.has(key)) groups.set(key, { verb, message, modelsOf: new Map() });
    const { modelsOf } = groups.get(key)!;
    modelsOf.set(sampler, [...(modelsOf.get(sampler) ?? []), model]);
  };
  for (const { result } of rows) if (result.error) add(result.error.message, 'Failed', result.error.message, result);
  for (const { result } of rows) for (const { code, message } of result.warnings) add(code, 'Warning', message, result);
  return [...groups.values()].map(({ verb, message, modelsOf }) => {
    const names = [...modelsOf].map(([name, own]) =>
      own.length === models.length ? name : `${name} with ${own.join(' and ')}`,
    );
    const more = names.length > 4 ? ` and ${names.length - 3} more` : '';
    return `${verb} (${names.slice(0, more ? 3 : 4).join(', ')}${more}), on a training fold: ${message}`;
  });
}
