// What each query has found so far: a count, or a max-heap of its nearest rows by (key, row number).
import { rowOf } from './space';

export let queries: usize = 0;
/** The order in which to take the queries. */
export let order: usize = 0;
let limitKeys: usize = 0;
let limitRows: usize = 0;
let found: usize = 0;
/** Where each query's heap starts; 0 when only counting. */
let offsets: usize = 0;
let keys: usize = 0;
let rows: usize = 0;
let enough: i32 = 0;

export function useQueries(points: usize, sequence: usize, keyLimits: usize, rowLimits: usize): void {
  queries = points;
  order = sequence;
  limitKeys = keyLimits;
  limitRows = rowLimits;
}

export function useAnswers(counts: usize, starts: usize, heapKeys: usize, heapRows: usize, stopAt: i32): void {
  found = counts;
  offsets = starts;
  keys = heapKeys;
  rows = heapRows;
  enough = stopAt;
}

export function intAt(list: usize, i: i32): i32 {
  return load<i32>(list + ((<usize>i) << 2));
}

export function setInt(list: usize, i: i32, value: i32): void {
  store<i32>(list + ((<usize>i) << 2), value);
}

function keyAt(list: usize, i: i32): f64 {
  return load<f64>(list + ((<usize>i) << 3));
}

function put(i: i32, key: f64, row: i32): void {
  store<f64>(keys + ((<usize>i) << 3), key);
  setInt(rows, i, row);
}

function precedes(key: f64, row: i32, otherKey: f64, otherRow: i32): bool {
  return key < otherKey || (key === otherKey && row < otherRow);
}

export function isCounting(): bool {
  return offsets === 0;
}

/** Starts a query afresh, with its limit in every place of its heap. */
export function begin(q: i32): void {
  setInt(found, q, 0);
  if (isCounting()) return;
  for (let i = intAt(offsets, q); i < intAt(offsets, q + 1); i++) put(i, keyAt(limitKeys, q), intAt(limitRows, q));
}

export function isSettled(q: i32): bool {
  return isCounting() ? intAt(found, q) >= enough : intAt(offsets, q) === intAt(offsets, q + 1);
}

/** No row with a key above this can change the answer. */
export function worstKey(q: i32): f64 {
  return isCounting() ? keyAt(limitKeys, q) : keyAt(keys, intAt(offsets, q));
}

/** Whether a query's list is full of its own duplicates, which no row after `row` can displace. */
export function isClosedAfter(q: i32, row: i32): bool {
  return !isCounting() && worstKey(q) === 0 && intAt(rows, intAt(offsets, q)) <= row;
}

function siftDown(base: i32, size: i32, key: f64, row: i32): void {
  let at = 0;
  for (let child = 1; child < size; child = 2 * at + 1) {
    let i = base + child;
    if (child + 1 < size && precedes(keyAt(keys, i), intAt(rows, i), keyAt(keys, i + 1), intAt(rows, i + 1))) i++;
    if (!precedes(key, row, keyAt(keys, i), intAt(rows, i))) break;
    put(base + at, keyAt(keys, i), intAt(rows, i));
    at = i - base;
  }
  put(base + at, key, row);
}

export function addToCount(q: i32, count: i32): void {
  setInt(found, q, min(enough, intAt(found, q) + count));
}

/** Offers a row to a query. False means that the row is too far, or comes too late among equals. */
export function offer(q: i32, key: f64, row: i32): bool {
  if (row === rowOf(queries, q)) return true;
  if (isCounting()) {
    if (!precedes(key, row, keyAt(limitKeys, q), intAt(limitRows, q))) return false;
    addToCount(q, 1);
    return true;
  }
  const base = intAt(offsets, q);
  if (!precedes(key, row, keyAt(keys, base), intAt(rows, base))) return false;
  const size = intAt(offsets, q + 1) - base;
  siftDown(base, size, key, row);
  setInt(found, q, min(size, intAt(found, q) + 1));
  return true;
}

/** Turns a query's heap into a list, nearest first. */
export function finish(q: i32): void {
  if (isCounting()) return;
  const base = intAt(offsets, q);
  for (let last = intAt(offsets, q + 1) - base - 1; last > 0; last--) {
    const key = keyAt(keys, base + last);
    const row = intAt(rows, base + last);
    put(base + last, keyAt(keys, base), intAt(rows, base));
    siftDown(base, last, key, row);
  }
}
