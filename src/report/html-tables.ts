import {
  BASELINES,
  type ComparisonMetric,
  type ComparisonSettings,
  directionOf,
  METRIC_TITLES,
  strategyNames,
} from '../compare/results.js';
import { type Content, markup, type Markup } from './markup.js';
import type { TextTable } from './tables.js';
import {
  capitalize,
  formatDifference,
  formatInterval,
  formatP,
  formatScore,
  MARKS,
  METRIC_HEADS,
  otherMetrics,
  type RankedRow,
} from './wording.js';

function sortableHead(label: string, kind: 'text' | 'number', firstOrder: number, title = label): Markup {
  return markup`<th scope="col" class="${kind}"><button data-order="${firstOrder}" title="${title}">${label}</button></th>`;
}

function numberCell(value: number | null | undefined, content: Content): Markup {
  return markup`<td class="number" data-value="${value ?? ''}">${content}</td>`;
}

function mark({ differences }: RankedRow, metric: ComparisonMetric): Markup {
  const outcome = differences[metric]?.outcome ?? 'unclear';
  if (outcome === 'unclear') return markup`<i class="mark"></i>`;
  return markup`<i class="mark ${outcome}" title="clearly ${outcome} than none">${MARKS[outcome]}</i>`;
}

const samplerName = (sampler: string): Markup =>
  BASELINES.includes(sampler) ? markup`<span class="baseline">${sampler}</span>` : markup`${sampler}`;

function rankedRow(row: RankedRow, metric: ComparisonMetric): Markup {
  const { sampler, model, scores, error } = row.result;
  const { mean, std } = scores[metric];
  const gap = row.differences[metric];
  const cells = [
    numberCell(row.rank, row.rank),
    markup`<th scope="row" class="text" data-value="${sampler}">${samplerName(sampler)}</th>`,
    markup`<td class="text">${model}</td>`,
    numberCell(mean, error ? 'failed' : markup`<b>${formatScore(mean)}</b> <small>±${formatScore(std)}</small>`),
    numberCell(
      gap?.mean,
      gap && markup`<span title="${formatInterval(gap)}">${formatDifference(gap.mean)}</span>${mark(row, metric)}`,
    ),
    numberCell(gap?.adjustedP, gap && formatP(gap.adjustedP)),
    otherMetrics(metric).map((name) =>
      numberCell(scores[name].mean, [formatScore(scores[name].mean), mark(row, name)]),
    ),
  ];
  return markup`<tr class="${row.recommended && 'recommended'}">${cells}</tr>`;
}

export function rankingTable(rows: readonly RankedRow[], metric: ComparisonMetric): Markup {
  const metricHead = (name: ComparisonMetric): Markup =>
    sortableHead(METRIC_HEADS[name], 'number', -directionOf(name), METRIC_TITLES[name]);
  const heads = [
    sortableHead('#', 'number', 1, 'rank'),
    sortableHead('Sampler', 'text', 1),
    sortableHead('Model', 'text', 1),
    metricHead(metric),
    sortableHead('vs none', 'number', -directionOf(metric), 'difference from none with the same model'),
    sortableHead('Holm p', 'number', 1, 'p-value of that difference, after Holm’s correction'),
    otherMetrics(metric).map(metricHead),
  ];
  return markup`<div class="scroll" tabindex="0" role="region" aria-label="Ranking"><table class="ranking">
    <thead><tr>${heads}</tr></thead><tbody>${rows.map((row) => rankedRow(row, metric))}</tbody></table></div>`;
}

/** A difference this large or larger gets the full colour; a fixed floor keeps noise from looking like an effect. */
const FULL_COLOR_GAP = 0.1;

export function heatMap(rows: readonly RankedRow[], metric: ComparisonMetric, settings: ComparisonSettings): Markup {
  const gaps = rows.map(({ differences }) => Math.abs(differences[metric]?.mean ?? 0));
  const full = Math.max(FULL_COLOR_GAP, ...gaps);
  const cell = (sampler: string, model: string): Markup => {
    const row = rows.find(({ result }) => result.sampler === sampler && result.model === model)!;
    const gain = directionOf(metric) * (row.differences[metric]?.mean ?? 0);
    const fill = `color-mix(in srgb, var(--${gain > 0 ? 'better' : 'worse'}) ${((60 * Math.abs(gain)) / full).toFixed(0)}%, var(--panel))`;
    const score = row.result.error ? 'failed' : formatScore(row.result.scores[metric].mean);
    return markup`<td style="background:${fill}">${score}${mark(row, metric)}</td>`;
  };
  const models = settings.models.map(({ label }) => label);
  const body = strategyNames(settings).map(
    (sampler) =>
      markup`<tr><th scope="row">${samplerName(sampler)}</th>${models.map((model) => cell(sampler, model))}</tr>`,
  );
  return markup`<figure><figcaption>${capitalize(METRIC_TITLES[metric])}</figcaption><div class="wide"><table class="heat">
    <thead><tr><td></td>${models.map((model) => markup`<th scope="col">${model}</th>`)}</tr></thead>
    <tbody>${body}</tbody></table></div></figure>`;
}

export function plainTable({ cells: [head, ...body], textColumns }: TextTable): Markup {
  const kind = (column: number): 'text' | 'number' => (textColumns.includes(column) ? 'text' : 'number');
  const line = (row: string[]): Markup =>
    markup`<tr>${row.map((cell, j) => markup`<td class="${kind(j)}">${cell}</td>`)}</tr>`;
  return markup`<div class="wide"><table class="ranking">
    <thead><tr>${head.map((label, j) => sortableHead(label, kind(j), 1))}</tr></thead>
    <tbody>${body.map(line)}</tbody></table></div>`;
}
