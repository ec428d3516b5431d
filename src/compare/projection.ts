import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { quantile, range, select } from '../core/arrays.js';
import type { Features } from '../core/features.js';
import type { EncodedLabels } from '../core/labels.js';
import { Random } from '../core/random.js';
import type { Projection } from './results.js';

const ITERATIONS = 40;
/** Beyond this, as with hashed text, a columns-by-columns matrix costs more than a picture is worth. */
const MOST_EXACT_COLUMNS = 64;

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let j = 0; j < target.length; j++) target[j] += factor * source[j];
}

/** The direction of most variance at right angles to `taken`, by power iteration; zeros if no variance is left. */
function principalAxis(rows: Float64Array[], random: Random, taken?: Float64Array): Float64Array {
  let axis = rows[0].map(() => random.uniform() - 0.5);
  for (let i = 0; i < ITERATIONS; i++) {
    const next = new Float64Array(axis.length);
    for (const row of rows) addScaled(next, row, dot(row, axis));
    if (taken) addScaled(next, taken, -dot(next, taken));
    const length = Math.sqrt(dot(next, next));
    if (length < 1e-9) return next.fill(0);
    axis = next.map((value) => value / length);
  }
  return axis;
}

function principalAxes(rows: Float64Array[]): Float64Array[] {
  const cols = rows[0].length;
  if (cols > MOST_EXACT_COLUMNS) {
    const random = new Random(0);
    const first = principalAxis(rows, random);
    return [first, principalAxis(rows, random, first)];
  }
  const scatter = Array.from({ length: cols }, () => new Float64Array(cols));
  for (const row of rows) scatter.forEach((sums, j) => addScaled(sums, row, row[j]));
  const usable = scatter.every((sums) => sums.every(Number.isFinite));
  const eigen = usable && new EigenvalueDecomposition(new Matrix(scatter), { assumeSymmetric: true });
  // Eigenvalues come in ascending order.
  return [cols - 1, cols - 2].map((j) =>
    eigen && j >= 0 ? Float64Array.from(eigen.eigenvectorMatrix.getColumn(j)) : new Float64Array(cols),
  );
}

/**
 * Fits the first two principal components of `sample`, and gives a function that projects a row on them. A missing value counts
 * as the column's mean, and `ignored` columns count for nothing.
 */
export function principalPlane(
  sample: readonly Float64Array[],
  { standardize, ignored = [] }: { standardize: boolean; ignored?: readonly number[] },
): (row: Float64Array) => [number, number] {
  const means = new Float64Array(sample[0].length);
  const factors = means.map((_, j) => {
    const values = sample.map((row) => row[j]).filter((value) => !Number.isNaN(value));
    means[j] = values.reduce((a, b) => a + b, 0) / values.length || 0;
    if (ignored.includes(j) || values.every((value) => value === values[0])) return 0;
    return standardize ? Math.sqrt(values.length / values.reduce((sum, value) => sum + (value - means[j]) ** 2, 0)) : 1;
  });
  const center = (row: Float64Array): Float64Array => row.map((value, j) => (value - means[j]) * factors[j] || 0);
  // An axis has no sign of its own. Pointing it along the columns keeps 2-D data the way round that people know it.
  const [first, second] = principalAxes(sample.map(center)).map((axis) =>
    axis.reduce((a, b) => a + b) < 0 ? axis.map((value) => -value) : axis,
  );
  return (row) => {
    const values = center(row);
    return [dot(values, first), dot(values, second)];
  };
}

/** What a sampler did to the rows. */
export interface RowChange {
  /** Input rows that are gone. */
  removed: ArrayLike<number>;
  /** The positions of the new rows in the output. */
  added: Int32Array;
  /** Reads a row of the output. */
  readRow: Features['readRow'];
}

const MAX_POINTS = { majority: 700, minority: 250, added: 350, removed: 350 };
const MAX_FIT_VALUES = 1_000_000;
const SIDE = 1000;

/** The stretch of an axis to show: all but far outliers, which would squeeze the rest into a corner. */
function visibleRange(values: number[]): [low: number, span: number] {
  const [least, low, high, most] = [0, 0.03, 0.97, 1].map((q) => quantile(values, q));
  const slack = (high - low || most - least) * 0.25;
  const [from, to] = [Math.max(least, low - slack), Math.min(most, high + slack)];
  const pad = (to - from) * 0.02 || 1;
  return [from - pad, to - from + 2 * pad];
}

