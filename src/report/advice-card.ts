// The recommendation in the HTML report. page/threshold-controls.ts brings its controls to life.
import { goalFlags } from '../compare/train-command.js';
import { countCut, describeChoice, describeCut, describeRange } from './advice.js';
import { type Content, markup } from './markup.js';
import { type DatasetView, listCaveats, qualifyAdvice } from './wording.js';

export function adviceCard(view: DatasetView): Content {
  const { recommended } = view.verdict;
  if (!recommended) return null;
  const { expected, command, costs } = recommended;
  const { command: _, ...choice } = recommended;
  const costInput = (name: string, label: string, value?: number): Content =>
    markup`<label>${label} <input type="number" name="${name}" min="0" step="any" value="${value}"></label>`;
  const counts =
    expected &&
    markup`<p class="gist" aria-live="polite">${describeCut(expected.byThreshold, expected.chosen)}</p>
      <p><span class="counts">${countCut(expected.byThreshold, expected.chosen)}</span>
      <span class="range">${describeRange(recommended)}</span></p>
      <form class="controls" hidden>
        <label class="slider">Fewer alarms <input type="range" name="cut" aria-label="Threshold" min="1" max="${expected.byThreshold.found.length - 1}" value="${expected.chosen}"> more found</label>
        ${costInput('falsePositive', 'A false alarm costs', costs?.falsePositive ?? 1)}
        ${costInput('falseNegative', 'A miss costs', costs?.falseNegative)}
        <button type="reset">Reset</button></form>`;
  const remarks = qualifyAdvice(view);
  return markup`<div class="advice" data-choice="${expected && JSON.stringify(choice)}" data-goal="${goalFlags(recommended).join(' ')}">
    <h3>${describeChoice(recommended)}</h3>${counts}${remarks && markup`<p>${remarks}</p>`}
    ${listCaveats(view.dataset).map((caveat) => markup`<p class="caveat">${caveat}</p>`)}
    ${command && markup`<pre><code>${command}</code></pre>`}</div>`;
}
