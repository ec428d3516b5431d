// The exact best Gini cut of two classes, at the cost of a histogram. Rows fall into bins by rank, and the cuts between
// bins are tried first. Gain is convex, so no cut inside a bin beats the bin's corners: all of one class first, or all
// of the other. Only a bin whose corner reaches the best gain so far is opened, and searched the same way.
//
// A row's two masses are its weight in each class. They are whole numbers, so their sums are exact, and each gain
// equals the one that SplitSearch computes.

const MAX_BIN_BITS = 11;
const INNER_BIN_BITS = 5;
/** Up to this many rows, counting each one's place among the others is faster than binning. */
const FEW_ROWS = 20;

// One level of bins. The search inside a bin uses the next.
const SLOTS: usize = (1 << MAX_BIN_BITS) + 8;
/** Two masses a bin. */
const MASSES: usize = 0;
/** Each class's mass before each bin. */
const FIRSTS: usize = 16 * SLOTS;
const SECONDS: usize = 24 * SLOTS;
const GAINS: usize = 32 * SLOTS;
/** The last row put in each bin, or -1. */
const HEADS: usize = 40 * SLOTS;
const LEVEL_BYTES: usize = 48 * SLOTS;
export const BINS_BYTES: usize = LEVEL_BYTES * <usize>(2 + 31 / INNER_BIN_BITS);

/** For each of the node's rows: its rank, its two masses, and the row put in its bin before it. */
let rowRanks: usize = 0;
let rowMasses: usize = 0;
let rowLinks: usize = 0;
let firstTotal: f64 = 0;
let secondTotal: f64 = 0;
let opensPureBins = false;

export let bestGain: f64 = 0;
export let bestCut = 0;

export function useRows(ranks: usize, masses: usize, links: usize, hasFaintRows: bool): void {
  rowRanks = ranks;
  rowMasses = masses;
  rowLinks = links;
  // A cut within a run of one class loses to the run's ends, unless rows of tiny weight let it round to a tie.
  opensPureBins = hasFaintRows;
}

/** With these masses on the left, a cut's gain is 2 * difference^2 / denominator. */
function differenceOf(first: v128, second: v128): v128 {
  return f64x2.sub(f64x2.mul(first, f64x2.splat(secondTotal)), f64x2.mul(second, f64x2.splat(firstTotal)));
}

function denominatorOf(first: v128, second: v128): v128 {
  const weight = f64x2.splat(firstTotal + secondTotal);
  const left = f64x2.add(first, second);
  return f64x2.mul(f64x2.mul(left, f64x2.sub(weight, left)), weight);
}

/** Whether the gain of these masses could reach the best, whichever way it was rounded. */
function reachesBest(first: v128, second: v128): v128 {
  const difference = f64x2.add(f64x2.abs(differenceOf(first, second)), f64x2.splat(firstTotal * secondTotal * 2e-15));
  return f64x2.ge(
    f64x2.mul(difference, difference),
    f64x2.mul(denominatorOf(first, second), f64x2.splat(bestGain * 0.4999999)),
  );
}

/** Adds the bins up from `before`, and empties them. Returns the first bin whose end has the best gain so far, or -1. */
function tryBinEnds(level: usize, count: i32, before: v128): i32 {
  const zero = f64x2.splat(0);
  store<f64>(level, f64x2.extract_lane(before, 0), FIRSTS);
  store<f64>(level, f64x2.extract_lane(before, 1), SECONDS);
  let top = f64x2.splat(-1);
  for (let at = level, own = level, end = level + ((<usize>count) << 3); at < end; at += 16, own += 32) {
    const one = f64x2.add(before, v128.load(own, MASSES));
    before = f64x2.add(one, v128.load(own, MASSES + 16));
    v128.store(own, zero, MASSES);
    v128.store(own, zero, MASSES + 16);
    const first = v128.shuffle<f64>(one, before, 0, 2);
    const second = v128.shuffle<f64>(one, before, 1, 3);
    v128.store(at, first, FIRSTS + 8);
    v128.store(at, second, SECONDS + 8);
    const difference = differenceOf(first, second);
    // With an empty side this is NaN, which pmax passes over.
    const gain = f64x2.div(f64x2.mul(f64x2.add(difference, difference), difference), denominatorOf(first, second));
    v128.store(at, gain, GAINS);
    top = f64x2.pmax(top, gain);
  }
  const gain = f64x2.extract_lane(f64x2.pmax(top, v128.shuffle<f64>(top, top, 1, 0)), 0);
  if (gain < bestGain || gain < 0) return -1;
  if (gain > bestGain) bestCut = i32.MAX_VALUE;
  bestGain = gain;
  let bin = 0;
  while (load<f64>(level + ((<usize>bin) << 3), GAINS) !== gain) bin++;
  return bin;
}

