// Curves and confusion matrices of the chosen sampler and model, beside the baselines.
import { line, type LineOptions, type Markish, plot } from '@observablehq/plot';
import type { Curve, StrategyCurves, StrategyResult } from '../../compare/results.js';
import { formatCount } from '../../core/text.js';
import { type ChartInput, type ChartRenderer, color, element, TEXT_STYLE } from './chart.js';

const resultsOf = ({ results, chosen }: ChartInput, samplers: string[]): StrategyResult[] =>
  [...new Set(samplers)].map((name) =>
    results.find(({ sampler, model }) => sampler === name && model === chosen.model)!,
  );

/** `tuned-threshold` has the curves of `none`, so it is drawn only when asked for. */
const compared = (input: ChartInput): StrategyResult[] =>
  resultsOf(input, ['none', 'class-weight', input.chosen.sampler]);

const colorOf = ({ sampler }: StrategyResult): string =>
  color(sampler === 'none' ? 'ink' : sampler === 'class-weight' ? 'minority' : 'added');

const curveLine = ({ x, y }: Curve, options: LineOptions): Markish =>
  line(
    x.map((value, i) => [value, y[i]]),
    options,
  );

const referenceLine = (from: number, to: number): Markish =>
  curveLine({ x: [0, 1], y: [from, to] }, { stroke: color('muted'), strokeWidth: 1, strokeDasharray: '2 4' });

function curveChart(
  input: ChartInput,
  x: string,
  y: string,
  referenceLines: Markish[],
  curves: [keyof StrategyCurves, LineOptions?][],
): Element {
  const drawn = compared(input).flatMap((result) =>
    curves.flatMap(([name, style]) =>
      result.curves?.[name].x.length
        ? [curveLine(result.curves[name], { stroke: colorOf(result), strokeWidth: 2, ...style })]
        : [],
    ),
  );
  if (drawn.length === 0) return element('p', { class: 'note' }, 'This model gives no scores for this chart.');
  const axis = { domain: [0, 1], ticks: 5, grid: true, labelAnchor: 'center', labelArrow: 'none' } as const;
  return plot({
    ariaLabel: `${y} against ${x}`,
    width: input.width,
    height: Math.min(320, Math.round(input.width * 0.75)),
    marginTop: 10,
    marginLeft: 48,
    marginBottom: 40,
    marginRight: 12,
    style: TEXT_STYLE,
    x: { ...axis, label: x },
    y: { ...axis, label: y },
    marks: [...referenceLines, ...drawn],
  });
}

export const precisionRecallChart: ChartRenderer = (input) => {
  const { classes, positive, rows } = input.dataset;
  const chance = (classes.find(({ label }) => label === positive)?.rows ?? 0) / rows;
  return curveChart(input, 'Recall', 'Precision', [referenceLine(chance, chance)], [['precisionRecall']]);
};

export const rocChart: ChartRenderer = (input) =>
  curveChart(input, 'False positive rate', 'True positive rate', [referenceLine(0, 1)], [['roc']]);

export const calibrationChart: ChartRenderer = (input) =>
  curveChart(
    input,
    'Predicted probability',
    'Observed share',
    [referenceLine(0, 1)],
    [['calibration', { marker: 'dot' }]],
  );

export const thresholdChart: ChartRenderer = (input) =>
  curveChart(
    input,
    'Threshold',
    'Precision, recall',
    [],
    [['precisionByThreshold'], ['recallByThreshold', { strokeDasharray: '5 4' }]],
  );

export const curveLegend: ChartRenderer = (input) =>
  compared(input).map((result) =>
    element(
      'span',
      {},
      element('i', { style: `color:${colorOf(result)}` }, '━━'),
      ` ${result.sampler}${result.error ? ' (failed)' : ''}`,
    ),
  );

function confusionMatrix({ sampler, confusion, error }: StrategyResult, { dataset, settings }: ChartInput): Element {
  const labels = dataset.classes.map(({ label }) => String(label));
  const total = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  const percent = (part: number, whole: number): string => (whole > 0 ? `${((100 * part) / whole).toFixed(0)}%` : '–');
  const body = confusion.map((row, i) => {
    const cells = row.map((count, j) => {
      const style = `background:color-mix(in srgb, ${color(i === j ? 'better' : 'worse')} ${percent(0.55 * count, total(row))}, ${color('panel')})`;
      return element('td', { style }, formatCount(Math.round(count / settings.repeats)));
    });
    return element('tr', {}, element('th', { scope: 'row', title: labels[i] }, labels[i]), ...cells);
  });
  const head = element(
    'tr',
    {},
    element('td', {}),
    ...labels.map((label) => element('th', { scope: 'col', title: label }, label)),
  );
  const table = element('table', { class: 'confusion' }, element('thead', {}, head), element('tbody', {}, ...body));
  const at = labels.indexOf(String(dataset.positive));
  const hits = confusion[at]?.[at];
  const summary = error
    ? 'failed'
    : `recall ${percent(hits, total(confusion[at]))}, precision ${percent(hits, total(confusion.map((row) => row[at])))}`;
  const caption = element('figcaption', {}, sampler, element('small', { class: 'below' }, summary));
  return element('figure', {}, caption, error ? '' : element('div', { class: 'wide' }, table));
}

export const confusionMatrices: ChartRenderer = (input) =>
  resultsOf(input, ['none', 'class-weight', 'tuned-threshold', input.chosen.sampler]).map((result) =>
    confusionMatrix(result, input),
  );
