// A row's image is its low-precision copy: centered, scaled, clamped and rounded to f32.
//
// Clamping never increases a distance, and rounding moves each coordinate by at most 2^-23 of its size. So two rows at
// most r apart have images at most r * scale + 2^-23 * (|q| + |x|) apart, where |x| <= |q| + that distance. `outerRadius`
// adds the rounding of an f32 sum to this, and so no row that could matter is ever filtered out.
import { dims, filterAt, reachOf } from './space';

/** Small enough that no sum of squares overflows. */
export const CLAMP: f32 = 1e15;

let center: usize = 0;
let scale: f64 = 1;
/** Bytes in an image, which is padded with zeros to whole vectors. */
export let imageBytes: usize = 0;
let relativeSlack: f64 = 0;

export function useFrame(centerAddress: usize, factor: f64): void {
  center = centerAddress;
  scale = factor;
  imageBytes = (<usize>((dims + 3) >> 2)) << 4;
  relativeSlack = <f64>(dims + 16) * 2.4e-7;
}

export function sumLanes(v: v128): f32 {
  const halves = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

export function writeImage(values: usize, out: usize): void {
  const from = values + ((<usize>filterAt) << 3);
  const factor = f64x2.splat(scale);
  const top = f32x4.splat(CLAMP);
  const bottom = f32x4.splat(-CLAMP);
  for (let at: usize = 0; at < imageBytes; at += 16) {
    const wide = at << 1;
    const low = f64x2.mul(f64x2.sub(v128.load(from + wide), v128.load(center + wide)), factor);
    const high = f64x2.mul(f64x2.sub(v128.load(from + wide, 16), v128.load(center + wide, 16)), factor);
    const four = v128.shuffle<f32>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 1, 4, 5);
    v128.store(out + at, f32x4.pmin(f32x4.pmax(four, bottom), top));
  }
  for (let at = (<usize>dims) << 2; at < imageBytes; at += 4) store<f32>(out + at, 0);
}

/** The part of the rounding error that grows with a query's distance from the center. */
export function slackOf(image: usize): f64 {
  let sum = f32x4.splat(0);
  for (let at: usize = 0; at < imageBytes; at += 16) sum = f32x4.add(sum, f32x4.abs(v128.load(image + at)));
  return <f64>sumLanes(sum) * 4.8e-7 + 1e-17;
}

/** A row whose image is farther than this has a key above `key`. */
export function outerRadius(key: f64, slack: f64): f64 {
  return (reachOf(key) * scale + slack) * (1 + relativeSlack);
}

/** A row whose image is nearer than this has a key below `key`, if neither image was clamped. */
export function innerRadius(key: f64, slack: f64): f64 {
  return (reachOf(key) - 1e-149) * scale * (1 - relativeSlack) - slack;
}
