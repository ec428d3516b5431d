// One query at a time down the tree: f32 boxes and images filter, and exact f64 keys decide on what passes.
import {
  addToCount,
  begin,
  finish,
  intAt,
  isCounting,
  isSettled,
  offer,
  order,
  queries,
  setInt,
  worstKey,
} from './answers';
import { CLAMP, imageBytes, innerRadius, outerRadius, slackOf, sumLanes, writeImage } from './frame';
import { categories, CHEBYSHEV, COSINE, dims, exactKey, rowOf, MANHATTAN, metric, valuesOf } from './space';
import { boxOf, imagesOf, LEAF, Node, nodeAt, points } from './tree-build';

/** Work is counted in rows filtered. A box or an exact key costs about this many. */
const BOX_WORK = 3;
const KEY_WORK = 8;

let query: i32 = 0;
let values: usize = 0;
let image: usize = 0;
let slack: f64 = 0;
/**
 * A measure is a distance between images, squared for the Euclidean and cosine metrics. A row beyond `outer` is
 * skipped, and one within `inner` is counted without its exact key. A negative `outer` ends the search.
 */
let outer: f32 = 0;
let inner: f32 = 0;
let work: i32 = 0;
let budget: i32 = 0;
let gaveUp: bool = false;

function measureOf(radius: f64): f32 {
  return <f32>(metric === MANHATTAN || metric === CHEBYSHEV ? radius : radius * radius);
}

function tighten(): void {
  outer = isSettled(query) ? -1 : measureOf(outerRadius(worstKey(query), slack));
}

function accumulate(kind: i32, sum: v128, difference: v128): v128 {
  if (kind === MANHATTAN) return f32x4.add(sum, f32x4.abs(difference));
  if (kind === CHEBYSHEV) return f32x4.pmax(sum, f32x4.abs(difference));
  return f32x4.add(sum, f32x4.mul(difference, difference));
}

function boxMeasure(index: i32): f32 {
  const low = boxOf(index);
  const bytes = imageBytes;
  const from = image;
  const kind = metric;
  let sum = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const point = v128.load(from + at);
    const nearest = f32x4.pmin(f32x4.pmax(point, v128.load(low + at)), v128.load(low + bytes + at));
    sum = inline.always(accumulate(kind, sum, f32x4.sub(point, nearest)));
  }
  if (kind !== CHEBYSHEV) return sumLanes(sum);
  sum = f32x4.pmax(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
  return max(f32x4.extract_lane(sum, 0), f32x4.extract_lane(sum, 1));
}

/** Writes the measures of 16 rows to `out`, and returns a bit for each that is within reach. */
function measureRows(kind: i32, column: usize, stride: usize, out: usize): i32 {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at = image, end = image + ((<usize>dims) << 2); at < end; at += 4, column += stride) {
    const point = v128.load32_splat(at);
    a = inline.always(accumulate(kind, a, f32x4.sub(point, v128.load(column))));
    b = inline.always(accumulate(kind, b, f32x4.sub(point, v128.load(column, 16))));
    c = inline.always(accumulate(kind, c, f32x4.sub(point, v128.load(column, 32))));
    d = inline.always(accumulate(kind, d, f32x4.sub(point, v128.load(column, 48))));
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
  const reach = f32x4.splat(outer);
  const low = i16x8.narrow_i32x4_s(f32x4.le(a, reach), f32x4.le(b, reach));
  const high = i16x8.narrow_i32x4_s(f32x4.le(c, reach), f32x4.le(d, reach));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

function searchLeaf(leaf: Node): void {
  const size = leaf.end - leaf.start;
  const stride = (<usize>size) << 2;
  const measures = image + imageBytes;
  for (let first = 0; first < size && outer >= 0; first += 16) {
    const column = imagesOf(leaf) + ((<usize>first) << 2);
    let passed: i32;
    if (metric === MANHATTAN) passed = inline.always(measureRows(MANHATTAN, column, stride, measures));
    else if (metric === CHEBYSHEV) passed = inline.always(measureRows(CHEBYSHEV, column, stride, measures));
    else passed = inline.always(measureRows(0, column, stride, measures));
    work += 16;
    // Lanes past the leaf's end hold whatever lay there.
    passed &= (1 << min(16, size - first)) - 1;
    let sure = 0;
    for (; passed !== 0; passed &= passed - 1) {
      const lane = ctz(passed);
      const measure = load<f32>(measures + ((<usize>lane) << 2));
      const i = leaf.start + first + lane;
      if (measure < inner) sure += i32(rowOf(points, i) !== rowOf(queries, query));
      else if (measure <= outer) {
        work += KEY_WORK;
        if (offer(query, exactKey(values, valuesOf(points, i)), rowOf(points, i))) tighten();
      }
    }
    if (sure === 0) continue;
    addToCount(query, sure);
    if (isSettled(query)) outer = -1;
  }
}

function searchEqualRows(leaf: Node): void {
  const key = exactKey(values, valuesOf(points, leaf.start));
  for (let i = leaf.start; i < leaf.end && !isSettled(query) && offer(query, key, rowOf(points, i)); i++) work++;
  tighten();
}

function visit(index: i32): void {
  const node = nodeAt(index);
  if (work > budget) {
    gaveUp = true;
    outer = -1;
  } else if (node.column === LEAF) searchLeaf(node);
  else if (node.column < 0) searchEqualRows(node);
  else {
    const left = boxMeasure(node.left);
    const right = boxMeasure(node.left + 1);
    const side = i32(right < left);
    work += 2 * BOX_WORK;
    if ((side ? right : left) <= outer) visit(node.left + side);
    if ((side ? left : right) <= outer) visit(node.left + 1 - side);
  }
}

/** Whether distances between images also bound the true ones from above, so that counts can skip exact keys. */
function imagesBoundAbove(): bool {
  if (!isCounting() || categories > 0 || metric === COSINE) return false;
  const unclamped = <f64>CLAMP * 4e-7;
  return slackOf(boxOf(0)) < unclamped && slackOf(boxOf(0) + imageBytes) < unclamped;
}

/** Answers the queries `order[from..to)`. Writes each one's work to `costs`, negated if it ran out of budget. */
export function searchTree(from: i32, to: i32, scratch: usize, maxWork: i32, costs: usize): void {
  const boundsAbove = imagesBoundAbove();
  image = scratch;
  budget = maxWork;
  for (let i = from; i < to; i++) {
    query = intAt(order, i);
    values = valuesOf(queries, query);
    writeImage(values, image);
    slack = slackOf(image);
    work = 0;
    gaveUp = false;
    begin(query);
    tighten();
    inner = -1;
    if (boundsAbove && slack < <f64>CLAMP * 4e-7) inner = measureOf(max<f64>(0, innerRadius(worstKey(query), slack)));
    if (outer >= 0) visit(0);
    finish(query);
    setInt(costs, query, gaveUp ? -work : work);
  }
}
