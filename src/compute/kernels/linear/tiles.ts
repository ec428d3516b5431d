// A tile is 8 rows, column after column. Each sum has two lanes: one for the even rows and one for the odd.

function addProducts(sum: usize, column: usize, a: v128, b: v128, c: v128, d: v128): void {
  const front = f64x2.add(f64x2.mul(a, v128.load(column)), f64x2.mul(b, v128.load(column, 16)));
  const back = f64x2.add(f64x2.mul(c, v128.load(column, 32)), f64x2.mul(d, v128.load(column, 48)));
  v128.store(sum, f64x2.add(v128.load(sum), f64x2.add(front, back)));
}

/** Writes each row's dot product with a plane. */
export function project(first: usize, rows: usize, width: usize, plane: usize, scores: usize): void {
  let column = first << 3;
  for (let out = scores << 3, last = (scores + rows) << 3; out < last; out += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = plane << 3, end = (plane + width) << 3; at < end; at += 8, column += 64) {
      const factor = v128.load64_splat(at);
      a = f64x2.add(a, f64x2.mul(factor, v128.load(column)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(column, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(column, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(column, 48)));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
}

/** Adds each row, times its factor, to the sums. */
export function gather(first: usize, rows: usize, width: usize, factors: usize, sums: usize): void {
  let column = first << 3;
  for (let at = factors << 3, last = (factors + rows) << 3; at < last; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    if (!v128.any_true(f64x2.abs(v128.or(v128.or(a, b), v128.or(c, d))))) {
      column += width << 6;
      continue;
    }
    for (let sum = sums << 3, end = sum + (width << 4); sum < end; sum += 16, column += 64) {
      inline.always(addProducts(sum, column, a, b, c, d));
    }
  }
}

/** Adds the upper triangle of each row's outer product, times its factor, to the sums. */
export function gram(first: usize, rows: usize, width: usize, factors: usize, sums: usize): void {
  let tile = first << 3;
  for (let at = factors << 3, last = (factors + rows) << 3; at < last; at += 64, tile += width << 6) {
    const front = v128.or(v128.load(at), v128.load(at, 16));
    if (!v128.any_true(v128.or(front, v128.or(v128.load(at, 32), v128.load(at, 48))))) continue;
    let sum = sums << 3;
    for (let left = tile, end = tile + (width << 6); left < end; left += 64) {
      const a = f64x2.mul(v128.load(at), v128.load(left));
      const b = f64x2.mul(v128.load(at, 16), v128.load(left, 16));
      const c = f64x2.mul(v128.load(at, 32), v128.load(left, 32));
      const d = f64x2.mul(v128.load(at, 48), v128.load(left, 48));
      for (let right = left; right < end; right += 64, sum += 16) inline.always(addProducts(sum, right, a, b, c, d));
    }
  }
}

function weightedSquare(factor: usize, value: usize, mean: v128): v128 {
  const difference = f64x2.sub(v128.load(value), mean);
  return f64x2.mul(f64x2.mul(v128.load(factor), difference), difference);
}

/** Adds each value's squared distance from its column's mean, times its row's factor, to the sums. */
export function spread(first: usize, rows: usize, width: usize, factors: usize, sums: usize, means: usize): void {
  let column = first << 3;
  for (let at = factors << 3, last = (factors + rows) << 3; at < last; at += 64) {
    for (let col: usize = 0; col < width; col++, column += 64) {
      const mean = v128.load64_splat((means + col) << 3);
      const front = f64x2.add(
        inline.always(weightedSquare(at, column, mean)),
        inline.always(weightedSquare(at + 16, column + 16, mean)),
      );
      const back = f64x2.add(
        inline.always(weightedSquare(at + 32, column + 32, mean)),
        inline.always(weightedSquare(at + 48, column + 48, mean)),
      );
      const sum = (sums << 3) + (col << 4);
      v128.store(sum, f64x2.add(v128.load(sum), f64x2.add(front, back)));
    }
  }
}
