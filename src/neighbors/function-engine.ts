import kd from 'kd-tree-javascript';
import { show, SmotekitError } from '../core/errors.js';
import { type Features, toDense } from '../core/features.js';
import type { Collector } from './collector.js';
import type { MetricFunction } from './options.js';
import { answerEach } from './plain-engine.js';
import type { Answer, Engine, Search } from './search.js';

type Point = number[];

interface Tree {
  nearest(point: Point, count: number): [Point, number][];
}

function readPoint(features: Features, row: number): Point {
  return Array.from(toDense(features, [row]));
}

/** Searches by a user's own distance function, on this thread. */
export class FunctionEngine implements Engine {
  private readonly features: Features;
  private readonly metric: MetricFunction;
  private readonly points: Point[] = [];
  private readonly rowOf = new Map<Point, number>();
  private readonly trees = new WeakMap<Int32Array, Tree>();

  constructor(features: Features, metric: MetricFunction) {
    this.features = features;
    this.metric = metric;
  }

  key(a: number, b: number): number {
    return this.distance(this.point(a), this.point(b));
  }

  search(search: Search): Answer {
    const { queries, targets, outside, offsets } = search;
    const tree = this.metric.growsPerAxis && offsets && !this.features.sparse ? this.treeOf(targets) : undefined;
    return answerEach(search, (i, collector) => {
      const query = outside ? readPoint(outside, queries[i]) : this.point(queries[i]);
      const self = outside ? -1 : queries[i];
      if (tree) return this.offerFromTree(tree, query, self, offsets![i + 1] - offsets![i], collector);
      for (let t = 0; t < targets.length && !collector.settled; t++) {
        if (targets[t] !== self) collector.offer(this.distance(query, this.point(targets[t])), targets[t]);
      }
    });
  }

  /** The tree breaks ties its own way, so ask it for more rows until the last is clearly too far. */
  private offerFromTree(tree: Tree, query: Point, self: number, k: number, collector: Collector): void {
    for (let asked = k + 2; ; asked *= 4) {
      const nearest = tree.nearest(query, asked).sort((a, b) => a[1] - b[1]);
      if (nearest.length === asked && nearest[asked - 1][1] === nearest[k][1]) continue;
      for (const [point, distance] of nearest) {
        if (this.rowOf.get(point) !== self) collector.offer(distance, this.rowOf.get(point)!);
      }
      return;
    }
  }

  private treeOf(targets: Int32Array): Tree {
    if (!this.trees.has(targets)) {
      const { cols } = this.features;
      // To measure along one axis, the tree passes a plain object with the coordinates as keys.
      const asPoint = (point: Point): Point => (Array.isArray(point) ? point : Object.values(point));
      const distance = (a: Point, b: Point): number => this.distance(asPoint(a), asPoint(b));
      const points = Array.from(targets, (row) => this.point(row));
      points.forEach((point, t) => this.rowOf.set(point, targets[t]));
      const axes = Array.from({ length: cols }, (_, col) => col);
      this.trees.set(targets, new kd.kdTree(points, distance, axes));
    }
    return this.trees.get(targets)!;
  }

  private point(row: number): Point {
    // Sparse rows are made dense one at a time and not kept.
    if (this.features.sparse) return readPoint(this.features, row);
    return (this.points[row] ??= readPoint(this.features, row));
  }

  private distance(a: Point, b: Point): number {
    const value = this.metric(a, b);
    if (typeof value === 'number' && value >= 0) return value;
    throw new SmotekitError(
      'INVALID_DISTANCE',
      `The metric gave ${show(value)} for ${show(a)} and ${show(b)}. It must give a number of 0 or more.`,
    );
  }
}
