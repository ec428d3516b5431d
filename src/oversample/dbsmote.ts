import DBSCAN from 'density-clustering/lib/DBSCAN.js';
import tinyqueue from 'tinyqueue';
import { quantile, select } from '../core/arrays.js';
import { columnStats } from '../core/column-stats.js';
import { denseFeatures } from '../core/features.js';
import { integerOption, numberOption, type OptionSpecs } from '../core/options.js';
import type { NeighborLists, Neighbors, RadiusLists } from '../neighbors/neighbors.js';
import { voteCategories } from '../sampling/centroid.js';
import { fallBackToSmote, spreadEvenly } from './interpolate.js';
import { type GrowContext, OverSampler, type OverSamplerOptions } from './over-sampler.js';

/** The options of `DBSMOTE`. */
export interface DBSMOTEOptions extends OverSamplerOptions {
  /** DBSCAN's radius. If unset, the 75% quantile of each row's distance to its (minPts + 1)-th neighbor in the class. */
  eps?: number | null;
  /** How many rows within `eps`, itself included, make a row a core row. If unset, 1 + ceil(log10(class size)). */
  minPts?: number | null;
}

/** What `DBSMOTE` reports for a class. */
export interface DBSMOTEDetails {
  eps: number;
  minPts: number;
  /** The rows in no cluster, which seed nothing. */
  outcasts: number[];
  /** Each cluster's pseudo-centroid: its row nearest to its mean. */
  centroids: number[];
  /** For each row of the class, in input order, its cluster's place in `centroids`; null for an outcast. */
  cluster: (number | null)[];
}

// We use version 2, which `require` can load. Its types describe an ES module, but its export is the class itself.
const TinyQueue = tinyqueue as unknown as typeof tinyqueue.default;

/** Up to this many edges are listed once and kept. Beyond it, a row's edges are searched for each time. */
const KEPT_EDGES = 2 ** 23;

/**
 * The distinct rows of a class, joined when they are within eps and at least one is a core row. Nodes are numbered by
 * their place in `rows`.
 */
class DensityGraph {
  /** One row for each node: the first of its duplicates. */
  readonly rows: Int32Array;
  /** The node of each row of the class. */
  readonly nodeOf = new Map<number, number>();
  private readonly index: Neighbors;
  private readonly eps: number;
  private readonly isCore: Uint8Array;
  private readonly edges: RadiusLists | undefined;

  /** `firstEqual` gives, for each member, the first member at distance 0 from it. */
  constructor(index: Neighbors, members: Int32Array, firstEqual: Int32Array, eps: number, minPts: number) {
    this.index = index;
    this.eps = eps;
    this.rows = select(members, (row, i) => firstEqual[i] === row);
    this.rows.forEach((row, node) => this.nodeOf.set(row, node));
    members.forEach((row, i) => this.nodeOf.set(row, this.nodeOf.get(firstEqual[i])!));
    // Duplicates count toward density, and so does the row itself.
    const counts = index.countWithin(this.rows, eps, { among: members });
    this.isCore = Uint8Array.from(counts, (count) => Number(count + 1 >= minPts));
    const distinct =
      this.rows.length === members.length ? counts : index.countWithin(this.rows, eps, { among: this.rows });
    const fits = distinct.reduce((sum, count) => sum + count, 0) <= KEPT_EDGES;
    this.edges = fits ? index.within(this.rows, eps, { among: this.rows }) : undefined;
  }

  /** DBSCAN's clusters, as lists of nodes. Nodes in none of them are noise. */
  clusters(): number[][] {
    const queued = new Uint8Array(this.rows.length);
    const regionOf = (node: number): number[] => {
      if (!this.isCore[node]) return [];
      // A node that is already queued needs no second turn, which keeps merging linear.
      const unqueued = Array.from(this.edgesOf(node).nodes).filter((other) => !queued[other]);
      for (const other of unqueued) queued[other] = 1;
      return [node, ...unqueued];
    };
    class IndexedDbscan extends DBSCAN {
      override _regionQuery = regionOf;
      override _mergeArrays(queue: number[], more: number[]): number[] {
        for (const node of more) queue.push(node);
        return queue;
      }
    }
    // `regionOf` gives neighbors for core nodes alone, so DBSCAN's own eps and minPts can be 1.
    return new IndexedDbscan().run(Array.from(this.rows), 1, 1);
  }

