import { concat, range, select } from '../core/arrays.js';
import type { Subset } from '../sampling/distances.js';
import { type CleanContext, CleaningSampler, type CleaningSamplerOptions } from './cleaning-sampler.js';

/** What `TomekLinks` reports for a class. */
export interface TomekLinksDetails {
  /** Each link with an end in this class: that row, then the row of the other class. */
  links: [number, number][];
}

/** Each linked row's partner. Every link has an end outside the largest class, so only those rows are asked about. */
export function findTomekLinks({ index, classRows, codes }: Subset): Map<number, number> {
  const most = classRows.reduce((size, members) => Math.max(size, members.length), 0);
  // Of classes about as large, skip the one whose last row comes first. After oversampling that is the majority class,
  // and the neighbors of synthetic rows are cheaper to find.
  const skipped = classRows
    .filter(({ length }) => length >= 0.9 * most)
    .reduce((a, b) => (b.at(-1)! < a.at(-1)! ? b : a));
  let asked = concat(classRows.filter((members) => members !== skipped));
  if (asked.length > index.size / 8) {
    const nearestIsOther = index.hasOtherClass(asked, 1);
    asked = select(asked, (_, i) => nearestIsOther[i] === 1);
  }
  const found = index.nearest(asked, 1).rows;
  const crosses = (_: number, i: number): boolean => codes[found[i]] !== codes[asked[i]];
  const [ends, nearest] = [select(asked, crosses), select(found, crosses)];
  const back = index.nearest(nearest, 1).rows;
  const partners = new Map<number, number>();
  ends.forEach((row, i) => {
    if (back[i] === row) partners.set(row, nearest[i]).set(nearest[i], row);
  });
  return partners;
}

/**
 * Tomek links (Tomek, 1976): removes rows that are the nearest row of their own nearest row, which is of another class.
 *
 * @example
 * const { removed, details } = new TomekLinks().fitResample(X, y);
 */
export class TomekLinks extends CleaningSampler<CleaningSamplerOptions, TomekLinksDetails> {
  static override readonly className: string = 'TomekLinks';

  protected clean(context: CleanContext<TomekLinksDetails>): Int32Array {
    const { cleaned, codes, classes } = context;
    const links = classes.map((): [number, number][] => []);
    for (const link of [...findTomekLinks(context)].sort(([a], [b]) => a - b)) links[codes[link[0]]].push(link);
    links.forEach((ofClass, code) => context.report(code, { links: ofClass }));
    const removed = new Uint8Array(codes.length);
    for (const code of cleaned) for (const [row] of links[code]) removed[row] = 1;
    return select(range(codes.length), (row) => removed[row] === 0);
  }
}
