// Columns that give the target away. Each test looks for what a measurement hardly ever does, and what a column that
// was filled in after the outcome does all the time.
import { show, type Warning } from '../core/errors.js';
import { type EncodedLabels, groupByClass } from '../core/labels.js';
import { argMax, total } from '../core/numbers.js';
import { formatCount } from '../core/text.js';
import type { Label } from '../core/types.js';
import type { EncodedTable } from './encode.js';

/** Fewer rows than this can all be of one class by chance, in a table of many columns. */
const LEAST_ROWS = 15;
/** The share of exceptions that slips in the records explain. */
const SLIPS = 0.02;
/** A mark that covers less of a class than this would not change its scores much. */
const LEAST_COVER = 0.1;
/** Beyond this, a column's values are too many to be checked one by one. */
const MOST_LEVELS = 50;

interface Finding {
  /** What singles the rows out, such as "is 1". */
  when: string;
  code: number;
  rows: number;
  ofClass: number;
}

/** Says whether the marked rows are nearly all of one minority class, and how many of that class they are. */
function judgeMark(
  marked: readonly number[],
  { counts }: EncodedLabels,
  when: string,
  cover: number,
): Finding | undefined {
  const [code, rows] = [argMax(marked), total(marked)];
  const isPure = rows - marked[code] <= SLIPS * rows && marked[code] >= Math.max(LEAST_ROWS, cover * counts[code]);
  return isPure && code !== argMax(counts) ? { when, code, rows, ofClass: marked[code] } : undefined;
}

/** The value that most rows hold, if one does (Boyer and Moore's vote); else some value. */
function usualValue(values: Float64Array): number {
  let [leader, lead] = [NaN, 0];
  for (const value of values) {
    if (lead === 0) leader = value;
    lead += Object.is(value, leader) ? 1 : -1;
  }
  return leader;
}

function findLeak(
  values: Float64Array,
  labels: EncodedLabels,
  categories: readonly Label[] | undefined,
): Finding | undefined {
  const { codes, counts } = labels;
  const judge = (test: (value: number) => boolean, when: string, cover: number): Finding | undefined => {
    const marked = counts.map(() => 0);
    for (let row = 0; row < values.length; row++) if (test(values[row])) marked[codes[row]]++;
    return judgeMark(marked, labels, when, cover);
  };
  const spell = (value: number): string => show(categories ? categories[value] : value);

  // A flag, a reason or an amount that only the rare rows have.
  const usual = usualValue(values);
  const found =
    judge(Number.isNaN, 'is missing', LEAST_COVER) ??
    judge((value) => !Number.isNaN(value), 'is filled in', LEAST_COVER) ??
    (Number.isNaN(usual)
      ? undefined
      : judge((value) => value !== usual && !Number.isNaN(value), `is not ${spell(usual)}`, LEAST_COVER));
  if (found) return found;

  // Categories that together are the class under other names.
  if (categories) {
    if (categories.length > MOST_LEVELS) return undefined;
    const byLevel = categories.map(() => counts.map(() => 0));
    values.forEach((value, row) => value >= 0 && byLevel[value][codes[row]]++);
    for (const code of counts.keys()) {
      const own = [...byLevel.keys()].filter((level) => byLevel[level][code] > total(byLevel[level]) / 2);
      const when = `is ${own.length > 1 ? `one of ${show(own.map((level) => categories[level]))}` : spell(own[0])}`;
      const marked = counts.map((_, other) => total(own.map((level) => byLevel[level][other])));
      const finding = judgeMark(marked, labels, when, 0.9);
      if (finding) return finding;
    }
    return undefined;
  }

  // Numbers that the class was cut from. Of more classes, some one often stands apart for honest reasons.
  const ranges = groupByClass(labels).map((rows, code) => {
    const own =
      code === argMax(counts)
        ? []
        : Float64Array.from(rows, (row) => values[row])
            .filter((value) => !Number.isNaN(value))
            .sort();
    const [low, high] = [SLIPS / 2, 1 - SLIPS / 2].map((share) => own[Math.round(share * (own.length - 1))]);
    return own.length === 0
      ? undefined
      : judge((value) => value >= low && value <= high, low === high ? `is ${low}` : `is from ${low} to ${high}`, 0.95);
  });
  const apart = ranges.filter((finding) => finding !== undefined);
  return apart.length === counts.length - 1 ? apart[0] : undefined;
}

/** With more classes than this the target is hardly one. */
const MOST_CLASSES = 50;

/** A `LIKELY_LEAK` warning for each feature whose values, or whose being missing, tell a minority class. */
export function findLeaks({ X, features }: EncodedTable, labels: EncodedLabels): Warning[] {
  const { classes, counts } = labels;
  if (classes.length < 2 || classes.length > MOST_CLASSES) return [];
  const values = new Float64Array(X.rows);
  return features.flatMap(({ name, levels }, col) => {
    for (let row = 0; row < X.rows; row++) values[row] = X.data[row * X.cols + col] + 0;
    const leak = findLeak(values, labels, levels?.values);
    if (!leak) return [];
    const { when, code, rows, ofClass } = leak;
    const which = ofClass === rows ? `all ${formatCount(rows)}` : `${formatCount(ofClass)} of the ${formatCount(rows)}`;
    const message =
      `Column ${show(name)} may give the target away: ${which} rows where it ${when} have the class ${show(classes[code])}, ` +
      `${Math.round((100 * ofClass) / counts[code])}% of that class. If it is not known before the outcome, name it in --ignore.`;
    return { code: 'LIKELY_LEAK', message };
  });
}
