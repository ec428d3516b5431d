import { show, SmotekitError } from '../core/errors.js';
import { compareLabels, type EncodedLabels, isLabel } from '../core/labels.js';
import { total } from '../core/numbers.js';
import type { OptionSpec } from '../core/options.js';
import type { Random } from '../core/random.js';
import type { Label } from '../core/types.js';
import { checkLength, isList } from './metrics/inputs.js';

export const groupsOption: OptionSpec = {
  default: null,
  description: 'A value for each row; rows with one value stay together',
  expected: 'a list with a value for each row',
  accepts: isList,
};

interface Group {
  /** Its rows in each class. */
  counts: number[];
  fold: number;
}

function deviation(values: number[]): number {
  const mean = total(values) / values.length;
  return Math.sqrt(total(values.map((value) => (value - mean) ** 2)) / values.length);
}

function collectGroups({ classes, codes }: EncodedLabels, groups: ArrayLike<Label>): Map<Label, Group> {
  checkLength('groups', groups, codes.length);
  const byName = new Map<Label, Group>();
  codes.forEach((code, row) => {
    const name = groups[row];
    if (!isLabel(name) || Number.isNaN(name)) {
      throw new SmotekitError('MISSING_GROUP', `groups has ${show(name)} at row ${row}. Give every row a group.`);
    }
    if (!byName.has(name)) byName.set(name, { counts: classes.map(() => 0), fold: 0 });
    byName.get(name)!.counts[code]++;
  });
  return byName;
}

/** Each row's fold. The most lopsided groups go first, each to the fold where it leaves the classes spread most evenly. */
export function foldsOfGroups(
  labels: EncodedLabels,
  groups: ArrayLike<Label>,
  folds: number,
  random: Random | null,
): Int32Array {
  const byName = collectGroups(labels, groups);
  const sorted = [...byName.keys()].sort(compareLabels).map((name) => byName.get(name)!);
  labels.classes.forEach((label, code) => {
    const count = sorted.filter(({ counts }) => counts[code] > 0).length;
    if (count >= folds) return;
    throw new SmotekitError(
      'CLASS_TOO_SMALL',
      `The class ${show(label)} occurs in ${count} of the ${sorted.length} groups, too few for ${folds} folds. ` +
        `Use ${count > 1 ? `${count} folds, or ` : ''}smaller groups.`,
    );
  });
  random?.shuffle(sorted);
  const queue = sorted.map((group) => ({ group, spread: deviation(group.counts) })).sort((a, b) => b.spread - a.spread);

  const filled = Array.from({ length: folds }, () => labels.counts.map(() => 0));
  for (const { group } of queue) {
    let [least, leastRows] = [Infinity, Infinity];
    for (let fold = 0; fold < folds; fold++) {
      const spreads = labels.counts.map((count, code) =>
        deviation(filled.map((held, other) => (held[code] + (other === fold ? group.counts[code] : 0)) / count)),
      );
      const [uneven, rows] = [total(spreads) / spreads.length, total(filled[fold])];
      const ties = Math.abs(uneven - least) <= 1e-8 + 1e-5 * least;
      if (uneven < least || (ties && rows < leastRows)) [least, leastRows, group.fold] = [uneven, rows, fold];
    }
    group.counts.forEach((count, code) => (filled[group.fold][code] += count));
  }
  return labels.codes.map((_, row) => byName.get(groups[row])!.fold);
}