function addToBin(level: usize, bin: i32, row: i32, masses: usize): void {
  const at = level + ((<usize>bin) << 4);
  v128.store(at, f64x2.add(v128.load(at, MASSES), v128.load(masses + ((<usize>row) << 4))), MASSES);
}

function listInBin(level: usize, bin: i32, row: i32, links: usize): void {
  const head = level + ((<usize>bin) << 2);
  store<i32>(links + ((<usize>row) << 2), load<i32>(head, HEADS));
  store<i32>(head, row, HEADS);
}

function clearHeads(level: usize, count: i32): void {
  for (let at: usize = 0; at <= (<usize>count) << 2; at += 16) v128.store(level + at, i32x4.splat(-1), HEADS);
}

/** Gives each rank in `list` a bin of its own. `rows` lists whose ranks they are; 0 if they are the node's first. */
function searchFew(level: usize, list: usize, rows: usize, count: i32, before: v128): void {
  const bytes = (<usize>count) << 2;
  v128.store(list + bytes, i32x4.splat(i32.MAX_VALUE));
  const masses = rowMasses;
  const places = level + SECONDS;
  for (let at: usize = 0; at < bytes; at += 16) {
    const own = v128.load(list + at);
    let place = i32x4.splat(0);
    for (let other = list; other < list + bytes; other += 4) {
      place = i32x4.sub(place, i32x4.gt_s(own, v128.load32_splat(other)));
    }
    v128.store(places + at, place);
  }
  for (let i = 0; i < count; i++) {
    const at = (<usize>i) << 2;
    const place = load<i32>(places + at);
    addToBin(level, place, rows ? load<i32>(rows + at) : i, masses);
    store<i32>(level + ((<usize>place) << 2), load<i32>(list + at), HEADS);
  }
  const bin = tryBinEnds(level, count, before);
  if (bin >= 0) bestCut = min(bestCut, load<i32>(level + ((<usize>bin) << 2), HEADS));
}

/** Searches the rows of one bin, which spans `bits` bits of rank from `lowest`. */
function openBin(level: usize, head: i32, lowest: i32, bits: i32, before: v128): void {
  const ranks = rowRanks;
  const masses = rowMasses;
  const links = rowLinks;
  const list = level + FIRSTS;
  const rows = level + GAINS;
  let count = 0;
  let row = head;
  for (; row >= 0 && count < FEW_ROWS; row = load<i32>(links + ((<usize>row) << 2)), count++) {
    store<i32>(list + ((<usize>count) << 2), load<i32>(ranks + ((<usize>row) << 2)));
    store<i32>(rows + ((<usize>count) << 2), row);
  }
  if (row < 0) {
    if (count > 1) searchFew(level, list, rows, count, before);
    return;
  }
  const shift = max(0, bits - INNER_BIN_BITS);
  clearHeads(level, 1 << (bits - shift));
  for (row = head; row >= 0;) {
    const next = load<i32>(links + ((<usize>row) << 2));
    const bin = (load<i32>(ranks + ((<usize>row) << 2)) - lowest) >> shift;
    addToBin(level, bin, row, masses);
    listInBin(level, bin, row, links);
    row = next;
  }
  searchBins(level, 1 << (bits - shift), lowest, shift, before);
}

