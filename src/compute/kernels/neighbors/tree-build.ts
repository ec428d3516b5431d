// A k-d tree over a list of points, which it reorders so that every node is a range of the list.
import { setInt } from './answers';
import { imageBytes, writeImage } from './frame';
import { dims, filterAt, valueAt, valuesOf, width } from './space';

const LEAF_ROWS = 32;
const SAMPLE = 24;
const NODE_BYTES = 24;

/** Values of `Node.column` for nodes with no children. A leaf of equal rows may have any size. */
export const LEAF = -1;
export const EQUAL_ROWS = -2;

@unmanaged
export class Node {
  start: i32;
  end: i32;
  /** The children are nodes `left` and `left + 1`. */
  left: i32;
  column: i32;
  split: f64;
}

export let points: usize = 0;
let nodes: usize = 0;
let boxes: usize = 0;
let images: usize = 0;
let nodeCount: i32 = 0;
let spare: usize = 0;

export function useTree(pointList: usize, nodeList: usize, boxList: usize, imageList: usize): void {
  points = pointList;
  nodes = nodeList;
  boxes = boxList;
  images = imageList;
}

export function nodeAt(i: i32): Node {
  return changetype<Node>(nodes + <usize>i * NODE_BYTES);
}

/** The lowest corner of a node's images, then the highest. */
export function boxOf(i: i32): usize {
  return boxes + <usize>i * (imageBytes << 1);
}

/** A leaf's images lie column by column, so that one vector holds a column of four rows. */
export function imagesOf(leaf: Node): usize {
  return images + ((<usize>leaf.start * <usize>dims) << 2);
}

/** Splits the widest column of a sample at its mean. False if the sample gives no such split. */
function splitBySample(node: Node, sums: usize): bool {
  const size = node.end - node.start;
  const taken = min(SAMPLE, size >> 2);
  const step = size / taken;
  const bytes = (<usize>((dims + 1) >> 1)) << 4;
  const skip = (<usize>filterAt) << 3;
  const squares = sums + bytes;
  const first = valuesOf(points, node.start) + skip;
  memory.fill(sums, 0, bytes << 1);
  for (let i = 1; i < taken; i++) {
    const values = valuesOf(points, node.start + i * step) + skip;
    for (let at: usize = 0; at < bytes; at += 16) {
      const offset = f64x2.sub(v128.load(values + at), v128.load(first + at));
      v128.store(sums + at, f64x2.add(v128.load(sums + at), offset));
      v128.store(squares + at, f64x2.add(v128.load(squares + at), f64x2.mul(offset, offset)));
    }
  }
  const share = 1 / <f64>taken;
  let widest: f64 = 0;
  for (let j = 0; j < dims; j++) {
    const mean = valueAt(sums, j) * share;
    const variance = valueAt(squares, j) * share - mean * mean;
    if (variance > widest) {
      widest = variance;
      node.column = filterAt + j;
      node.split = valueAt(first, j) + mean;
    }
  }
  return widest > 0;
}

/** Splits between any two rows that differ. False if all rows are equal. */
function splitByDifference(node: Node): bool {
  const size = node.end - node.start;
  const first = valuesOf(points, node.start);
  // From the middle on, so that sorted rows are halved and not peeled one by one.
  for (let i = 0; i < size; i++) {
    const values = valuesOf(points, node.start + ((i + (size >> 1)) % size));
    for (let j = 0; j < width; j++) {
      if (valueAt(values, j) === valueAt(first, j)) continue;
      node.column = j;
      node.split = max(valueAt(values, j), valueAt(first, j));
      return true;
    }
  }
  return false;
}

/** Moves rows below the split to the front. Stable, so rows stay in ascending order within a leaf. */
function partition(node: Node): i32 {
  const column = (<usize>node.column) << 3;
  const split = node.split;
  const end = points + ((<usize>node.end) << 3);
  let low = points + ((<usize>node.start) << 3);
  let high = spare;
  for (let at = low; at < end; at += 8) {
    const point = load<u64>(at);
    const below = (<usize>(load<f64>(<usize>(point >> 32) + column) < split)) << 3;
    store<u64>(low, point);
    store<u64>(high, point);
    low += below;
    high += 8 - below;
  }
  memory.copy(low, spare, high - spare);
  return <i32>((low - points) >> 3);
}

function grow(index: i32, start: i32, end: i32, sums: usize): void {
  const node = nodeAt(index);
  node.start = start;
  node.end = end;
  node.column = LEAF;
  if (end - start <= LEAF_ROWS) return;
  let middle = splitBySample(node, sums) ? partition(node) : start;
  if (middle === start || middle === end) {
    node.column = EQUAL_ROWS;
    if (!splitByDifference(node)) return;
    middle = partition(node);
  }
  node.left = nodeCount;
  nodeCount += 2;
  grow(node.left, start, middle, sums);
  grow(node.left + 1, middle, end, sums);
}

/** Returns the number of nodes. `spareList` has room for all the points. */
export function buildTree(count: i32, spareList: usize, scratch: usize): i32 {
  spare = spareList;
  nodeCount = 1;
  grow(0, 0, count, scratch);
  return nodeCount;
}

function widenBox(box: usize, low: usize, high: usize): void {
  for (let at: usize = 0; at < imageBytes; at += 16) {
    v128.store(box + at, f32x4.pmin(v128.load(box + at), v128.load(low + at)));
    v128.store(box + imageBytes + at, f32x4.pmax(v128.load(box + imageBytes + at), v128.load(high + at)));
  }
}

/** Writes the images and boxes of the leaves among these nodes. */
export function packLeaves(from: i32, to: i32, image: usize): void {
  for (let index = from; index < to; index++) {
    const node = nodeAt(index);
    if (node.column >= 0) continue;
    const size = node.column === LEAF ? node.end - node.start : 1;
    const box = boxOf(index);
    for (let i = 0; i < size; i++) {
      writeImage(valuesOf(points, node.start + i), image);
      if (i === 0) {
        memory.copy(box, image, imageBytes);
        memory.copy(box + imageBytes, image, imageBytes);
      } else widenBox(box, image, image);
      let out = imagesOf(node) + ((<usize>i) << 2);
      for (let j: usize = 0; j < <usize>dims; j++, out += (<usize>size) << 2)
        store<f32>(out, load<f32>(image + (j << 2)));
    }
  }
}

/** Gives each inner node the box of its children, which always come after it. */
export function joinBoxes(count: i32): void {
  for (let index = count - 1; index >= 0; index--) {
    const node = nodeAt(index);
    if (node.column < 0) continue;
    memory.copy(boxOf(index), boxOf(node.left), imageBytes << 1);
    widenBox(boxOf(index), boxOf(node.left + 1), boxOf(node.left + 1) + imageBytes);
  }
}

/** Writes, for each query, where in the tree's order its own leaf starts. */
export function locate(from: i32, to: i32, _scratch: usize, queries: usize, leaves: usize): void {
  for (let q = from; q < to; q++) {
    const values = valuesOf(queries, q);
    let node = nodeAt(0);
    while (node.column >= 0) node = nodeAt(node.left + i32(valueAt(values, node.column) >= node.split));
    setInt(leaves, q, node.start);
  }
}
