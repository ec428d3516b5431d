// The tables of the terminal and Markdown reports, as plain cells.
import { type Comparison, type ComparisonMetric, type Ranking, strategyNames } from '../compare/results.js';
import { padCells } from '../core/text.js';
import {
  type DatasetView,
  formatDifference,
  formatInterval,
  formatP,
  formatScore,
  MARKS,
  METRIC_HEADS,
  otherMetrics,
  type RankedRow,
} from './wording.js';

export interface TextTable {
  /** The first row is the head. */
  cells: string[][];
  /** The columns that hold text; the others hold numbers. */
  textColumns: number[];
}

export function rankedTable(rows: readonly RankedRow[], metric: ComparisonMetric, withTests: boolean): TextTable {
  const others = otherMetrics(metric);
  const head = [
    '#',
    'Sampler',
    'Model',
    METRIC_HEADS[metric],
    'vs none',
    ...(withTests ? ['95% interval', 'Holm p'] : []),
  ];
  const body = rows.map(({ result: { sampler, model, scores, error }, rank, recommended, differences }) => {
    const marked = (text: string, name: ComparisonMetric): string =>
      MARKS[differences[name]?.outcome ?? 'unclear'] + text;
    const { mean, std } = scores[metric];
    const difference = differences[metric];
    const tests = difference ? [formatInterval(difference), formatP(difference.adjustedP)] : ['', ''];
    return [
      `${recommended ? '→ ' : ''}${rank ?? ''}`,
      sampler,
      model,
      error ? 'failed' : formatScore(mean) + (std === null ? '' : ` ±${formatScore(std)}`),
      difference ? marked(formatDifference(difference.mean), metric) : '',
      ...(withTests ? tests : []),
      ...others.map((name) => marked(formatScore(scores[name].mean), name)),
    ];
  });
  return { cells: [[...head, ...others.map((name) => METRIC_HEADS[name])], ...body], textColumns: [1, 2] };
}

/** Strategies by their mean rank with each model, best over all models first. */
export function meanRankTable(rankings: readonly Ranking[], { settings }: Comparison): TextTable {
  const total = (ranks: number[]): number => ranks.reduce((a, b) => a + b);
  const body = strategyNames(settings)
    .map((name) => ({ name, ranks: rankings.map(({ meanRanks }) => meanRanks.find((r) => r.sampler === name)!.rank) }))
    .sort((a, b) => total(a.ranks) - total(b.ranks))
    .map(({ name, ranks }) => [name, ...ranks.map((rank) => rank.toFixed(2))]);
  return { cells: [['Mean rank', ...rankings.map(({ model }) => model)], ...body], textColumns: [0] };
}

/** A line for each data set. */
export function verdictTable(views: readonly DatasetView[], metric: ComparisonMetric): TextTable {
  const body = views.map(({ dataset, verdict, rows }) => {
    const choice = rows.find(({ recommended }) => recommended)?.result;
    const score = formatScore(choice?.scores[metric].mean ?? null);
    const { recall, precision } = verdict.recommended?.expected ?? {};
    const shares = [recall, precision].map((share) => share?.value.toFixed(2) ?? '–');
    const outcome = verdict.outcome.replaceAll('-', ' ');
    return [dataset.name, outcome, choice?.sampler ?? '–', choice?.model ?? '–', score, ...shares];
  });
  return {
    cells: [['Data set', 'Verdict', 'Sampler', 'Model', METRIC_HEADS[metric], 'Recall', 'Precision'], ...body],
    textColumns: [0, 1, 2, 3],
  };
}

/** The cells, padded so that the columns line up. */
export function alignCells({ cells, textColumns }: TextTable): string[][] {
  return padCells(cells, (column) => textColumns.includes(column));
}
