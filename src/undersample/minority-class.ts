import type { SamplerContext } from '../sampling/context.js';

/**
 * The smallest class that has rows. Of equally small ones, a class that is not in `last` is preferred, and then, as in
 * imbalanced-learn, the one whose first row comes first.
 */
export function minorityClass({ classRows }: Pick<SamplerContext, 'classRows'>, last: readonly number[] = []): number {
  const present = [...classRows.keys()].filter((code) => classRows[code].length > 0);
  return present.sort(
    (a, b) =>
      classRows[a].length - classRows[b].length ||
      Number(last.includes(a)) - Number(last.includes(b)) ||
      classRows[a][0] - classRows[b][0],
  )[0];
}
