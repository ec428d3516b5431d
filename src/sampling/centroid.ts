import type { SamplerContext } from './context.js';

/** Each categorical column's most common value among `voters`, where missing values abstain. A tie goes to the earliest voter, or as `before` says. */
export function voteCategories(
  { features, categorical }: Pick<SamplerContext, 'features' | 'categorical'>,
  voters: ArrayLike<number>,
  before: (challenger: number, leader: number) => boolean = () => false,
): Float64Array {
  const { cols } = features;
  const values = new Float64Array(voters.length * cols);
  for (let v = 0; v < voters.length; v++) features.readRow(voters[v], values, v * cols);
  return Float64Array.from(categorical, (col) => {
    const tally = new Map<number, number>();
    for (let at = col; at < values.length; at += cols) tally.set(values[at], (tally.get(values[at]) ?? 0) + 1);
    tally.delete(NaN);
    let [leader, most] = [NaN, 0];
    for (const [value, votes] of tally) {
      if (votes > most || (votes === most && before(value, leader))) [leader, most] = [value, votes];
    }
    return leader;
  });
}

/** The middle of some rows: each number's mean and each category's vote. It has a missing value only where they all do. */
export function centroidOf(context: SamplerContext, rows: ArrayLike<number>): Float64Array {
  const { features, categorical } = context;
  const [values, middle, present] = [0, 1, 2].map(() => new Float64Array(features.cols));
  for (let i = 0; i < rows.length; i++) {
    features.readRow(rows[i], values, 0);
    for (let col = 0; col < values.length; col++) {
      // A running mean, so that a constant column stays exactly constant.
      if (!Number.isNaN(values[col])) middle[col] += (values[col] - middle[col]) / ++present[col];
    }
  }
  present.forEach((count, col) => count === 0 && (middle[col] = NaN));
  if (categorical.length > 0) voteCategories(context, rows).forEach((winner, c) => (middle[categorical[c]] = winner));
  return middle;
}
