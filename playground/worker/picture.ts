// Places a resampled dataset's rows on a plane.
import { principalPlane } from '../../src/compare/projection.js';
import { range, select } from '../../src/core/arrays.js';
import { denseFeatures, type Features } from '../../src/core/features.js';
import { type EncodedLabels, groupByClass } from '../../src/core/labels.js';
import { COPIED, KEPT } from '../../src/core/plan.js';
import { Random } from '../../src/core/random.js';
import type { ResamplePlan } from '../../src/sampling/sampler.js';
import type { EncodedTable } from '../../src/table/encode.js';
import type { Axes, Picture, Point } from '../protocol.js';

const MAX_POINTS = 6000;
/** A small class is drawn whole, up to about this many rows over all classes. */
const SMALL_CLASS_POINTS = 400;
const MAX_FIT_ROWS = 600;

const sample = (rows: Int32Array, limit: number): number[] => [
  ...(rows.length > limit ? new Random(0).shuffle(rows.slice()).subarray(0, limit) : rows),
];

/** Up to `limit` rows, shared equally among the classes, so that rare ones show. */
function sampleByClass(labels: EncodedLabels, limit: number): number[] {
  const groups = groupByClass(labels).sort((a, b) => a.length - b.length);
  const rows: number[] = [];
  groups.forEach((members, i) => rows.push(...sample(members, Math.ceil((limit - rows.length) / (groups.length - i)))));
  return rows;
}

function readRow(source: Pick<Features, 'readRow'>, row: number, cols: number): Float64Array {
  const values = new Float64Array(cols);
  source.readRow(row, values, 0);
  return values;
}

function projector(dataset: EncodedTable, labels: EncodedLabels, axes: Axes): (values: Float64Array) => number[] {
  const { X, features, categoricalFeatures } = dataset;
  if (axes) {
    const columns = axes.map((axis) => features.findIndex(({ name }) => name === axis));
    return (values) => columns.map((col) => values[col]);
  }
  const rows = sampleByClass(labels, MAX_FIT_ROWS).map((row) => readRow(denseFeatures(X), row, X.cols));
  const ignored = X.cols - categoricalFeatures.length >= 2 ? categoricalFeatures : [];
  return principalPlane(rows, { standardize: true, ignored });
}

export function takePicture(
  dataset: EncodedTable,
  labels: EncodedLabels,
  plan: ResamplePlan<object>,
  asked?: Axes,
): Picture {
  const { X, rows } = dataset;
  const numeric = dataset.features.filter(({ levels }) => !levels).map(({ name }) => name);
  const usual: Axes = numeric.length === 2 ? [numeric[0], numeric[1]] : null;
  const axes = asked === undefined || asked?.some((name) => !numeric.includes(name)) ? usual : asked;
  if (X.cols === 0) return { points: [], otherParents: [], isSample: false, axes, numeric };

  const project = projector(dataset, labels, axes);
  const place = (source: Pick<Features, 'readRow'>, at: number, row: number): Omit<Point, 'kind'> => {
    const [x, y] = project(readRow(source, at, X.cols));
    return { x, y, code: labels.codes[row], row: rows[row] + 1 };
  };
  const { kind, row, neighbor, gap } = plan.origin;
  const allNew = select(range(kind.length), (i) => kind[i] !== KEPT);
  // One share for every kind of row, so that the picture keeps the balance of the classes.
  const share = MAX_POINTS / (X.rows + allNew.length);
  const least = Math.floor(SMALL_CLASS_POINTS / labels.classes.length);
  const thin = (list: Int32Array): number[] => sample(list, Math.max(least, Math.ceil(share * list.length)));
  const shownNew = thin(allNew);
  const parents = shownNew.flatMap((i) => (neighbor[i] < 0 ? row[i] : [row[i], neighbor[i]]));
  const shownOld = new Set(groupByClass(labels).flatMap(thin));
  const [input, removed] = [denseFeatures(X), new Set(plan.removed)];
  const oldPoint = (i: number): Point => ({ ...place(input, i, i), kind: removed.has(i) ? 'removed' : 'kept' });
  const isPlaced = ({ x, y }: Point): boolean => Number.isFinite(x + y);
  const otherParents = [...new Set(parents)]
    .filter((i) => !shownOld.has(i))
    .map(oldPoint)
    .filter(isPlaced);
  const points = [
    ...[...shownOld].map(oldPoint),
    ...shownNew.map((i): Point => ({
      ...place(plan, i, row[i]),
      kind: kind[i] === COPIED ? 'copied' : 'synthetic',
      toward: neighbor[i] < 0 ? undefined : { row: rows[neighbor[i]] + 1, gap: gap[i] },
    })),
  ].filter(isPlaced);
  return { points, otherParents, isSample: points.length < X.rows + allNew.length, axes, numeric };
}
