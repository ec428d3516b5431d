import { range } from '../core/arrays.js';
import type { Distance } from '../sampling/distances.js';

/**
 * Merges the nearest clusters, by the mean distance between their rows, while they are at most `limit` apart. Gives
 * each item's cluster, numbered in order of appearance. The nearest-neighbor chain algorithm takes quadratic time.
 */
export function averageLinkage(count: number, distance: Distance, limit: number): Int32Array {
  // Only the lower triangle of the matrix is held.
  const place = (a: number, b: number): number => (a > b ? (a * (a - 1)) / 2 + b : (b * (b - 1)) / 2 + a);
  const matrix = new Float64Array((count * (count - 1)) / 2);
  for (let a = 1, at = 0; a < count; a++) for (let b = 0; b < a; b++) matrix[at++] = distance(a, b);

  const open = Array.from(range(count));
  const close = (cluster: number): unknown => open.splice(open.indexOf(cluster), 1);
  const sizes = new Int32Array(count).fill(1);
  const mergedInto = range(count);
  const chain: number[] = [];
  while (open.length > 1) {
    if (chain.length === 0) chain.push(open[0]);
    const [tip, previous] = [chain.at(-1)!, chain.at(-2) ?? -1];
    let [nearest, least] = [previous, previous < 0 ? Infinity : matrix[place(tip, previous)]];
    for (const other of open) {
      if (other !== tip && matrix[place(tip, other)] < least) [nearest, least] = [other, matrix[place(tip, other)]];
    }
    if (nearest < 0 || least > limit) {
      // Merges among the others never bring them nearer to this one.
      close(chain.pop()!);
    } else if (nearest !== previous) {
      chain.push(nearest);
    } else {
      const [kept, merged] = [Math.min(tip, previous), Math.max(tip, previous)];
      chain.length -= 2;
      close(merged);
      const share = sizes[merged] / (sizes[kept] += sizes[merged]);
      for (const other of open) {
        if (other === kept) continue;
        const [own, added] = [matrix[place(kept, other)], matrix[place(merged, other)]];
        matrix[place(kept, other)] = Math.max(Math.min(own, added), own * (1 - share) + added * share);
      }
      mergedInto[merged] = kept;
    }
  }
  const clusters = new Int32Array(count);
  for (let item = 0, next = 0; item < count; item++) {
    clusters[item] = mergedInto[item] === item ? next++ : clusters[mergedInto[item]];
  }
  return clusters;
}
