import type { Origin } from './plan.js';

/** The weight of output row `i`: its parents', interpolated. A row beyond their segment has the nearer one's. */
export function weightOfNewRow(
  { row, neighbor, gap }: Omit<Origin, 'kind'>,
  i: number,
  weightOf: (row: number) => number,
): number {
  const base = weightOf(row[i]);
  return neighbor[i] < 0 ? base : base + Math.min(1, Math.max(0, gap[i])) * (weightOf(neighbor[i]) - base);
}
