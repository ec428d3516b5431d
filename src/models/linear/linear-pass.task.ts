// The map step of a linear model's pass over its rows: each block adds up its own rows in its own sums. Rows are dense
// or sparse, and each ends in a constant column for the intercept.
import type { StartTask } from '../../compute/blocks.js';
import { instantiate } from '../../compute/wasm.js';
import type { SortedCsr } from '../../core/features.js';
import { type LinearKernels, plainKernels } from './plain-kernels.js';

type RangeStep = (from: number, rows: number, input: number, output: number) => void;

/** The steps of `LinearKernels` with the same names, by row number. */
interface RowSums {
  project: RangeStep;
  gather: RangeStep;
  gram: RangeStep;
  spread(from: number, rows: number, factors: number, sums: number, means: number): void;
}

/** Over tiles that start at position `tiles`. */
function denseSums(kernels: LinearKernels, tiles: number, width: number): RowSums {
  const byRow =
    (step: LinearKernels['project']): RangeStep =>
    (from, rows, input, output) =>
      step(tiles + from * width, rows, width, input, output);
  return {
    project: byRow(kernels.project),
    gather: byRow(kernels.gather),
    gram: byRow(kernels.gram),
    spread: (from, rows, factors, sums, means) =>
      kernels.spread(tiles + from * width, rows, width, factors, sums, means),
  };
}

/** Over compressed rows. Sums have one lane, and `spread` leaves out what a column of zeros would give. */
function sparseSums(heap: Float64Array, matrix: SortedCsr, constant: number): RowSums {
  const { data, indices, indptr, cols } = matrix;
  const real = (from: number, rows: number): number => Math.min(rows, matrix.rows - from);
  return {
    project(from, rows, plane, scores) {
      const count = real(from, rows);
      for (let i = 0, p = indptr[from]; i < count; i++) {
        let score = constant * heap[plane + cols];
        for (const end = indptr[from + i + 1]; p < end; p++) score += data[p] * heap[plane + indices[p]];
        heap[scores + i] = score;
      }
      heap.fill(0, scores + count, scores + rows);
    },
    gather(from, rows, factors, sums) {
      for (let i = 0, count = real(from, rows); i < count; i++) {
        const factor = heap[factors + i];
        if (factor === 0) continue;
        for (let p = indptr[from + i], end = indptr[from + i + 1]; p < end; p++)
          heap[sums + indices[p]] += factor * data[p];
        heap[sums + cols] += factor * constant;
      }
    },
    gram(from, rows, factors, sums) {
      const lineOf = (col: number): number => sums + col * cols - (col * (col - 1)) / 2;
      for (let i = 0, count = real(from, rows); i < count; i++) {
        const factor = heap[factors + i];
        if (factor === 0) continue;
        for (let p = indptr[from + i], end = indptr[from + i + 1]; p < end; p++) {
          const [line, left] = [lineOf(indices[p]), factor * data[p]];
          for (let q = p; q < end; q++) heap[line + indices[q]] += left * data[q];
          heap[line + cols] += left * constant;
        }
        heap[lineOf(cols) + cols] += factor * constant;
      }
    },
    spread(from, rows, factors, sums, means) {
      for (let i = 0, count = real(from, rows); i < count; i++) {
        for (let p = indptr[from + i]; p < indptr[from + i + 1]; p++) {
          heap[sums + indices[p]] += heap[factors + i] * data[p] * (data[p] - 2 * heap[means + indices[p]]);
        }
      }
    },
  };
}

/** The loss of one row. All but softmax have one plane, and targets of 1 or -1. */
export type Loss = 'logistic' | 'softmax' | 'squaredHinge' | 'hinge';

/** Where the rows and the working arrays are, as positions in an array of f64. */
export interface DesignLayout {
  wasm?: { module: WebAssembly.Module; memory: WebAssembly.Memory };
  /** The array, where there is no WebAssembly. */
  plain?: Float64Array;
  sparse?: SortedCsr;
  /** The value of the column that stands for the intercept. */
  constant: number;
  loss: Loss;
  /** Rounded up to whole tiles, with rows of no weight. */
  rows: number;
  width: number;
  planes: number;
  blockRows: number;
  /** Rows handled at a time, so that they are still in the cache when their slopes are known. */
  chunkRows: number;
  series: number;
  tiles: number;
  targets: number;
  weights: number;
  /** From the last gradient: each row's weighted curvature, or for softmax its probability of each class. */
  curvatures: number;
  /** For the squared hinge: the curvatures at the last `gram`, which then adds up only what has changed. */
  oldCurvatures: number;
  input: number;
  /** Each block has `blockSize` values from here on: its loss, its scratch space and, from `sumsAt`, its sums. */
  blocks: number;
  blockSize: number;
  sumsAt: number;
}

/** `hessianProduct` multiplies the input by the Hessian; `gram` is the Hessian's part for a pair of planes. */
export type PassKind = 'gradient' | 'hessianProduct' | 'gram' | 'mean' | 'spread';

export interface Pass {
  layout: DesignLayout;
  step: PassKind;
  pair: [number, number];
  /** How many sums each block starts from 0, all lanes counted. */
  sumCount: number;
}

const instances = new WeakMap<object, LinearKernels>();

