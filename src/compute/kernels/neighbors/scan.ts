// A blocked Euclidean scan: integer tiles filter, and exact f64 keys decide on what passes.
import { begin, finish, intAt, isClosedAfter, isSettled, offer, order, queries, worstKey } from './answers';
import { imageBytes, outerRadius, slackOf, writeImage } from './frame';
import { exactKey, rowOf, reachOf, valuesOf } from './space';
import { boundOf, chunkRows, hits, NEVER, quantize, sweep, tileBytes } from './tiles';

/** A group is 4 queries: their bounds for rows, their bounds for the centers of balls, then half a tile. */
const CENTER_BOUNDS: usize = 16;
const COLUMNS: usize = 32;

@unmanaged
class Slot {
  slack: f64;
  query: i32;
}

let points: usize = 0;
let count: i32 = 0;
let tiles: usize = 0;

/** With a cover, the points are runs that each lie within `ballRadius` of a center, and only centers are swept. */
let balls: i32 = 0;
let ballStarts: usize = 0;
let centerTiles: usize = 0;
let ballRadius: f64 = 0;

/** Whether the points are in ascending order of row number. */
let ascending = false;

let groups: usize = 0;
let groupBytes: usize = 0;
let slots: usize = 0;

export function useScan(pointList: usize, size: i32, tileList: usize): void {
  points = pointList;
  count = size;
  tiles = tileList;
  balls = 0;
  groupBytes = (tileBytes >> 1) + COLUMNS;
}

export function useCover(ballCount: i32, starts: usize, tileList: usize, key: f64): void {
  balls = ballCount;
  ballStarts = starts;
  centerTiles = tileList;
  ballRadius = reachOf(key);
}

function slotAt(i: i32): Slot {
  return changetype<Slot>(slots + ((<usize>i) << 4));
}

function laneOf(i: i32): usize {
  return groups + <usize>(i >> 2) * groupBytes + ((<usize>(i & 3)) << 2);
}

/** Sets bounds that no row passes, for a query that wants no more. */
function retire(i: i32): void {
  store<i32>(laneOf(i), NEVER);
  store<i32>(laneOf(i) + CENTER_BOUNDS, NEVER);
}

/** Narrows a query's bounds to its worst key so far. */
function tighten(i: i32): void {
  const slot = slotAt(i);
  if (isSettled(slot.query)) return retire(i);
  const key = worstKey(slot.query);
  store<i32>(laneOf(i), boundOf(outerRadius(key, slot.slack)));
  if (balls === 0) return;
  const reach = reachOf(key) + ballRadius;
  store<i32>(laneOf(i) + CENTER_BOUNDS, boundOf(outerRadius(reach * reach, slot.slack)));
}

/** Offers a group, whose first query is in slot `first`, those of the points `from..to` that pass the filter. */
function sweepRows(first: i32, from: i32, to: i32): void {
  const group = laneOf(first);
  const end = tiles + <usize>((to + 7) >> 3) * tileBytes;
  let tile = sweep(group + COLUMNS, group, tiles + <usize>(from >> 3) * tileBytes, end);
  for (; tile < end; tile = sweep(group + COLUMNS, group, tile + tileBytes, end)) {
    const firstRow = (<i32>((tile - tiles) / tileBytes)) << 3;
    for (let left = hits; left !== 0; left &= left - 1) {
      const i = firstRow + (ctz(left) & 7);
      const slot = first + (ctz(left) >> 3);
      const query = slotAt(slot).query;
      if (i < from || i >= to || load<i32>(laneOf(slot)) === NEVER) continue;
      if (!offer(query, exactKey(valuesOf(queries, query), valuesOf(points, i)), rowOf(points, i))) continue;
      if (ascending && isClosedAfter(query, rowOf(points, i))) retire(slot);
      else tighten(slot);
    }
  }
}

/** The same for the balls `from..to`: one is opened when any query of the group may have a row in it. */
function sweepBalls(first: i32, from: i32, to: i32): void {
  const group = laneOf(first);
  const end = centerTiles + <usize>((to + 7) >> 3) * tileBytes;
  let tile = sweep(group + COLUMNS, group + CENTER_BOUNDS, centerTiles + <usize>(from >> 3) * tileBytes, end);
  for (; tile < end; tile = sweep(group + COLUMNS, group + CENTER_BOUNDS, tile + tileBytes, end)) {
    const firstBall = (<i32>((tile - centerTiles) / tileBytes)) << 3;
    for (let left = (hits | (hits >> 8) | (hits >> 16) | (hits >> 24)) & 255; left !== 0; left &= left - 1) {
      const ball = firstBall + ctz(left);
      if (ball < to) sweepRows(first, intAt(ballStarts, ball), intAt(ballStarts, ball + 1));
    }
  }
}

/** Moves the last queries into the places of settled ones. Returns how many are still searching. */
function dropSettled(active: i32): i32 {
  for (let i = active - 1; i >= 0; i--) {
    if (load<i32>(laneOf(i)) !== NEVER) continue;
    active--;
    for (let at: usize = 0; at < groupBytes; at += 16) store<i32>(laneOf(i) + at, load<i32>(laneOf(active) + at));
    v128.store(changetype<usize>(slotAt(i)), v128.load(changetype<usize>(slotAt(active))));
    retire(active);
  }
  return active;
}

/** Answers the queries `order[from..to)`, going outward from the middle query's leaf if `leaves` is given. */
export function scan(from: i32, to: i32, scratch: usize, leaves: usize, byRow: bool): void {
  ascending = byRow;
  let active = to - from;
  slots = scratch + imageBytes;
  groups = slots + ((<usize>(active + 3)) << 4);
  for (let i = 0; i < ((active + 3) & ~3); i++) {
    const slot = slotAt(i);
    slot.query = intAt(order, min(from + i, to - 1));
    writeImage(valuesOf(queries, slot.query), scratch);
    slot.slack = slackOf(scratch);
    quantize(scratch, laneOf(i) + COLUMNS, 16);
    begin(slot.query);
    if (i < active) tighten(i);
    else retire(i);
  }

  const size = balls > 0 ? balls : count;
  const chunkSize = chunkRows();
  const chunks = (size + chunkSize - 1) / chunkSize;
  const middleChunk = leaves === 0 ? 0 : intAt(leaves, intAt(order, (from + to) >> 1)) / chunkSize;
  for (let turn = 0; turn < chunks && active > 0; turn++) {
    const outward = (middleChunk + chunks + (turn & 1 ? (turn + 1) >> 1 : -(turn >> 1))) % chunks;
    const start = (byRow ? turn : outward) * chunkSize;
    for (let first = 0; first < active; first += 4) {
      if (balls > 0) sweepBalls(first, start, min(size, start + chunkSize));
      else sweepRows(first, start, min(size, start + chunkSize));
    }
    active = dropSettled(active);
  }
  for (let i = from; i < to; i++) finish(intAt(order, i));
}
