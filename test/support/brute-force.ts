// The plain f64 scan that the index must equal. It shares no code with src/.
// Each sum is a loop of its own, since a callback for each term is several times slower.
function dot(a: number[], b: number[]) {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

/** What rows are ordered by: the distance, squared if Euclidean. */
export const KEYS = {
  euclidean(a: number[], b: number[]) {
    let total = 0;
    for (let j = 0; j < a.length; j++) total += (a[j] - b[j]) * (a[j] - b[j]);
    return total;
  },
  manhattan(a: number[], b: number[]) {
    let total = 0;
    for (let j = 0; j < a.length; j++) total += Math.abs(a[j] - b[j]);
    return total;
  },
  chebyshev: (a: number[], b: number[]) => a.reduce((most, x, j) => Math.max(most, Math.abs(x - b[j])), 0),
  cosine(a: number[], b: number[]) {
    const norms = Math.sqrt(dot(a, a)) * Math.sqrt(dot(b, b));
    return norms === 0 ? 1 : Math.max(0, 1 - dot(a, b) / norms);
  },
};

export type Metric = keyof typeof KEYS;

/** All of `among` but `self`, nearest to `point` first, the lower row winning a tie. */
export function ranked(
  X: number[][],
  point: number[],
  self: number,
  metric: Metric = 'euclidean',
  among: Iterable<number> = X.keys(),
) {
  return [...among]
    .filter((row) => row !== self)
    .map((row) => ({ row, key: KEYS[metric](point, X[row]) }))
    .sort((a, b) => (a.key === b.key ? a.row - b.row : a.key < b.key ? -1 : 1))
    .map(({ row, key }) => ({ row, distance: metric === 'euclidean' ? Math.sqrt(key) : key }));
}