function kernelsFor({ wasm, plain }: DesignLayout): LinearKernels {
  const key = wasm?.memory ?? plain!;
  if (!instances.has(key)) instances.set(key, wasm ? instantiate(wasm.module, wasm.memory) : plainKernels(plain!));
  return instances.get(key)!;
}

function hinge(
  heap: Float64Array,
  { targets, weights }: DesignLayout,
  from: number,
  count: number,
  scores: number,
): number {
  let loss = 0;
  for (let i = 0; i < count; i++) {
    const shortfall = Math.max(0, 1 - heap[targets + from + i] * heap[scores + i]);
    heap[scores + i] = shortfall > 0 ? -heap[weights + from + i] * heap[targets + from + i] : 0;
    loss += heap[weights + from + i] * shortfall;
  }
  return loss;
}

function softmax(heap: Float64Array, layout: DesignLayout, from: number, count: number, scores: number): number {
  const { targets, weights, curvatures, planes, chunkRows } = layout;
  let loss = 0;
  for (let row = from, at = scores; row < from + count; row++, at++) {
    const [target, weight, probabilities] = [heap[targets + row], heap[weights + row], curvatures + row * planes];
    let top = -Infinity;
    let total = 0;
    for (let k = 0; k < planes; k++) top = Math.max(top, heap[at + k * chunkRows]);
    for (let k = 0; k < planes; k++) total += heap[probabilities + k] = Math.exp(heap[at + k * chunkRows] - top);
    loss += weight * (top - heap[at + target * chunkRows] + Math.log(total));
    for (let k = 0; k < planes; k++) {
      heap[at + k * chunkRows] = weight * ((heap[probabilities + k] /= total) - (k === target ? 1 : 0));
    }
  }
  return loss;
}

/** Multiplies each row's scores by the Hessian of its loss. */
function multiplyByHessian(
  heap: Float64Array,
  layout: DesignLayout,
  from: number,
  count: number,
  scores: number,
): void {
  const { weights, curvatures, planes, chunkRows } = layout;
  if (planes === 1) {
    for (let i = 0; i < count; i++) heap[scores + i] *= heap[curvatures + from + i];
    return;
  }
  for (let row = from, at = scores; row < from + count; row++, at++) {
    const probabilities = curvatures + row * planes;
    let mean = 0;
    for (let k = 0; k < planes; k++) mean += heap[probabilities + k] * heap[at + k * chunkRows];
    for (let k = 0; k < planes; k++) {
      heap[at + k * chunkRows] = heap[weights + row] * heap[probabilities + k] * (heap[at + k * chunkRows] - mean);
    }
  }
}

export const start: StartTask<Pass> = ({ layout, step, pair: [first, second], sumCount }) => {
  const { loss, width, planes, chunkRows, targets, weights, curvatures, input } = layout;
  const heap = layout.plain ?? new Float64Array(layout.wasm!.memory.buffer);
  const kernels = kernelsFor(layout);
  const rows = layout.sparse
    ? sparseSums(heap, layout.sparse, layout.constant)
    : denseSums(kernels, layout.tiles, width);

  function gramFactors(from: number, count: number, scratch: number): number {
    if (loss === 'logistic') return curvatures + from;
    if (loss === 'squaredHinge') {
      const { oldCurvatures } = layout;
      for (let i = 0; i < count; i++) heap[scratch + i] = heap[curvatures + from + i] - heap[oldCurvatures + from + i];
      heap.copyWithin(oldCurvatures + from, curvatures + from, curvatures + from + count);
      return scratch;
    }
    for (let i = 0, probabilities = curvatures + from * planes; i < count; i++, probabilities += planes) {
      heap[scratch + i] =
        heap[weights + from + i] *
        heap[probabilities + first] *
        (Number(first === second) - heap[probabilities + second]);
    }
    return scratch;
  }

  function lossAndSlopes(from: number, count: number, scores: number): number {
    if (loss === 'softmax') return softmax(heap, layout, from, count, scores);
    if (loss === 'hinge') return hinge(heap, layout, from, count, scores);
    return kernels[loss](count, scores, targets + from, weights + from, curvatures + from, layout.series);
  }

  return (block) => {
    const own = layout.blocks + block * layout.blockSize;
    const [scratch, sums] = [own + 8, own + layout.sumsAt];
    const end = Math.min(layout.rows, (block + 1) * layout.blockRows);
    heap[own] = 0;
    heap.fill(0, sums, sums + sumCount);
    for (let from = block * layout.blockRows; from < end; from += chunkRows) {
      const count = Math.min(chunkRows, end - from);
      if (step === 'mean') rows.gather(from, count, weights + from, sums);
      else if (step === 'spread') rows.spread(from, count, weights + from, sums, input);
      else if (step === 'gram') rows.gram(from, count, gramFactors(from, count, scratch), sums);
      else {
        for (let k = 0; k < planes; k++) rows.project(from, count, input + k * width, scratch + k * chunkRows);
        if (step === 'gradient') heap[own] += lossAndSlopes(from, count, scratch);
        else multiplyByHessian(heap, layout, from, count, scratch);
        for (let k = 0; k < planes; k++)
          rows.gather(from, count, scratch + k * chunkRows, sums + (k * sumCount) / planes);
      }
    }
  };
};
