// The recommendation in words and counts. The page's script says the same when its reader moves the threshold.
import { METRIC_TITLES, type Estimate, type Recommendation, type ThresholdCounts } from '../compare/results.js';
import { formatCount } from '../core/text.js';

/** Fewer alarms than this say nothing of how many are right. */
const LEAST_ALARMS = 5;

/** The positive class need not be the rare one. */
const positivesOf = ({ found, falseAlarms }: ThresholdCounts): string =>
  found.at(-1)! > falseAlarms.at(-1)! ? 'positive rows' : 'rare rows';

function describeFound(recall: number): string {
  if (recall >= 0.995) return 'nearly all';
  const outOf = recall < 0.05 || recall >= 0.95 ? 100 : 10;
  return `about ${Math.round(outOf * recall)} of ${outOf}`;
}

function describeAlarms(hits: number, alarms: number): string {
  const precision = hits / alarms;
  if (alarms < LEAST_ALARMS) return 'its alarms are too few to tell how many are right';
  if (precision === 0 || precision >= 0.995)
    return precision === 0 ? 'no alarm is right' : 'nearly every alarm is right';
  if (precision < 0.3) return `1 in ${formatCount(Math.round(1 / precision))} alarms is right`;
  const outOf = precision >= 0.95 ? 100 : 10;
  return `${Math.round(outOf * precision)} in ${outOf} alarms are right`;
}

/** What the model does at one position of its thresholds. */
export function describeCut(counts: ThresholdCounts, cut: number): string {
  const { found, falseAlarms } = counts;
  const alarms = found[cut] + falseAlarms[cut];
  if (alarms === 0) return `It raises no alarm, and so finds no ${positivesOf(counts)}.`;
  return `It finds ${describeFound(found[cut] / found.at(-1)!)} ${positivesOf(counts)}; ${describeAlarms(found[cut], alarms)}.`;
}

/** The held-out counts behind `describeCut`. */
export function countCut(counts: ThresholdCounts, cut: number): string {
  const { found, falseAlarms } = counts;
  const [hits, all, alarms, others] = [found[cut], found.at(-1)!, falseAlarms[cut], falseAlarms.at(-1)!].map((rows) =>
    formatCount(Math.round(rows)),
  );
  return `Held out, it found ${hits} of ${all} ${positivesOf(counts)}, with ${alarms} false ${alarms === '1' ? 'alarm' : 'alarms'} among ${others} others.`;
}

function describeGoal({ tuneThreshold, costs, minPrecision }: Recommendation): string | undefined {
  if (costs) return `the lowest cost, at ${costs.falsePositive} a false alarm and ${costs.falseNegative} a miss`;
  return minPrecision ? `a precision of ${minPrecision}` : tuneThreshold && METRIC_TITLES[tuneThreshold];
}

export function describeChoice(choice: Recommendation): string {
  const { sampler, model, calibrate } = choice;
  const rows = { none: 'on the data as it is', 'class-weight': 'with balanced class weights' };
  const name = sampler === 'tuned-threshold' ? 'none' : sampler;
  const goal = describeGoal(choice);
  const parts = [
    `${model} ${name === 'none' || name === 'class-weight' ? rows[name] : `after ${name}`}`,
    calibrate && 'calibrated',
    goal && `with a threshold tuned for ${goal}`,
  ];
  return `Use ${parts.filter(Boolean).join(', ')}.`;
}

/** How far the counts may be off, and a goal that they miss. */
export function describeRange({ expected, minPrecision }: Recommendation): string {
  if (!expected) return '';
  const range = ({ low, high }: Estimate): string => `${Math.floor(100 * low)}–${Math.ceil(100 * high)}%`;
  const missed =
    expected.precision.value < (minPrecision ?? 0) ? ` No threshold reached a precision of ${minPrecision}.` : '';
  return `On as many new rows, expect a recall of ${range(expected.recall)} and a precision of ${range(expected.precision)}.${missed}`;
}