function searchBins(level: usize, count: i32, lowest: i32, shift: i32, before: v128): void {
  const best = tryBinEnds(level, count, before);
  if (best >= 0) bestCut = min(bestCut, lowest + ((best + 1) << shift) - 1);
  if (shift === 0) return;
  for (let pair = 0; pair < count; pair += 2) {
    const at = level + ((<usize>pair) << 3);
    const first = v128.load(at, FIRSTS);
    const second = v128.load(at, SECONDS);
    const nextFirst = v128.load(at, FIRSTS + 8);
    const nextSecond = v128.load(at, SECONDS + 8);
    const hasFirst = f64x2.gt(nextFirst, first);
    const hasSecond = f64x2.gt(nextSecond, second);
    const matters = opensPureBins ? v128.or(hasFirst, hasSecond) : v128.and(hasFirst, hasSecond);
    const reaches = v128.or(
      inline.always(reachesBest(nextFirst, second)),
      inline.always(reachesBest(first, nextSecond)),
    );
    for (let lanes = i64x2.bitmask(v128.and(matters, reaches)); lanes; lanes &= lanes - 1) {
      const bin = pair + ctz(lanes);
      const start = level + ((<usize>bin) << 3);
      const head = load<i32>(level + ((<usize>bin) << 2), HEADS);
      const massesBefore = f64x2(load<f64>(start, FIRSTS), load<f64>(start, SECONDS));
      openBin(level + LEVEL_BYTES, head, lowest + (bin << shift), shift, massesBefore);
    }
  }
}

/** Empties every bin. Each search leaves them so. */
export function clearBins(bins: usize): void {
  for (let level = bins; level < bins + BINS_BYTES; level += LEVEL_BYTES) {
    memory.fill(level + MASSES, 0, level === bins ? FIRSTS : 32 << INNER_BIN_BITS);
  }
}

/** Sets `bestGain` and `bestCut`, the lowest of equals; or -1 if no cut gains more than `toBeat`. */
export function search(bins: usize, count: i32, lowest: i32, highest: i32, totals: v128, toBeat: f64): void {
  const ranks = rowRanks;
  const masses = rowMasses;
  const links = rowLinks;
  firstTotal = f64x2.extract_lane(totals, 0);
  secondTotal = f64x2.extract_lane(totals, 1);
  bestGain = toBeat;
  bestCut = -1;
  const nothing = f64x2.splat(0);
  if (count <= FEW_ROWS) return searchFew(bins, ranks, 0, count, nothing);
  const binBits = min(MAX_BIN_BITS, 29 - clz(count));
  const shift = max(0, 32 - clz(highest - lowest) - binBits);
  const binCount = ((highest - lowest) >> shift) + 1;
  if (shift > 0) clearHeads(bins, binCount);
  // Four bins are worked out before any is written, so that the reads need not wait for the writes.
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const four = i32x4.shr_u(i32x4.sub(v128.load(ranks + ((<usize>row) << 2)), i32x4.splat(lowest)), shift);
    const a = i32x4.extract_lane(four, 0);
    const b = i32x4.extract_lane(four, 1);
    const c = i32x4.extract_lane(four, 2);
    const d = i32x4.extract_lane(four, 3);
    inline.always(addToBin(bins, a, row, masses));
    inline.always(addToBin(bins, b, row + 1, masses));
    inline.always(addToBin(bins, c, row + 2, masses));
    inline.always(addToBin(bins, d, row + 3, masses));
    if (shift === 0) continue;
    inline.always(listInBin(bins, a, row, links));
    inline.always(listInBin(bins, b, row + 1, links));
    inline.always(listInBin(bins, c, row + 2, links));
    inline.always(listInBin(bins, d, row + 3, links));
  }
  for (; row < count; row++) {
    const bin = (load<i32>(ranks + ((<usize>row) << 2)) - lowest) >> shift;
    inline.always(addToBin(bins, bin, row, masses));
    inline.always(listInBin(bins, bin, row, links));
  }
  searchBins(bins, binCount, lowest, shift, nothing);
}