  /** Writes each node's next step on its shortest path to `center`, within its cluster (Dijkstra). */
  routeTo(center: number, cluster: readonly number[], next: Int32Array): void {
    const best = new Map(cluster.map((node) => [node, Infinity]));
    const queue = new TinyQueue<[number, number]>([[0, center]], (a, b) => a[0] - b[0] || a[1] - b[1]);
    best.set(center, 0);
    for (let entry; (entry = queue.pop());) {
      const [length, node] = entry;
      if (length > best.get(node)!) continue;
      const { nodes, distances } = this.edgesOf(node);
      nodes.forEach((other, i) => {
        if (!(this.isCore[node] || this.isCore[other]) || !(length + distances[i] < best.get(other)!)) return;
        best.set(other, length + distances[i]);
        next[other] = node;
        queue.push([length + distances[i], other]);
      });
    }
  }

  private edgesOf(node: number): { nodes: Int32Array; distances: Float64Array } {
    const { offsets, rows, distances } =
      this.edges ?? this.index.within([this.rows[node]], this.eps, { among: this.rows });
    const at = this.edges ? node : 0;
    return {
      nodes: rows.subarray(offsets[at], offsets[at + 1]).map((row) => this.nodeOf.get(row)!),
      distances: distances.subarray(offsets[at], offsets[at + 1]),
    };
  }
}

/** For each member, the first member at distance 0 from it, which may be itself. */
function firstEqualRows(members: Int32Array, { k, rows, distances }: NeighborLists): Int32Array {
  const firstOf = new Map<number, number>();
  return members.map((row, i) => {
    const first = distances[i * k] === 0 && rows[i * k] < row ? firstOf.get(rows[i * k])! : row;
    firstOf.set(row, first);
    return first;
  });
}

function pseudoCentroid(context: GrowContext, rows: Int32Array): number {
  const { dataset, categorical, index } = context;
  const { mean } = columnStats(dataset.features, rows);
  if (categorical.length > 0) voteCategories(context, rows).forEach((winner, c) => (mean[categorical[c]] = winner));
  return index.nearestTo(denseFeatures({ data: mean, rows: 1, cols: mean.length }), 1, { among: rows }).rows[0];
}

/**
 * DBSMOTE (Bunkhumpornpat, Sinapiromsaran and Lursinsap, 2012): clusters a class by density, and puts new rows on the
 * shortest paths from its rows to the center of their cluster.
 *
 * @example
 * const { details } = new DBSMOTE({ randomState: 42 }).fitResample(X, y);
 */
export class DBSMOTE extends OverSampler<DBSMOTEOptions, DBSMOTEDetails> {
  static override readonly className: string = 'DBSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    eps: numberOption(null, 'Radius of the density clustering; found from the data if unset', { min: 0 }),
    minPts: integerOption(null, 'Rows within eps that make a core row; found from the class size if unset'),
  };

  protected grow(context: GrowContext): DBSMOTEDetails {
    const { index, members } = context;
    const minPts = this.options.minPts ?? 1 + Math.ceil(Math.log10(members.length));
    const nearest = index.nearest(members, minPts + 1, { among: members });
    const farthest = nearest.distances.filter((_, at) => (at + 1) % nearest.k === 0);
    const eps = this.options.eps ?? quantile(farthest, 0.75);
    const graph = new DensityGraph(index, members, firstEqualRows(members, nearest), eps, minPts);

    const clusters = graph.clusters();
    const clusterOfNode = new Map(clusters.flatMap((nodes, id) => nodes.map((node) => [node, id])));
    const cluster = Array.from(members, (row) => clusterOfNode.get(graph.nodeOf.get(row)!) ?? null);
    const clusterRows = clusters.map((): number[] => []);
    cluster.forEach((id, i) => id !== null && clusterRows[id].push(members[i]));
    const centroids = clusterRows.map((rows) => pseudoCentroid(context, Int32Array.from(rows)));
    const next = new Int32Array(graph.rows.length).fill(-1);
    centroids.forEach((row, id) => graph.routeTo(graph.nodeOf.get(row)!, clusters[id], next));

    const sources = select(members, (row) => next[graph.nodeOf.get(row)!] >= 0);
    if (sources.length > 0) this.growAlongPaths(context, graph, next, sources);
    else fallBackToSmote(context, 'no cluster has two different rows');
    return { eps, minPts, outcasts: Array.from(select(members, (_, i) => cluster[i] === null)), centroids, cluster };
  }

  private growAlongPaths(context: GrowContext, graph: DensityGraph, next: Int32Array, sources: Int32Array): void {
    const { random, plan } = context;
    spreadEvenly(context, sources.length).forEach((share, source) => {
      const path = [graph.nodeOf.get(sources[source])!];
      while (share > 0 && next[path.at(-1)!] >= 0) path.push(next[path.at(-1)!]);
      for (let n = 0; n < share; n++) {
        const edge = random.below(path.length - 1);
        plan.between(graph.rows[path[edge]], graph.rows[path[edge + 1]], random.uniform());
      }
    });
  }
}
