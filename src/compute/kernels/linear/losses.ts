// Each loss replaces the scores with the weighted slopes, writes the weighted curvatures and returns the weighted sum.
// `series` is the table of src/models/linear/plain-kernels.ts, in which every constant stands twice.

const LOWEST = 0;
const LOG2_E = 16;
const ROUNDER = 32;
const LN2_HIGH = 48;
const LN2_LOW = 64;
const ONE = 80;
const HALF = 96;
const EXP_SERIES = 112;
const LOG_SERIES = EXP_SERIES + 13 * 16;
const SERIES_END = LOG_SERIES + 16 * 16;

/** Writes a polynomial of each of 8 values. Four chains at a time hide the latency of each step. */
function polynomial(out: usize, from: usize, to: usize, p: v128, q: v128, r: v128, s: v128): void {
  let a = v128.load(from);
  let b = a;
  let c = a;
  let d = a;
  for (let at = from + 16; at < to; at += 16) {
    const term = v128.load(at);
    a = f64x2.add(f64x2.mul(a, p), term);
    b = f64x2.add(f64x2.mul(b, q), term);
    c = f64x2.add(f64x2.mul(c, r), term);
    d = f64x2.add(f64x2.mul(d, s), term);
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

function mapPolynomial(values: usize, bytes: usize, from: usize, to: usize): void {
  for (let at = values; at < values + bytes; at += 64) {
    inline.always(polynomial(at, from, to, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48)));
  }
}

function addLanes(sum: v128): f64 {
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** The log loss. It needs room for `2 * rows` more values after the scores. */
export function logistic(
  rows: usize,
  scores: usize,
  signs: usize,
  weights: usize,
  curvatures: usize,
  series: usize,
): f64 {
  const bytes = rows << 3;
  const table = series << 3;
  scores <<= 3;
  signs <<= 3;
  weights <<= 3;
  curvatures <<= 3;
  const work = scores + bytes;
  const saved = work + bytes;
  const one = v128.load(table, ONE);

  // exp(-|score|) is 2^k times the exponential of a small remainder.
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = f64x2.pmax(v128.load(table, LOWEST), f64x2.neg(f64x2.abs(v128.load(scores + i))));
    const rounded = f64x2.add(f64x2.mul(x, v128.load(table, LOG2_E)), v128.load(table, ROUNDER));
    const k = f64x2.sub(rounded, v128.load(table, ROUNDER));
    const high = f64x2.sub(x, f64x2.mul(k, v128.load(table, LN2_HIGH)));
    v128.store(work + i, f64x2.sub(high, f64x2.mul(k, v128.load(table, LN2_LOW))));
    v128.store(saved + i, i64x2.add(i64x2.shl(rounded, 52), one));
  }
  inline.always(mapPolynomial(work, bytes, table + EXP_SERIES, table + LOG_SERIES));

  let linear = f64x2.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const small = f64x2.mul(v128.load(work + i), v128.load(saved + i));
    const sign = v128.load(signs + i);
    const weight = v128.load(weights + i);
    const margin = f64x2.mul(sign, v128.load(scores + i));
    const first = f64x2.add(one, small);
    const second = f64x2.add(one, first);
    const inverse = f64x2.div(one, f64x2.mul(first, second));
    const high = f64x2.mul(inverse, second);
    const low = f64x2.mul(small, high);
    const miss = v128.bitselect(high, low, f64x2.lt(margin, f64x2.splat(0)));
    v128.store(scores + i, f64x2.neg(f64x2.mul(f64x2.mul(weight, sign), miss)));
    v128.store(curvatures + i, f64x2.mul(weight, f64x2.mul(high, low)));
    linear = f64x2.add(linear, f64x2.mul(weight, f64x2.sub(f64x2.abs(margin), margin)));
    // log(1 + small) is 2 atanh(ratio).
    const ratio = f64x2.mul(small, f64x2.mul(inverse, first));
    v128.store(saved + i, f64x2.mul(weight, ratio));
    v128.store(work + i, f64x2.mul(ratio, ratio));
  }
  inline.always(mapPolynomial(work, bytes, table + LOG_SERIES, table + SERIES_END));

  let curved = f64x2.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    curved = f64x2.add(curved, f64x2.mul(v128.load(work + i), v128.load(saved + i)));
  }
  return addLanes(curved) + addLanes(linear) / 2;
}

/** The squared hinge loss. */
export function squaredHinge(
  rows: usize,
  scores: usize,
  signs: usize,
  weights: usize,
  curvatures: usize,
  series: usize,
): f64 {
  const one = v128.load(series << 3, ONE);
  const half = v128.load(series << 3, HALF);
  const zero = f64x2.splat(0);
  let loss = zero;
  for (let i: usize = 0; i < rows; i += 2) {
    const sign = v128.load((signs + i) << 3);
    const weight = v128.load((weights + i) << 3);
    const shortfall = f64x2.sub(one, f64x2.mul(sign, v128.load((scores + i) << 3)));
    const twice = f64x2.add(f64x2.abs(shortfall), shortfall);
    const slope = f64x2.mul(weight, twice);
    v128.store((scores + i) << 3, f64x2.neg(f64x2.mul(sign, slope)));
    v128.store((curvatures + i) << 3, v128.and(f64x2.add(weight, weight), f64x2.gt(shortfall, zero)));
    loss = f64x2.add(loss, f64x2.mul(slope, f64x2.mul(twice, half)));
  }
  return addLanes(loss) / 2;
}