/**
 * Gives a function that pictures a change to these rows, or the rows as they are. All its pictures share one plane,
 * fitted on the largest class and the others in equal parts so that the rare rows shape it too.
 */
export function createProjector(
  features: Features,
  { codes, counts }: EncodedLabels,
  categoricalFeatures: readonly number[] = [],
): (change?: RowChange) => Projection {
  const largest = counts.indexOf(Math.max(...counts));
  const shuffled = new Random(0).permutation(features.rows);
  const majority = select(shuffled, (row) => codes[row] === largest);
  const minority = select(shuffled, (row) => codes[row] !== largest);
  const read = (source: Pick<Features, 'readRow'>, row: number): Float64Array => {
    const values = new Float64Array(features.cols);
    source.readRow(row, values, 0);
    return values;
  };

  const most = Math.min(500, Math.max(minority.length, 100), Math.ceil(MAX_FIT_VALUES / 2 / features.cols));
  const sample = [...majority.subarray(0, most), ...minority.subarray(0, most)].map((row) => read(features, row));
  // Category codes are no quantities, so they shape the picture only when little else does.
  const ignored = features.cols - categoricalFeatures.length >= 2 ? categoricalFeatures : [];
  const project = principalPlane(sample, { standardize: !features.sparse, ignored });
  const projected = sample.map(project);
  const ranges = [0, 1].map((axis) => visibleRange(projected.map((point) => point[axis])));

  const place = (source: Pick<Features, 'readRow'>, rows: Int32Array, limit: number): number[] =>
    [...rows.subarray(0, limit)].flatMap((row) => {
      const point = project(read(source, row)).map(
        (value, i) => Math.round((SIDE * (value - ranges[i][0])) / ranges[i][1]) || 0,
      );
      return point.every((value) => value >= 0 && value <= SIDE) ? point : [];
    });

  return (change = { removed: [], added: range(0), readRow: features.readRow }) => {
    const gone = new Uint8Array(features.rows);
    for (let i = 0; i < change.removed.length; i++) gone[change.removed[i]] = 1;
    const [keptMajority, keptMinority] = [majority, minority].map((rows) => select(rows, (row) => !gone[row]));
    const removed = select(shuffled, (row) => gone[row] === 1);
    const added = new Random(0).shuffle(change.added.slice());
    // Kept rows come from one sample for every picture, so that thinning a class shows as thinning.
    const survivors = (rows: Int32Array, limit: number): number[] =>
      place(
        features,
        select(rows.subarray(0, limit), (row) => !gone[row]),
        limit,
      );
    return {
      counts: {
        majority: keptMajority.length,
        minority: keptMinority.length,
        added: added.length,
        removed: removed.length,
      },
      points: {
        majority: survivors(majority, MAX_POINTS.majority),
        minority: survivors(minority, MAX_POINTS.minority),
        added: place(change, added, MAX_POINTS.added),
        removed: place(features, removed, MAX_POINTS.removed),
      },
    };
  };
}

/** The change that a result's `origin` and `removed` describe. */
export function changeOf(
  { origin, removed }: { origin: { kind: Uint8Array }; removed: ArrayLike<number> },
  readRow: Features['readRow'],
): RowChange {
  return { removed, added: select(range(origin.kind.length), (row) => origin.kind[row] !== 0), readRow };
}

/** The change from `before` to `after`, for a sampler that does not say: rows are matched by their values. */
export function inferChange(before: Features, after: Features): RowChange {
  const values = new Float64Array(before.cols);
  const keyOf = (source: Features, row: number): string => (source.readRow(row, values, 0), values.join());
  const unmatched = new Map<string, number[]>();
  for (let row = 0; row < before.rows; row++) {
    const key = keyOf(before, row);
    if (!unmatched.get(key)?.push(row)) unmatched.set(key, [row]);
  }
  const added = select(range(after.rows), (row) => unmatched.get(keyOf(after, row))?.pop() === undefined);
  return { removed: [...unmatched.values()].flat(), added, readRow: after.readRow };
}
