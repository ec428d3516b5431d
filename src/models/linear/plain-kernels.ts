// src/compute/kernels/linear without WebAssembly: the same arithmetic in the same order, so the same bits. Both work
// out exp and log from the series here, so that they round alike.

/** Lower exponents are raised to this one. They add nothing to a sum, and would give slow subnormal products. */
const MIN_EXPONENT = -150;
/** Adding and subtracting this rounds to a whole number, which is left in the low bits in between. */
const ROUNDER = 6755399441055744;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));

/** The Taylor series of exp, highest term first: full precision up to ln(2) / 2. */
const expSeries = (): number[] => Array.from({ length: 13 }, (_, i) => 1 / factorial(12 - i));

/** The series of 2 atanh(x) / x in x², highest term first: full precision up to x = 1/3. */
const logSeries = (): number[] => Array.from({ length: 16 }, (_, i) => 2 / (31 - 2 * i));

let table: number[] | undefined;

/** The constants as the WebAssembly kernels read them: each twice, to fill a vector. */
export function seriesTable(): number[] {
  if (table) return table;
  const constants = [MIN_EXPONENT, Math.LOG2E, ROUNDER, LN2_HIGH, LN2_LOW, 1, 0.5, ...expSeries(), ...logSeries()];
  return (table = constants.flatMap((value) => [value, value]));
}

/** Dense rows are stored in tiles of this many, column by column within a tile. */
export const TILE = 8;

type TileKernel = (first: number, rows: number, width: number, input: number, output: number) => void;
type LossKernel = (
  rows: number,
  scores: number,
  signs: number,
  weights: number,
  curvatures: number,
  series: number,
) => number;

/** The kernels of linear models. Their arguments are counts, and positions in one array of f64. */
export interface LinearKernels {
  /** Each row's dot product with a plane. */
  project: TileKernel;
  /** Adds up the rows, each times its factor. */
  gather: TileKernel;
  /** Adds up the upper triangles of the rows' outer products, each times its factor. */
  gram: TileKernel;
  /** Adds up the squared differences from the columns' means, each times its row's factor. */
  spread(first: number, rows: number, width: number, factors: number, sums: number, means: number): void;
  /** The losses return their weighted sum, replace each score with its slope, and write the curvatures. */
  logistic: LossKernel;
  squaredHinge: LossKernel;
}

function polynomial(terms: number[], x: number): number {
  let value = terms[0];
  for (let i = 1; i < terms.length; i++) value = value * x + terms[i];
  return value;
}

function tileKernels(heap: Float64Array): Omit<LinearKernels, 'logistic' | 'squaredHinge'> {
  const held = new Float64Array(TILE);
  const addProducts = (sum: number, column: number): void => {
    for (let lane = 0, at = column; lane < 2; lane++, at++) {
      const front = held[lane] * heap[at] + held[lane + 2] * heap[at + 2];
      heap[sum + lane] += front + (held[lane + 4] * heap[at + 4] + held[lane + 6] * heap[at + 6]);
    }
  };
  return {
    project(first, rows, width, plane, scores) {
      for (let row = 0; row < rows; row++) {
        const start = first + (row - (row % TILE)) * width + (row % TILE);
        let score = 0;
        for (let col = 0; col < width; col++) score += heap[plane + col] * heap[start + col * TILE];
        heap[scores + row] = score;
      }
    },
    gather(first, rows, width, factors, sums) {
      for (let row = 0; row < rows; row += TILE) {
        for (let i = 0; i < TILE; i++) held[i] = heap[factors + row + i];
        for (let col = 0; col < width; col++) addProducts(sums + 2 * col, first + row * width + col * TILE);
      }
    },
    gram(first, rows, width, factors, sums) {
      for (let row = 0, tile = first; row < rows; row += TILE, tile += TILE * width) {
        for (let left = 0, sum = sums; left < width; left++) {
          for (let i = 0; i < TILE; i++) held[i] = heap[factors + row + i] * heap[tile + left * TILE + i];
          for (let right = left; right < width; right++, sum += 2) addProducts(sum, tile + right * TILE);
        }
      }
    },
    spread(first, rows, width, factors, sums, means) {
      for (let row = 0, column = first; row < rows; row += TILE) {
        for (let col = 0; col < width; col++, column += TILE) {
          for (let i = 0; i < TILE; i++) {
            const difference = heap[column + i] - heap[means + col];
            held[i] = heap[factors + row + i] * difference * difference;
          }
          for (let lane = 0; lane < 2; lane++) {
            heap[sums + 2 * col + lane] += held[lane] + held[lane + 2] + (held[lane + 4] + held[lane + 6]);
          }
        }
      }
    },
  };
}

/** The kernels, working in `heap`. */
export function plainKernels(heap: Float64Array): LinearKernels {
  const [expTerms, logTerms] = [expSeries(), logSeries()];
  const halvings = [1];
  while (halvings.length < -2 * MIN_EXPONENT) halvings.push(halvings[halvings.length - 1] / 2);
  return {
    ...tileKernels(heap),
    logistic(rows, scores, signs, weights, curvatures) {
      const sums = new Float64Array(4);
      for (let row = 0; row < rows; row++) {
        const [sign, weight] = [heap[signs + row], heap[weights + row]];
        const margin = sign * heap[scores + row];
        const x = -Math.abs(margin) > MIN_EXPONENT ? -Math.abs(margin) : MIN_EXPONENT;
        const k = x * Math.LOG2E + ROUNDER - ROUNDER;
        const small = polynomial(expTerms, x - k * LN2_HIGH - k * LN2_LOW) * halvings[-k | 0];
        const first = 1 + small;
        const second = 1 + first;
        const inverse = 1 / (first * second);
        const high = inverse * second;
        const low = small * high;
        const ratio = small * (inverse * first);
        heap[scores + row] = -(weight * sign * (margin < 0 ? high : low));
        heap[curvatures + row] = weight * (high * low);
        sums[row & 1] += polynomial(logTerms, ratio * ratio) * (weight * ratio);
        sums[2 + (row & 1)] += weight * (Math.abs(margin) - margin);
      }
      return sums[0] + sums[1] + (sums[2] + sums[3]) / 2;
    },
    squaredHinge(rows, scores, signs, weights, curvatures) {
      const sums = new Float64Array(2);
      for (let row = 0; row < rows; row++) {
        const [sign, weight] = [heap[signs + row], heap[weights + row]];
        const shortfall = 1 - sign * heap[scores + row];
        const twice = Math.abs(shortfall) + shortfall;
        heap[scores + row] = -(sign * (weight * twice));
        heap[curvatures + row] = shortfall > 0 ? weight + weight : 0;
        sums[row & 1] += weight * twice * (twice * 0.5);
      }
      return (sums[0] + sums[1]) / 2;
    },
  };
}
