// The card that runs a comparison and shows its verdict.
import { BASELINES, type Comparison, METRIC_TITLES } from '../../src/compare/results.js';
import {
  capitalize,
  describeAdvice,
  describeDataset,
  describeDesign,
  formatDifference,
  formatInterval,
  formatScore,
  listProblems,
  MARKS,
  MARKS_KEY,
  type RankedRow,
  viewDatasets,
} from '../../src/report/wording.js';
import type { Settings } from '../protocol.js';
import { byId, gauge, make, swatch } from './dom.js';
import { Remote } from './remote.js';

const INVITATION =
  'Cross-validates your sampler and a few others against three baselines that do not resample. Only training folds are resampled.';

const note = (text: string): HTMLElement => make('p', { className: 'note' }, text);

function rankedLine(
  { result, recommended, differences }: RankedRow,
  { settings: { metric, samplers } }: Comparison,
): HTMLElement {
  const { mean } = result.scores[metric];
  const difference = differences[metric];
  const isBaseline = BASELINES.includes(result.sampler);
  const tags = [
    isBaseline && 'baseline',
    result.sampler === samplers[0].label && 'your choice',
    recommended && 'recommended',
  ];
  return make(
    'tr',
    { className: recommended ? 'recommended' : '' },
    make('td', {}, result.sampler, make('span', { className: 'tag' }, tags.filter(Boolean).join(', '))),
    make('td', {}, result.error ? 'failed' : formatScore(mean)),
    gauge(swatch('', isBaseline ? '--class-0' : '--class-1', mean ?? 0)),
    make(
      'td',
      { className: difference?.outcome ?? '' },
      difference ? MARKS[difference.outcome] + formatDifference(difference.mean) : '',
    ),
    make('td', { className: 'wide-only' }, difference ? formatInterval(difference) : ''),
  );
}

function verdictOf(comparison: Comparison): Node[] {
  const { settings } = comparison;
  const [view] = viewDatasets(comparison);
  const { dataset, verdict, rows } = view;
  const heads = [
    ['Strategy'],
    [capitalize(METRIC_TITLES[settings.metric])],
    ['', 'gauge'],
    ['vs none'],
    ['95% interval', 'wide-only'],
  ];
  const head = make('tr', {}, ...heads.map(([text, className = '']) => make('th', { className }, text)));
  return [
    make('p', { className: 'headline' }, verdict.headline),
    make('p', {}, `${verdict.detail} ${verdict.tradeOff ?? ''}`),
    ...describeAdvice(view).map((text) => make('p', {}, text)),
    make('table', {}, head, ...rows.map((row) => rankedLine(row, comparison))),
    note(`${describeDataset(dataset)} ${describeDesign(settings)} ${MARKS_KEY}.`),
    make('ul', { className: 'warnings' }, ...listProblems(rows, settings).map((text) => make('li', {}, text))),
  ];
}

/** Wires up the card. The result clears it, for when the settings have changed. */
export function setUpComparison(settings: Settings): () => void {
  const [button, model, remote] = [byId('compare'), byId<HTMLSelectElement>('model'), new Remote()];
  const settle = (...content: Node[]): void => {
    remote.stop();
    byId('verdict').replaceChildren(...content);
    Object.assign(button, { textContent: 'Run a comparison', onclick: start });
  };
  const reset = (): void => settle(note(INVITATION));
  function start(): void {
    const bar = make('progress', { ariaLabel: 'Comparing' });
    byId('verdict').replaceChildren(bar);
    Object.assign(button, { textContent: 'Stop', onclick: reset });
    remote
      .ask('compare', { ...settings, model: model.value }, (share) => (bar.value = share))
      .then(
        (comparison) => settle(...verdictOf(comparison)),
        ({ message }: Error) => settle(make('p', { className: 'error' }, message)),
      );
  }
  model.onchange = reset;
  return reset;
}
