// The script of the HTML report. It is no worker, but is bundled like one, so that the page can embed its source.
import { dot, frame, plot } from '@observablehq/plot';
import { projectionChart } from '../projection-chart.js';
import { type ChartInput, type ChartRenderer, color, type PageData } from './chart.js';
import {
  calibrationChart,
  confusionMatrices,
  curveLegend,
  precisionRecallChart,
  rocChart,
  thresholdChart,
} from './curve-charts.js';
import { differencesChart, rankDiagram, timeChart } from './strategy-charts.js';
import { wireThresholdControls } from './threshold-controls.js';

const RENDERERS: Record<string, ChartRenderer> = {
  differences: differencesChart,
  time: timeChart,
  ranks: rankDiagram,
  key: curveLegend,
  precisionRecall: precisionRecallChart,
  roc: rocChart,
  calibration: calibrationChart,
  threshold: thresholdChart,
  confusion: confusionMatrices,
  projection: ({ dataset, index, width }) =>
    projectionChart({ plot, dot, frame }, dataset.projections[index].points, color, { width }),
};

/** Draws the visible charts under `root`, each at the width that it has now. */
function drawCharts(root: ParentNode, data: PageData): void {
  const containers = [...root.querySelectorAll<HTMLElement>('[data-chart]')].filter(
    (container) => !container.closest('details:not([open])'),
  );
  // Paper has smaller text than a screen. A chart drawn too wide shrinks to fit, and its text with it.
  const zoom = matchMedia('print').matches ? 1.4 : 1;
  const widths = containers.map((container) => Math.max(120, zoom * container.clientWidth));
  containers.forEach((container, i) => {
    const part = container.closest<HTMLElement>('[data-dataset]');
    const dataset = data.datasets[Number(part?.dataset.dataset ?? 0)];
    const menus = [...(part?.querySelectorAll('select') ?? [])];
    const input: ChartInput = {
      ...data,
      dataset,
      results: data.results.filter((result) => result.dataset === dataset.name),
      differences: data.differences.filter((difference) => difference.dataset === dataset.name),
      chosen: Object.fromEntries(menus.map(({ name, value }) => [name, value])) as ChartInput['chosen'],
      index: Number(container.dataset.index),
      width: widths[i],
    };
    container.replaceChildren(...[RENDERERS[container.dataset.chart!](input)].flat());
  });
}

function sortTable(button: HTMLElement): void {
  const head = button.closest('th')!;
  const order = { ascending: -1, descending: 1 }[head.getAttribute('aria-sort')!] ?? Number(button.dataset.order);
  for (const other of head.parentElement!.children) other.removeAttribute('aria-sort');
  head.setAttribute('aria-sort', order > 0 ? 'ascending' : 'descending');

  const valueOf = ({ cells }: HTMLTableRowElement): string =>
    cells[head.cellIndex].dataset.value ?? cells[head.cellIndex].textContent!;
  const body = head.closest('table')!.tBodies[0];
  const sorted = [...body.rows].sort((first, second) => {
    const [a, b] = [first, second].map(valueOf);
    if (head.className === 'text') return order * a.localeCompare(b, 'en', { numeric: true });
    const [x, y] = [a, b].map(parseFloat);
    // Rows without a value stay last in both directions.
    return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || order * (x - y) || 0;
  });
  body.append(...sorted);
}

export function start(): void {
  const data: PageData = JSON.parse(document.getElementById('data')!.textContent!);
  for (const button of document.querySelectorAll<HTMLElement>('th button')) button.onclick = () => sortTable(button);
  for (const menu of document.querySelectorAll('select'))
    menu.onchange = () => drawCharts(menu.closest('section')!, data);
  for (const part of document.querySelectorAll('details')) part.ontoggle = () => drawCharts(part, data);

  document.querySelectorAll<HTMLElement>('.advice:not([data-choice=""])').forEach(wireThresholdControls);

  let drawnWidth = -1;
  const redraw = (): void => {
    if (drawnWidth === document.querySelector('main')!.clientWidth) return;
    drawCharts(document, data);
    drawnWidth = document.querySelector('main')!.clientWidth;
  };
  addEventListener('resize', redraw);
  matchMedia('print').addEventListener('change', redraw);
  redraw();
}
