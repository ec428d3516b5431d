// Images as 16-bit integers, and the inner loop of the scan: 4 queries by 8 rows at a time.
//
// Images are pulled into a ball, which never increases a distance, and rounded to a grid, which moves each by at most
// sqrt(dims) / 2. Inside the ball all integer sums are exact, so widening the radius by both moves loses no row.
//
// Columns go widest first, in parts. A distance only grows with each part, so most tiles are ruled out by the first.
import { intAt } from './answers';
import { imageBytes, sumLanes, writeImage } from './frame';
import { dims, valuesOf } from './space';

const BALL: f32 = 16000;
/** The bound of a query that wants no more rows. */
export const NEVER: i32 = -0x30000000;
const CHUNK_BYTES = 12288;

/** A tile is 8 rows. Each part holds half their squared norms, then each of its pairs of columns. */
export let tileBytes: usize = 0;
let columnOrder: usize = 0;
let pairs: i32 = 0;
let partPairs: i32 = 0;
let gridSlack: f64 = 0;
/** Set by `sweep`: bit 8 * query + row. */
export let hits: i32 = 0;

/** `pairsInPart` must be even. */
export function useGrid(columns: usize, pairsInPart: i32, bytes: usize): void {
  columnOrder = columns;
  pairs = (dims + 1) >> 1;
  partPairs = pairsInPart;
  tileBytes = bytes;
  gridSlack = sqrt(<f64>dims) + 1 + <f64>dims * 0.004;
}

/** Rows are swept in chunks that stay in the first-level cache while many queries pass over them. */
export function chunkRows(): i32 {
  return max(1, min(32, CHUNK_BYTES / <i32>tileBytes)) << 3;
}

function columnAt(image: usize, place: i32): usize {
  return image + ((<usize>intAt(columnOrder, place)) << 2);
}

/** Rounds an image to the grid, and writes its norms and pairs `stride` bytes apart. */
export function quantize(image: usize, out: usize, stride: usize): void {
  let squares = f32x4.splat(0);
  for (let at: usize = 0; at < imageBytes; at += 16) {
    squares = f32x4.add(squares, f32x4.mul(v128.load(image + at), v128.load(image + at)));
  }
  const factor = f32x4.splat(BALL / max<f32>(1, sqrt(sumLanes(squares))));
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const magic = f32x4.splat(12582912);
  for (let pair = 0; pair < pairs;) {
    const normAt = out;
    let norm = i32x4.splat(0);
    out += stride;
    for (const end = min(pairs, pair + partPairs); pair < end; pair += 2, out += stride << 1) {
      let four = v128.load32_splat(columnAt(image, 2 * pair));
      four = v128.load32_lane(columnAt(image, 2 * pair + 1), four, 1);
      four = v128.load32_lane(columnAt(image, 2 * pair + 2), four, 2);
      four = v128.load32_lane(columnAt(image, 2 * pair + 3), four, 3);
      const whole = i32x4.sub(f32x4.add(f32x4.mul(four, factor), magic), magic);
      const packed = i16x8.narrow_i32x4_s(whole, whole);
      norm = i32x4.add(norm, i32x4.dot_i16x8_s(packed, packed));
      v128.store32_lane(out, packed, 0);
      if (pair + 1 < pairs) v128.store32_lane(out + stride, packed, 1);
    }
    store<i32>(normAt, (i32x4.extract_lane(norm, 0) + i32x4.extract_lane(norm, 1)) >> 1);
  }
}

export function packTiles(from: i32, to: i32, image: usize, points: usize, count: i32, tiles: usize): void {
  for (let i = from << 3; i < to << 3; i++) {
    writeImage(valuesOf(points, min(i, count - 1)), image);
    quantize(image, tiles + <usize>(i >> 3) * tileBytes + ((<usize>(i & 7)) << 2), 32);
  }
}

/** |q - x|^2 <= r^2 is r^2 / 2 + q.x - |q|^2 / 2 - |x|^2 / 2 >= 0. The first term is a query's bound. */
export function boundOf(imageRadius: f64): i32 {
  const radius = min<f64>(imageRadius * <f64>BALL + gridSlack, 40000);
  return ((<i32>(radius * radius)) >> 1) + 2;
}

function passedBits(low: v128, high: v128): i32 {
  return ~i16x8.bitmask(i16x8.narrow_i32x4_s(low, high)) & 255;
}

