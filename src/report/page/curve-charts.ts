// The closer look at the chosen sampler and model.
import { line, type LineOptions, type Markish, plot } from '@observablehq/plot';
import type { Curve, StrategyCurves, StrategyResult } from '../../compare/results.js';
import { formatCount } from '../../core/text.js';
import { color, element, type Painter, type Scene, TEXT_STYLE } from './data.js';

const lookUp = ({ results, chosen }: Scene, samplers: string[]): StrategyResult[] =>
  [...new Set(samplers)].map((name) =>
    results.find(({ sampler, model }) => sampler === name && model === chosen.model)!,
  );

/** `tuned-threshold` has the curves of `none`, so it is drawn only when asked for. */
const compared = (scene: Scene): StrategyResult[] => lookUp(scene, ['none', 'class-weight', scene.chosen.sampler]);

const paintOf = ({ sampler }: StrategyResult): string =>
  color(sampler === 'none' ? 'ink' : sampler === 'class-weight' ? 'minority' : 'added');

const trace = ({ x, y }: Curve, options: LineOptions): Markish =>
  line(
    x.map((value, i) => [value, y[i]]),
    options,
  );

const guide = (from: number, to: number): Markish =>
  trace({ x: [0, 1], y: [from, to] }, { stroke: color('muted'), strokeWidth: 1, strokeDasharray: '2 4' });

function unitSquare(
  scene: Scene,
  x: string,
  y: string,
  guides: Markish[],
  traces: [keyof StrategyCurves, LineOptions?][],
): Element {
  const drawn = compared(scene).flatMap((result) =>
    traces.flatMap(([name, style]) =>
      result.curves?.[name].x.length
        ? [trace(result.curves[name], { stroke: paintOf(result), strokeWidth: 2, ...style })]
        : [],
    ),
  );
  if (drawn.length === 0) return element('p', { class: 'note' }, 'This model gives no scores for this chart.');
  const axis = { domain: [0, 1], ticks: 5, grid: true, labelAnchor: 'center', labelArrow: 'none' } as const;
  return plot({
    ariaLabel: `${y} against ${x}`,
    width: scene.width,
    height: Math.min(320, Math.round(scene.width * 0.75)),
    marginTop: 10,
    marginLeft: 48,
    marginBottom: 40,
    marginRight: 12,
    style: TEXT_STYLE,
    x: { ...axis, label: x },
    y: { ...axis, label: y },
    marks: [...guides, ...drawn],
  });
}

export const precisionRecallChart: Painter = (scene) => {
  const { classes, positive, rows } = scene.dataset;
  const chance = (classes.find(({ label }) => label === positive)?.rows ?? 0) / rows;
  return unitSquare(scene, 'Recall', 'Precision', [guide(chance, chance)], [['precisionRecall']]);
};

export const rocChart: Painter = (scene) =>
  unitSquare(scene, 'False positive rate', 'True positive rate', [guide(0, 1)], [['roc']]);

export const calibrationChart: Painter = (scene) =>
  unitSquare(scene, 'Predicted probability', 'Observed share', [guide(0, 1)], [['calibration', { marker: 'dot' }]]);

export const thresholdChart: Painter = (scene) =>
  unitSquare(
    scene,
    'Threshold',
    'Precision, recall',
    [],
    [['precisionByThreshold'], ['recallByThreshold', { strokeDasharray: '5 4' }]],
  );

export const curveKey: Painter = (scene) =>
  compared(scene).map((result) =>
    element(
      'span',
      {},
      element('i', { style: `color:${paintOf(result)}` }, '━━'),
      ` ${result.sampler}${result.error ? ' (failed)' : ''}`,
    ),
  );

function confusionMatrix({ sampler, confusion, error }: StrategyResult, { dataset, settings }: Scene): Element {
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

export const confusionMatrices: Painter = (scene) =>
  lookUp(scene, ['none', 'class-weight', 'tuned-threshold', scene.chosen.sampler]).map((result) =>
    confusionMatrix(result, scene),
  );
