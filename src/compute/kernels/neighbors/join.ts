// The scan of rows against themselves, which looks at each pair once and offers it to both ends.
//
// The rows are cut into blocks, and round r pairs block b with block b ^ r. No two jobs of a round share a block, so
// threads need no locks. In a tree's order near blocks meet first, which tightens the bounds early.
import { begin, finish, intAt, isSettled, offer, order, setInt, worstKey } from './answers';
import { outerRadius, slackOf, writeImage } from './frame';
import { exactKey, rowOf, valuesOf } from './space';
import { boundOf, chunkRows, hits, NEVER, sweepBothWays, tileBytes } from './tiles';

/** Point i is query `order[i]`. */
let points: usize = 0;
let count: i32 = 0;
let tiles: usize = 0;
let bounds: usize = 0;
let slacks: usize = 0;

export function useJoin(pointList: usize, size: i32, tileList: usize, boundList: usize, slackList: usize): void {
  points = pointList;
  count = size;
  tiles = tileList;
  bounds = boundList;
  slacks = slackList;
}

function tighten(i: i32): void {
  const query = intAt(order, i);
  const slack = load<f64>(slacks + ((<usize>i) << 3));
  setInt(bounds, i, isSettled(query) ? NEVER : boundOf(outerRadius(worstKey(query), slack)));
}

/** Goes over whole tiles, so `to` may exceed the count. */
export function beginJoin(from: i32, to: i32, image: usize): void {
  for (let i = from; i < to; i++) {
    setInt(bounds, i, NEVER);
    if (i >= count) continue;
    writeImage(valuesOf(points, i), image);
    store<f64>(slacks + ((<usize>i) << 3), slackOf(image));
    begin(intAt(order, i));
    tighten(i);
  }
}

function offerTo(i: i32, key: f64, other: i32): void {
  if (intAt(bounds, i) !== NEVER && offer(intAt(order, i), key, rowOf(points, other))) tighten(i);
}

function tileOf(i: i32): usize {
  return tiles + <usize>(i >> 3) * tileBytes;
}

/** Pairs the 4 points from `first` with the later ones among `from..to`. */
function joinGroup(first: i32, from: i32, to: i32): void {
  const group = tileOf(first) + ((<usize>(first & 4)) << 2);
  const end = tileOf(to + 7);
  for (let row = max(from, first & ~7); row < to; row += 8) {
    const rowBounds = bounds + ((<usize>row) << 2);
    const tile = sweepBothWays(group, bounds + ((<usize>first) << 2), tileOf(row), end, rowBounds);
    if (tile >= end) return;
    row = (<i32>((tile - tiles) / tileBytes)) << 3;
    for (let left = hits; left !== 0; left &= left - 1) {
      const i = first + (ctz(left) >> 3);
      const j = row + (ctz(left) & 7);
      if (j <= i || j >= count) continue;
      const key = exactKey(valuesOf(points, i), valuesOf(points, j));
      offerTo(i, key, j);
      offerTo(j, key, i);
    }
  }
}

/** Does one round for the blocks `from..to`. `blockRows` is a multiple of 8. */
export function joinRound(from: i32, to: i32, _: usize, round: i32, blockRows: i32): void {
  for (let block = from; block < to; block++) {
    const other = block ^ round;
    if (other < block) continue;
    const end = min(count, (other + 1) * blockRows);
    for (let start = other * blockRows; start < end; start += chunkRows()) {
      const stop = min(end, start + chunkRows());
      for (let first = block * blockRows; first < min(stop, (block + 1) * blockRows); first += 4) {
        joinGroup(first, start, stop);
      }
    }
  }
}

export function finishJoin(from: i32, to: i32): void {
  for (let i = from; i < to; i++) finish(intAt(order, i));
}