/** Inlined, so that each caller gets a loop with no test of `bothWays` in it. */
function sweepTiles(queries: usize, bounds: usize, tile: usize, end: usize, rowBounds: usize, bothWays: bool): usize {
  const stride: usize = bothWays ? 32 : 16;
  const step = tileBytes;
  const partBytes = (<usize>(partPairs + 1)) << 5;
  for (; tile < end; tile += step) {
    let a0 = v128.load32_splat(bounds);
    let b0 = v128.load32_splat(bounds, 4);
    let c0 = v128.load32_splat(bounds, 8);
    let d0 = v128.load32_splat(bounds, 12);
    let a1 = a0;
    let b1 = b0;
    let c1 = c0;
    let d1 = d0;
    if (bothWays) {
      const lowBounds = v128.load(rowBounds);
      const highBounds = v128.load(rowBounds, 16);
      rowBounds += 32;
      a0 = i32x4.max_s(a0, lowBounds);
      a1 = i32x4.max_s(a1, highBounds);
      b0 = i32x4.max_s(b0, lowBounds);
      b1 = i32x4.max_s(b1, highBounds);
      c0 = i32x4.max_s(c0, lowBounds);
      c1 = i32x4.max_s(c1, highBounds);
      d0 = i32x4.max_s(d0, lowBounds);
      d1 = i32x4.max_s(d1, highBounds);
    }
    let row = tile;
    let column = queries;
    while (true) {
      const stop = min(tile + step, row + partBytes);
      let low = v128.load(row);
      let high = v128.load(row, 16);
      let query = v128.load32_splat(column);
      a0 = i32x4.sub(a0, i32x4.add(query, low));
      a1 = i32x4.sub(a1, i32x4.add(query, high));
      query = v128.load32_splat(column, 4);
      b0 = i32x4.sub(b0, i32x4.add(query, low));
      b1 = i32x4.sub(b1, i32x4.add(query, high));
      query = v128.load32_splat(column, 8);
      c0 = i32x4.sub(c0, i32x4.add(query, low));
      c1 = i32x4.sub(c1, i32x4.add(query, high));
      query = v128.load32_splat(column, 12);
      d0 = i32x4.sub(d0, i32x4.add(query, low));
      d1 = i32x4.sub(d1, i32x4.add(query, high));
      row += 32;
      column += stride;
      do {
        low = v128.load(row);
        high = v128.load(row, 16);
        query = v128.load32_splat(column);
        a0 = i32x4.add(a0, i32x4.dot_i16x8_s(query, low));
        a1 = i32x4.add(a1, i32x4.dot_i16x8_s(query, high));
        query = v128.load32_splat(column, 4);
        b0 = i32x4.add(b0, i32x4.dot_i16x8_s(query, low));
        b1 = i32x4.add(b1, i32x4.dot_i16x8_s(query, high));
        query = v128.load32_splat(column, 8);
        c0 = i32x4.add(c0, i32x4.dot_i16x8_s(query, low));
        c1 = i32x4.add(c1, i32x4.dot_i16x8_s(query, high));
        query = v128.load32_splat(column, 12);
        d0 = i32x4.add(d0, i32x4.dot_i16x8_s(query, low));
        d1 = i32x4.add(d1, i32x4.dot_i16x8_s(query, high));
        row += 32;
        column += stride;
      } while (row < stop);
      const signs = v128.and(
        v128.and(v128.and(a0, a1), v128.and(b0, b1)),
        v128.and(v128.and(c0, c1), v128.and(d0, d1)),
      );
      if (i32x4.bitmask(signs) === 15) break;
      if (row < tile + step) continue;
      hits = inline.always(
        passedBits(a0, a1) | (passedBits(b0, b1) << 8) | (passedBits(c0, c1) << 16) | (passedBits(d0, d1) << 24),
      );
      return tile;
    }
  }
  return end;
}

/** Runs 4 queries over tiles until one has a pair within reach. Returns that tile's address, or `end`. */
export function sweep(queries: usize, bounds: usize, tile: usize, end: usize): usize {
  return inline.always(sweepTiles(queries, bounds, tile, end, 0, false));
}

/** The same for queries that are half of a tile, where a pair may be within the reach of either end. */
export function sweepBothWays(queries: usize, bounds: usize, tile: usize, end: usize, rowBounds: usize): usize {
  return inline.always(sweepTiles(queries, bounds, tile, end, rowBounds, true));
}
