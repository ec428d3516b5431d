// Charts that compare all strategies, one chart a model.
import { axisY, barX, dot, line, plot, type PlotOptions, ruleX, ruleY, text } from '@observablehq/plot';
import { BASELINES, type Difference, type Ranking, strategyNames } from '../../compare/results.js';
import { formatDifference, formatInterval, formatP } from '../wording.js';
import { type ChartRenderer, color, labelWidth, TEXT_STYLE } from './chart.js';

const ROW_HEIGHT = 21;
const TRIANGLE_DOWN = {
  draw(path: CanvasPath, size: number): void {
    const half = Math.sqrt(size / Math.sqrt(3));
    path.moveTo(-half, -half * 0.6);
    path.lineTo(half, -half * 0.6);
    path.lineTo(0, half * 1.15);
    path.closePath();
  },
};

function rowChart(names: string[], width: number, { marks = [], ...options }: PlotOptions): Element {
  const marginLeft = labelWidth(names, width);
  return plot({
    width,
    height: names.length * ROW_HEIGHT + 30,
    marginTop: 2,
    marginBottom: 28,
    marginLeft,
    marginRight: 14,
    style: TEXT_STYLE,
    y: { domain: names, type: 'band', padding: 0.25 },
    marks: [axisY({ tickSize: 0, label: null, lineWidth: marginLeft / 11, textOverflow: 'ellipsis-middle' }), ...marks],
    ...options,
  });
}

export const differencesChart: ChartRenderer = ({ differences, settings, chosen, index, width }) => {
  const all = differences.filter(({ metric }) => metric === chosen.metric);
  const own = all.filter(({ model }) => model === settings.models[index].label);
  const domain = [Math.min(-0.01, ...all.map(({ low }) => low)), Math.max(0.01, ...all.map(({ high }) => high))];
  const title = (d: Difference): string =>
    `${d.sampler}: ${formatDifference(d.mean)} (${formatInterval(d)})\nHolm p ${formatP(d.adjustedP)}`;
  const layers = (['unclear', 'better', 'worse'] as const).flatMap((outcome) => {
    const data = own.filter((difference) => difference.outcome === outcome);
    const stroke = color(outcome === 'unclear' ? 'muted' : outcome);
    const symbol = ({ unclear: 'circle', better: 'triangle', worse: TRIANGLE_DOWN } as const)[outcome];
    return [
      ruleY(data, { y: 'sampler', x1: 'low', x2: 'high', stroke, strokeWidth: 1.5, title }),
      dot(data, { y: 'sampler', x: 'mean', fill: stroke, r: outcome === 'unclear' ? 3 : 4, symbol, title }),
    ];
  });
  return rowChart(strategyNames(settings).slice(1), width, {
    ariaLabel: 'Differences from none, with intervals',
    x: { domain, label: null, ticks: 4, grid: true, inset: 4 },
    marks: [ruleX([0], { strokeOpacity: 0.6 }), ...layers],
  });
};

export const timeChart: ChartRenderer = ({ results, settings, index, width }) => {
  const own = results
    .filter(({ model, error }) => model === settings.models[index].label && !error)
    .map(({ sampler, seconds }) => ({ sampler, resample: seconds.resample, total: seconds.resample + seconds.fit }));
  const label = ({ total }: { total: number }): string => (total >= 100 ? total.toFixed(0) : total.toPrecision(2));
  return rowChart(strategyNames(settings), width, {
    ariaLabel: 'Seconds a fold',
    marginRight: 44,
    x: { label: null, ticks: 3, grid: true },
    marks: [
      barX(own, { y: 'sampler', x1: 0, x2: 'resample', fill: color('added') }),
      barX(own, { y: 'sampler', x1: 'resample', x2: 'total', fill: color('minority') }),
      text(own, { y: 'sampler', x: 'total', text: label, textAnchor: 'start', dx: 4, fill: color('muted') }),
    ],
  });
};

/** The longest runs of strategies whose mean ranks lie within the critical difference. */
function cliques({ meanRanks, criticalDifference }: Ranking): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (const { rank } of meanRanks) {
    const reach = meanRanks.findLast((other) => other.rank - rank <= criticalDifference)!.rank;
    if (reach > (runs.at(-1)?.[1] ?? 0)) runs.push([rank, reach]);
  }
  return runs;
}

/** Demšar's critical-difference diagram: the better half is named on the left. */
export const rankDiagram: ChartRenderer = ({ overall, index, width }) => {
  const ranking = overall!.rankings[index];
  const count = ranking.meanRanks.length;
  const half = Math.ceil(count / 2);
  const bars = cliques(ranking).map(([from, to], i) => ({ from, to, y: 12 + 8 * i }));
  const entries = ranking.meanRanks.map(({ sampler, rank }, i) => ({
    rank,
    label: `${sampler} ${rank.toFixed(1)}`,
    stroke: color(BASELINES.includes(sampler) ? 'better' : 'ink'),
    edge: i < half ? 1 : count,
    y: 22 + 8 * bars.length + 19 * (i < half ? i : count - 1 - i),
  }));
  const depth = entries[half - 1].y + 10;
  const labels = entries.map(({ label }) => label);
  const margin = Math.min(width * 0.34, labelWidth(labels, width));
  const names = {
    x: 'edge',
    y: 'y',
    text: 'label',
    fill: 'stroke',
    lineWidth: margin / 11,
    textOverflow: 'ellipsis-middle',
  } as const;
  const distances = { x1: 1, x2: Math.min(count, 1 + ranking.criticalDifference), y: -34 };
  return plot({
    ariaLabel: 'Critical-difference diagram',
    width,
    height: depth + 48,
    marginTop: 48,
    marginBottom: 0,
    marginLeft: margin,
    marginRight: margin,
    style: TEXT_STYLE,
    color: { type: 'identity' },
    x: {
      domain: [1, count],
      axis: 'top',
      label: null,
      ticks: Math.min(count - 1, (width - 2 * margin) / 32),
      tickFormat: 'd',
    },
    y: { domain: [depth, 0], axis: null },
    marks: [
      ruleY([0]),
      ruleY([distances], { x1: 'x1', x2: 'x2', y: 'y', stroke: color('worse'), marker: 'tick' }),
      text([distances], {
        x: 'x1',
        y: 'y',
        text: () => 'critical difference',
        textAnchor: 'end',
        dx: -6,
        fill: color('muted'),
      }),
      ...entries.map(({ rank, edge, y, stroke }) =>
        line(
          [
            [rank, 0],
            [rank, y],
            [edge, y],
          ],
          { stroke, strokeWidth: 1, strokeOpacity: 0.6 },
        ),
      ),
      ruleY(bars, { x1: 'from', x2: 'to', y: 'y', stroke: color('worse'), strokeWidth: 4, inset: -3 }),
      text(entries.slice(0, half), { ...names, textAnchor: 'end', dx: -6 }),
      text(entries.slice(half), { ...names, textAnchor: 'start', dx: 6 }),
    ],
  });
};
