// k-means: seeding by k-means++, then Lloyd's iterations.
import { columnStats } from '../core/column-stats.js';
import { SmotekitError } from '../core/errors.js';
import { Estimator } from '../core/estimator.js';
import { type Features, toDense } from '../core/features.js';
import { countCodes } from '../core/labels.js';
import { requireRoom } from '../core/memory.js';
import { choiceOption, integerOption, numberOption, type OptionSpecs, threadsOption } from '../core/options.js';
import { Random, type RandomState, randomStateOption, resolveSeed } from '../core/random.js';
import { readFeatures } from '../core/read-features.js';
import { smallestPositions } from '../core/smallest.js';
import type { NumericMatrix } from '../core/types.js';
import { NeighborIndex } from '../neighbors/neighbor-index.js';

/** A full row of values at `at`, with the sum of their squares. */
interface Point {
  values: Float64Array;
  at: number;
  squares: number;
}

/** The two things that k-means does with rows, whether they are dense or sparse. */
interface Points {
  readonly features: Features;
  /** The squared distance from a row to a point. Once it passes `limit`, any value above that will do. */
  squaredDistance(row: number, point: Point, limit: number): number;
  addTo(sums: Float64Array, at: number, row: number): void;
}

function pointAt(values: Float64Array, at: number, cols: number): Point {
  let squares = 0;
  for (let col = 0; col < cols; col++) squares += values[at + col] * values[at + col];
  return { values, at, squares };
}

function densePoints(features: Features): Points {
  const data = toDense(features);
  const { cols } = features;
  return {
    features,
    squaredDistance(row, { values, at }, limit) {
      let sum = 0;
      for (let col = 0, from = row * cols; col < cols && sum <= limit; col++) {
        const step = data[from + col] - values[at + col];
        sum += step * step;
      }
      return sum;
    },
    addTo(sums, at, row) {
      for (let col = 0; col < cols; col++) sums[at + col] += data[row * cols + col];
    },
  };
}

function sparsePoints(features: Features): Points {
  const { data, indices, indptr } = features.sparse!;
  return {
    features,
    squaredDistance(row, { values, at, squares }) {
      let [sum, covered] = [0, 0];
      for (let p = indptr[row]; p < indptr[row + 1]; p++) {
        const value = values[at + indices[p]];
        sum += (data[p] - value) * (data[p] - value);
        covered += value * value;
      }
      return sum + Math.max(0, squares - covered);
    },
    addTo(sums, at, row) {
      for (let p = indptr[row]; p < indptr[row + 1]; p++) sums[at + indices[p]] += data[p];
    },
  };
}

function pointsOf(features: Features): Points {
  return features.sparse ? sparsePoints(features) : densePoints(features);
}

/** A row chosen as a center, the rows nearest to it, and the largest of their squared distances. */
interface Seed {
  row: number;
  members: number[];
  squaredRadius: number;
}

/** What choosing a row would do: the rows that it takes from each seed, and the fall in inertia. */
interface Candidate {
  row: number;
  taken: Map<Seed, { row: number; distance: number }[]>;
  gain: number;
}

function readPoint({ features }: Points, row: number, values: Float64Array): Point {
  features.readRow(row, values, 0);
  return pointAt(values, 0, values.length);
}

function evaluateCandidate(
  points: Points,
  seeds: readonly Seed[],
  closest: Float64Array,
  row: number,
  point: Point,
): Candidate {
  const candidate: Candidate = { row, taken: new Map(), gain: 0 };
  for (const seed of seeds) {
    // Triangle inequality: a point cannot take a row if it is twice as far from the seed as that row, or farther.
    const seedDistance = points.squaredDistance(seed.row, point, 4 * seed.squaredRadius);
    if (seedDistance >= 4 * seed.squaredRadius) continue;
    const taken = [];
    for (const member of seed.members) {
      if (seedDistance >= 4 * closest[member]) continue;
      const distance = points.squaredDistance(member, point, closest[member]);
      if (distance >= closest[member]) continue;
      candidate.gain += closest[member] - distance;
      taken.push({ row: member, distance });
    }
    if (taken.length > 0) candidate.taken.set(seed, taken);
  }
  return candidate;
}

function seedOf(row: number, members: number[], closest: Float64Array): Seed {
  return { row, members, squaredRadius: members.reduce((most, member) => Math.max(most, closest[member]), 0) };
}

function accept({ row, taken }: Candidate, closest: Float64Array): Seed {
  const members: number[] = [];
  for (const [seed, rows] of taken) {
    for (const member of rows) {
      closest[member.row] = member.distance;
      members.push(member.row);
    }
    const gone = new Set(rows.map((member) => member.row));
    const remaining = seed.members.filter((member) => !gone.has(member));
    Object.assign(seed, seedOf(seed.row, remaining, closest));
  }
  return seedOf(row, members, closest);
}

