import type { Comparison, Verdict } from '../compare/results.js';
import { printable } from '../core/text.js';
import { alignCells, meanRankTable, rankedTable, type TextTable, verdictTable } from './tables.js';
import { trainCommand } from './train-command.js';
import { describeDataset, describeDesign, describeFriedman, listProblems, MARKS_KEY, viewDatasets } from './wording.js';

const WIDTH = 100;

/** Breaks a paragraph into lines for a terminal. */
export function wrap(text: string): string {
  return printable(text).replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}) `, 'g'), '$1\n');
}

function draw({ cells, textColumns }: TextTable): string {
  const aligned = alignCells({ cells: cells.map((row) => row.map(printable)), textColumns });
  return aligned.map((row) => row.join('  ').trimEnd()).join('\n');
}

function pronounce({ headline, detail, tradeOff }: Pick<Verdict, 'headline' | 'detail'> & Partial<Verdict>): string {
  return [`${headline} ${detail}`, ...(tradeOff ? [tradeOff] : [])].map(wrap).join('\n');
}

/** The ranked table, the verdict and the command that trains the recommended choice, as plain text. */
export function renderText(comparison: Comparison): string {
  const { settings, overall } = comparison;
  const views = viewDatasets(comparison);
  const problems = views.flatMap(({ dataset, rows }) =>
    listProblems(rows, settings).map((problem) => wrap(overall ? `${dataset.name}: ${problem}` : problem)),
  );
  const commands = views.flatMap((view) => trainCommand(view, settings) ?? []).map((command) => `  ${command}`);
  const [first] = views;
  const blocks = overall
    ? [
        wrap(`${views.length} data sets. ${describeDesign(settings)}`),
        draw(verdictTable(views, settings.metric)),
        draw(meanRankTable(overall.rankings, comparison)),
        overall.rankings.map((ranking) => wrap(`${ranking.model}: ${describeFriedman(ranking)}`)).join('\n'),
      ]
    : [
        `${wrap(`${first.dataset.name}: ${describeDataset(first.dataset)}`)}\n${describeDesign(settings)}`,
        draw(rankedTable(first.rows, settings.metric, false)),
        `→ recommended; ${MARKS_KEY}`,
      ];
  blocks.push(problems.join('\n'), pronounce(overall ?? first.verdict), commands.join('\n'));
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
