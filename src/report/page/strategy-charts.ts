// Charts with a row for each strategy, one chart a model.
import { axisY, barX, dot, plot, type PlotOptions, ruleX, ruleY, text } from '@observablehq/plot';
import { type Difference, strategyNames } from '../../compare/results.js';
import { formatDifference, formatInterval, formatP } from '../wording.js';
import { color, labelRoom, type Painter, TEXT_STYLE } from './data.js';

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
  const marginLeft = labelRoom(names, width);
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

export const differencesChart: Painter = ({ differences, settings, chosen, index, width }) => {
  const all = differences.filter(({ metric }) => metric === chosen.metric);
  const own = all.filter(({ model }) => model === settings.models[index].label);
  const domain = [Math.min(-0.01, ...all.map(({ low }) => low)), Math.max(0.01, ...all.map(({ high }) => high))];
  const title = (d: Difference): string =>
    `${d.sampler}: ${formatDifference(d.mean)} (${formatInterval(d)})\nHolm p ${formatP(d.adjustedP)}`;
  const layers = (['unclear', 'better', 'worse'] as const).flatMap((outcome) => {
    const data = own.filter((difference) => difference.outcome === outcome);
    const paint = color(outcome === 'unclear' ? 'muted' : outcome);
    const symbol = ({ unclear: 'circle', better: 'triangle', worse: TRIANGLE_DOWN } as const)[outcome];
    return [
      ruleY(data, { y: 'sampler', x1: 'low', x2: 'high', stroke: paint, strokeWidth: 1.5, title }),
      dot(data, { y: 'sampler', x: 'mean', fill: paint, r: outcome === 'unclear' ? 3 : 4, symbol, title }),
    ];
  });
  return rowChart(strategyNames(settings).slice(1), width, {
    ariaLabel: 'Differences from none, with intervals',
    x: { domain, label: null, ticks: 4, grid: true, inset: 4 },
    marks: [ruleX([0], { strokeOpacity: 0.6 }), ...layers],
  });
};

export const timeChart: Painter = ({ results, settings, index, width }) => {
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