function firstAtLeast(ascending: Float64Array, value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Greedy k-means++ (Arthur and Vassilvitskii, 2007), with scikit-learn's draws. Gives the rows to start from. */
function chooseSeeds(points: Points, count: number, random: Random): number[] {
  const { rows, cols } = points.features;
  const values = new Float64Array(cols);
  const first = Math.floor(random.uniform() * rows);
  const start = readPoint(points, first, values);
  const closest = new Float64Array(rows).map((_, row) => points.squaredDistance(row, start, Infinity));
  const seeds = [seedOf(first, [...closest.keys()], closest)];
  const cumulative = new Float64Array(rows);
  const candidates = 2 + Math.floor(Math.log(count));
  while (seeds.length < count) {
    let total = 0;
    for (let row = 0; row < rows; row++) cumulative[row] = total += closest[row];
    let best: Candidate | undefined;
    for (let n = 0; n < candidates; n++) {
      const row = firstAtLeast(cumulative, random.uniform() * total);
      const candidate = evaluateCandidate(points, seeds, closest, row, readPoint(points, row, values));
      if (!best || candidate.gain > best.gain) best = candidate;
    }
    seeds.push(accept(best!, closest));
  }
  return seeds.map(({ row }) => row);
}

/** Each row's nearest center, and its squared distance from it. The first center wins a tie. */
interface Assignment {
  labels: Int32Array;
  distances: Float64Array;
}

/** Where one run ended. */
export interface Clustering extends Assignment {
  centers: Float64Array;
  inertia: number;
  iterations: number;
}

/** Up to this many centers, a plain scan costs less than handing the rows to an index. */
const FEW_CENTERS = 12;

function assign(points: Points, centers: Float64Array, threads: number | null): Assignment {
  const { rows, cols, sparse } = points.features;
  const count = centers.length / cols;
  if (!sparse && count > FEW_CENTERS) {
    const nearest = new NeighborIndex({ data: centers, rows: count, cols }, { threads }).nearestTo(points.features, 1);
    return { labels: nearest.rows, distances: nearest.distances.map((distance) => distance * distance) };
  }
  const labels = new Int32Array(rows);
  const distances = new Float64Array(rows).fill(Infinity);
  for (let cluster = 0; cluster < count; cluster++) {
    const center = pointAt(centers, cluster * cols, cols);
    for (let row = 0; row < rows; row++) {
      const distance = points.squaredDistance(row, center, distances[row]);
      if (distance >= distances[row]) continue;
      distances[row] = distance;
      labels[row] = cluster;
    }
  }
  return { labels, distances };
}

/** Each cluster's mean. An empty cluster takes one of the rows farthest from their centers, or else stays in place. */
function clusterMeans(points: Points, { labels, distances }: Assignment, before: Float64Array): Float64Array {
  const { cols } = points.features;
  const owners = labels.slice();
  const empty = countCodes(labels, before.length / cols).flatMap((size, cluster) => (size === 0 ? [cluster] : []));
  if (empty.length > 0) {
    const negated = distances.map((distance) => -distance);
    const worst = smallestPositions(negated, empty.length);
    worst.forEach((row, i) => distances[row] > 0 && (owners[row] = empty[i]));
  }
  const centers = new Float64Array(before.length);
  owners.forEach((cluster, row) => points.addTo(centers, cluster * cols, row));
  countCodes(owners, before.length / cols).forEach((size, cluster) => {
    for (let at = cluster * cols; at < (cluster + 1) * cols; at++)
      centers[at] = size > 0 ? centers[at] / size : before[at];
  });
  return centers;
}

/** Lloyd's iterations, until no row changes its cluster or the squared moves of the centers add up to `tolerance`. */
function lloyd(
  points: Points,
  start: Float64Array,
  { maxIter, tolerance, threads }: { maxIter: number; tolerance: number; threads: number | null },
): Clustering {
  let [centers, assignment, iterations] = [start, assign(points, start, threads), 0];
  while (iterations < maxIter) {
    const moved = clusterMeans(points, assignment, centers);
    let shift = 0;
    for (let at = 0; at < moved.length; at++) shift += (moved[at] - centers[at]) ** 2;
    iterations++;
    if (shift === 0) break;
    [centers, assignment] = [moved, assign(points, moved, threads)];
    if (shift <= tolerance) break;
  }
  return { ...assignment, centers, iterations, inertia: assignment.distances.reduce((sum, value) => sum + value) };
}

/** The options of `KMeans`. */
export interface KMeansOptions {
  /** Default 8. */
  nClusters?: number;
  /** How the first centers are chosen. Default `'k-means++'`; `'random'` is faster for very many clusters. */
  init?: 'k-means++' | 'random';
  /** How many runs to take the best of. If unset, 1 for `'k-means++'` and 10 for `'random'`. */
  nInit?: number | null;
  /** The most iterations of a run. Default 300. */
  maxIter?: number;
  /** A run ends when the centers' squared moves add up to this share of the columns' mean variance. Default 1e-4. */
  tol?: number;
  randomState?: RandomState | null;
  /** Threads to use; all cores if unset. Never changes a result. */
  threads?: number | null;
}

/**
 * k-means by Lloyd's iterations, on dense or sparse rows.
 *
 * @example
 * const { labels, clusterCenters } = new KMeans({ nClusters: 3, randomState: 42 }).fit(X);
 */
export class KMeans extends Estimator<KMeansOptions> {
  static override readonly className: string = 'KMeans';
  static override readonly optionSpecs: OptionSpecs = {
    nClusters: integerOption(8, 'The number of clusters'),
    init: choiceOption('k-means++', 'How the first centers are chosen', ['k-means++', 'random']),
    nInit: integerOption(null, 'How many runs to take the best of; 1 if unset, or 10 from random centers'),
    maxIter: integerOption(300, 'The most iterations of a run'),
    tol: numberOption(1e-4, "How little the centers must move, relative to the columns' variance", { min: 0 }),
    randomState: randomStateOption,
    threads: threadsOption,
  };

  private fitted: Clustering | undefined;

  /** Clusters the rows of X, and forgets any earlier fit. */
  fit(X: NumericMatrix): this {
    this.fitted = undefined;
    const { nClusters, init, nInit, maxIter, tol, randomState, threads } = this.options;
    const features = readFeatures(X);
    const { rows, cols } = features;
    if (rows < nClusters) {
      throw new SmotekitError(
        'INVALID_OPTION',
        `X has ${rows} rows, too few for ${nClusters} clusters. Lower nClusters.`,
      );
    }
    requireRoom(nClusters, { bytes: 32 * cols, onHeap: false }, 'Ask for fewer clusters.');
    const variance = columnStats(features).deviation.reduce((sum, deviation) => sum + deviation ** 2, 0) / cols;
    if (!Number.isFinite(4 * rows * cols * variance)) {
      throw new SmotekitError('VALUES_TOO_LARGE', 'X has values too large to cluster. Divide it by a constant first.');
    }
    const points = pointsOf(features);
    const random = new Random(resolveSeed(randomState));
    let best: Clustering | undefined;
    for (let run = 0; run < (nInit ?? (init === 'random' ? 10 : 1)); run++) {
      const seeds =
        init === 'random' ? random.permutation(rows).subarray(0, nClusters) : chooseSeeds(points, nClusters, random);
      const found = lloyd(points, toDense(features, seeds), { maxIter, tolerance: tol * variance, threads });
      if (!best || found.inertia < best.inertia) best = found;
    }
    this.fitted = best;
    return this;
  }

  /** The nearest center of each row. */
  predict(X: NumericMatrix): number[] {
    const { centers } = this.clustering;
    const features = readFeatures(X);
    const cols = centers.length / this.options.nClusters;
    if (features.cols === cols) return Array.from(assign(pointsOf(features), centers, this.options.threads).labels);
    throw new SmotekitError(
      'COLUMN_MISMATCH',
      `X has ${features.cols} columns, but this KMeans was fitted on ${cols}. Give the same columns in the same order.`,
    );
  }

  /** The cluster of each row of the fit. Where there are fewer distinct rows than clusters, some clusters are empty. */
  get labels(): number[] {
    return Array.from(this.clustering.labels);
  }

  /** One row for each cluster. */
  get clusterCenters(): number[][] {
    const { centers } = this.clustering;
    const cols = centers.length / this.options.nClusters;
    return Array.from({ length: this.options.nClusters }, (_, i) =>
      Array.from(centers.subarray(i * cols, (i + 1) * cols)),
    );
  }

  /** The sum of the rows' squared distances to their centers. */
  get inertia(): number {
    return this.clustering.inertia;
  }

  /** The iterations of the best run. */
  get nIter(): number {
    return this.clustering.iterations;
  }

  /** @internal */
  get clustering(): Clustering {
    if (this.fitted) return this.fitted;
    throw new SmotekitError('NOT_FITTED', 'This KMeans is not fitted. Call fit first.');
  }
}
