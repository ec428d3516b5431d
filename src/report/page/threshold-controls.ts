// Lets a reader move the recommended threshold, or price the mistakes, and shows the counts and the command for that.
import type { Recommendation } from '../../compare/results.js';
import { goalFlags } from '../../compare/train-command.js';
import { argMax } from '../../core/numbers.js';
import { countCut, describeChoice, describeCut, describeRange } from '../advice.js';

export function wireThresholdControls(card: HTMLElement): void {
  const recommended: Recommendation = JSON.parse(card.dataset.choice!);
  const { byThreshold, chosen } = recommended.expected!;
  const { thresholds, found, falseAlarms } = byThreshold;
  const form = card.querySelector('form')!;
  const [slider, alarmCost, missCost] = form.querySelectorAll('input');
  const code = card.querySelector('code');
  const command = code?.textContent ?? '';
  const goal = card.dataset.goal!;
  // The last one, as a file's name comes earlier and may spell anything.
  const goalAt = command.lastIndexOf(goal);

  function show(cut: number, flags: string, title: string, range = ''): void {
    const texts = {
      h3: title,
      '.gist': describeCut(byThreshold, cut),
      '.counts': countCut(byThreshold, cut),
      '.range': range,
    };
    for (const [selector, text] of Object.entries(texts)) card.querySelector(selector)!.textContent = text;
    if (code) code.textContent = command.slice(0, goalAt) + flags + command.slice(goalAt + goal.length);
    slider.value = String(cut);
    slider.ariaValueText = `threshold ${thresholds[cut]}`;
  }
  const showRecommended = (): void => show(chosen, goal, describeChoice(recommended), describeRange(recommended));
  const untuned = { ...recommended, tuneThreshold: undefined, costs: undefined, minPrecision: undefined };

  slider.oninput = () => {
    const cut = slider.valueAsNumber;
    missCost.value = '';
    const title = describeChoice(untuned).replace(/\.$/, `, with the threshold at ${thresholds[cut]}.`);
    show(cut, `--threshold ${thresholds[cut]}`, title);
  };
  alarmCost.oninput = missCost.oninput = () => {
    const [falsePositive, falseNegative] = [alarmCost.valueAsNumber, missCost.valueAsNumber];
    if (!(falsePositive >= 0 && falseNegative >= 0 && falsePositive + falseNegative > 0))
      return show(
        chosen,
        goal,
        describeChoice(recommended),
        'To price the mistakes, give both costs: 0 or more, and not both 0.',
      );
    const costs = { falsePositive, falseNegative };
    const cheapest = argMax(found.map((hits, cut) => falseNegative * hits - falsePositive * falseAlarms[cut]));
    show(cheapest, goalFlags({ costs }).join(' '), describeChoice({ ...untuned, costs }));
  };
  form.onreset = showRecommended;
  form.onsubmit = (event) => event.preventDefault();
  form.hidden = false;
}
