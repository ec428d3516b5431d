// What the charts of the HTML report share.
import type { Comparison, ComparisonMetric, DatasetSummary } from '../../compare/results.js';

/** What the page carries for its charts. */
export type PageData = Pick<Comparison, 'settings' | 'datasets' | 'results' | 'differences' | 'overall'>;

/** What one chart is drawn from. `results` and `differences` are those of `dataset` alone. */
export interface ChartInput extends PageData {
  dataset: DatasetSummary;
  /** The state of the page's menus. */
  chosen: { metric: ComparisonMetric; sampler: string; model: string };
  /** Which model or sampler the chart is about. */
  index: number;
  width: number;
}

/** Draws the contents of a `data-chart` element. */
export type ChartRenderer = (input: ChartInput) => Element | Element[];

export const color = (name: string): string => `var(--${name})`;

export const TEXT_STYLE = { fontSize: '12px', overflow: 'visible' };

/** The width, in pixels, that the longest of these axis labels needs. */
export function labelWidth(labels: readonly string[], width: number): number {
  return Math.min(width * 0.5, 12 + 6.4 * Math.max(...labels.map(({ length }) => length)));
}

export function element(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
