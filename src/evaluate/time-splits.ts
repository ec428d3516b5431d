// Splits in which every test row is later than every training row.
import { gather, range, select } from '../core/arrays.js';
import { counted, invalidOption, show, SmotekitError } from '../core/errors.js';
import { countCodes, type EncodedLabels, encodeLabels } from '../core/labels.js';
import { integerOption, nullableOption, type OptionSpec, resolveOptions } from '../core/options.js';
import type { Label, Labels, Split } from '../core/types.js';
import { groupsOption } from './group-folds.js';
import { checkLength, isList } from './metrics/inputs.js';

/** The options of `timeSeriesSplit`. */
export interface TimeSplitOptions {
  /** A time for each row, such as `Date.getTime()`. Default: the rows are in order. */
  times?: ArrayLike<number> | null;
  /** Default: 5. */
  folds?: number;
  /** A value for each row. A fold does not train on the groups that it tests on. */
  groups?: ArrayLike<Label> | null;
}

export const timesOption: OptionSpec = nullableOption('a list with a number for each row', isList);

export function checkTimes(times: ArrayLike<number>, rows: number): void {
  checkLength('times', times, rows);
  const row = Array.prototype.findIndex.call(times, (time) => !Number.isFinite(time));
  if (row < 0) return;
  throw new SmotekitError(
    'INVALID_TIME',
    `times has ${show(times[row])} at row ${row}. Give each row a number, such as date.getTime().`,
  );
}

/** The rows from earliest to latest. A period is a stretch of them that does not part rows of one time. */
class Timeline {
  readonly order: Int32Array;
  private readonly times: ArrayLike<number>;
  private readonly labels: EncodedLabels;

  constructor(labels: EncodedLabels, times: ArrayLike<number>) {
    this.labels = labels;
    this.times = times;
    this.order = range(times.length).sort((a, b) => times[a] - times[b] || a - b);
  }

  /** The first position from `at` on at which a period can start. */
  cutFrom(at: number): number {
    const { order, times } = this;
    while (at > 0 && at < order.length && times[order[at]] === times[order[at - 1]]) at++;
    return at;
  }

  /** The ends of the shortest periods that each have this many rows of each class. */
  periodsWith(quotas: readonly number[]): number[] {
    const ends: number[] = [];
    let lacking = [...quotas];
    let open = quotas.length;
    for (let at = 0; at < this.order.length;) {
      for (const end = this.cutFrom(at + 1); at < end; at++)
        if (--lacking[this.labels.codes[this.order[at]]] === 0) open--;
      if (open > 0) continue;
      ends.push(at);
      [lacking, open] = [[...quotas], quotas.length];
    }
    return ends;
  }

  hasEveryClass(rows: Int32Array): boolean {
    return countCodes(gather(this.labels.codes, rows), this.labels.classes.length).every((count) => count > 0);
  }

  /** Where each test period starts. Periods are equal in size if each then has every class, and else as equal as that allows. */
  starts(folds: number): number[] | undefined {
    const { length } = this.order;
    const even = Array.from({ length: folds }, (_, i) =>
      this.cutFrom(length - (folds - i) * Math.floor(length / (folds + 1))),
    );
    if ([0, ...even].every((start, i) => this.hasEveryClass(this.order.subarray(start, even[i])))) return even;
    for (let share = 1; ; share *= 0.8) {
      const quotas = this.labels.counts.map((count) => Math.max(1, Math.floor((share * count) / (folds + 1))));
      const ends = this.periodsWith(quotas);
      // Spare periods go to the first, which is only trained on.
      if (ends.length > folds) return ends.slice(-folds - 1, -1);
      if (quotas.every((quota) => quota === 1)) return undefined;
    }
  }

  split(start: number, end: number | undefined, groups: TimeSplitOptions['groups']): Split {
    const [earlier, test] = [this.order.slice(0, start).sort(), this.order.slice(start, end).sort()];
    const tested = new Set(groups && Array.from(test, (row) => groups[row]));
    const train = groups ? select(earlier, (row) => !tested.has(groups[row])) : earlier;
    if (this.hasEveryClass(train) && this.hasEveryClass(test)) return { train, test };
    const why = groups
      ? 'Without the groups that come again later, the earlier rows lack a class'
      : 'The earlier or the later rows lack a class';
    throw new SmotekitError(
      'CLASS_TOO_SMALL',
      `${why}. ${groups ? 'Split by time or by group alone' : 'Hold out another share of the rows'}.`,
    );
  }
}

/** The most folds in time that leave `least` rows of every class in each period. */
export function mostTimeFolds(labels: EncodedLabels, times: ArrayLike<number>, least = 1): number {
  return new Timeline(labels, times).periodsWith(labels.counts.map(() => least)).length - 1;
}

/**
 * Folds that each train on all earlier rows and test on the period that follows. Rows of one time stay together. The
 * periods are scikit-learn's `TimeSeriesSplit`'s, unless one of them would then lack a class.
 */
export function timeSeriesSplit(y: Labels, options?: TimeSplitOptions): Split[] {
  const specs = { times: timesOption, folds: integerOption(5, 'The number of folds'), groups: groupsOption };
  const { times: given, folds, groups } = resolveOptions('timeSeriesSplit', specs, options);
  const labels = encodeLabels(y);
  const times = given ?? range(y.length);
  checkTimes(times, y.length);
  if (groups) checkLength('groups', groups, y.length);
  if (y.length === 0) throw new SmotekitError('NO_ROWS', 'There are no rows to split.');
  const timeline = new Timeline(labels, times);
  const starts = timeline.starts(folds);
  if (starts) return starts.map((start, i) => timeline.split(start, starts[i + 1], groups));
  const most = mostTimeFolds(labels, times);
  const distinct = new Set(Array.from(times)).size;
  const lack =
    distinct === most + 1
      ? `have only ${counted(distinct, 'distinct time')}`
      : `have every class in only ${counted(most + 1, 'period')}`;
  throw new SmotekitError(
    'CLASS_TOO_SMALL',
    `These rows ${lack}, and ${counted(folds, 'fold')} in time would need ${folds + 1}. ` +
      (most > 1 ? `Use ${most} folds.` : 'Give times that tell more rows apart, or more rare rows.'),
  );
}

/** One split, whose test rows are the latest: a share below 1, or a number of rows. */
export function holdOutLatest(
  labels: EncodedLabels,
  times: ArrayLike<number>,
  testSize: number,
  groups: TimeSplitOptions['groups'],
): Split {
  const timeline = new Timeline(labels, times);
  const testRows = Math.ceil(testSize < 1 ? testSize * times.length : testSize);
  const cut = timeline.cutFrom(Math.max(0, times.length - testRows));
  // If the last time has more rows than were asked for, they are all held out.
  const last = times[timeline.order.at(-1)!];
  const start = cut < times.length ? cut : timeline.order.findIndex((row) => times[row] === last);
  return timeline.split(start, undefined, groups);
}

export function refuseRepeatsInTime(repeats: number | undefined): void {
  if ((repeats ?? 1) > 1)
    throw invalidOption('Folds in time are the same in every repeat. Leave the repeats out, or use more folds.');
}
