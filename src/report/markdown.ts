import type { Comparison, ComparisonSettings } from '../compare/results.js';
import { printable } from '../core/text.js';
import { alignCells, meanRankTable, rankedTable, type TextTable, verdictTable } from './tables.js';
import {
  type DatasetView,
  describeAdvice,
  describeDataset,
  describeDesign,
  describeFriedman,
  describeMethod,
  listProblems,
  MARKS_KEY,
  viewDatasets,
} from './wording.js';

/** Also breaks up what GitHub would turn into a link or a formula. */
const escape = (text: string): string => printable(text).replace(/[\\`*_[\]<>|&~#$@]|:(?=\/\/)|(?<=www)\./g, '\\$&');
const bullets = (items: string[]): string => items.map((item) => `- ${escape(item)}`).join('\n');

function draw({ cells, textColumns }: TextTable): string {
  const [head, ...body] = alignCells({ cells: cells.map((row) => row.map(escape)), textColumns });
  const rule = head.map(({ length }, j) => '-'.repeat(Math.max(2, length - 1)) + (textColumns.includes(j) ? '-' : ':'));
  return [head, rule, ...body].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function datasetBlocks(view: DatasetView, settings: ComparisonSettings): string[] {
  const { dataset, verdict, rows } = view;
  const command = verdict.recommended?.command;
  return [
    `**${escape(verdict.headline)}** ${escape(verdict.detail)}`,
    escape(verdict.tradeOff ?? ''),
    ...describeAdvice(view).map(escape),
    command ? `\`\`\`sh\n${command}\n\`\`\`` : '',
    escape(`${describeDataset(dataset)} ${describeDesign(settings)}`),
    draw(rankedTable(rows, settings.metric, true)),
    `${verdict.recommended ? '→ recommended; ' : ''}${MARKS_KEY}.`,
    bullets(listProblems(rows, settings)),
  ];
}

/** The verdict and tables in GitHub's Markdown. */
export function renderMarkdown(comparison: Comparison): string {
  const { settings, overall } = comparison;
  const views = viewDatasets(comparison);
  const blocks = overall
    ? [
        `# Resampling on ${views.length} data sets`,
        `**${escape(overall.headline)}** ${escape(overall.detail)}`,
        draw(meanRankTable(overall.rankings, comparison)),
        bullets(overall.rankings.map((ranking) => `With ${ranking.model}: ${describeFriedman(ranking)}`)),
        draw(verdictTable(views, settings.metric)),
        ...views.flatMap((view) => [`## ${escape(view.dataset.name)}`, ...datasetBlocks(view, settings)]),
      ]
    : [`# Resampling on ${escape(views[0].dataset.name)}`, ...datasetBlocks(views[0], settings)];
  blocks.push('## Method', bullets(describeMethod(settings)));
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
