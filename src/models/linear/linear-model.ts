import { toList } from '../../core/numbers.js';
import type { NumericMatrix } from '../../core/types.js';
import type { Planes } from '../../inference/linear.js';
import { Model, type ModelOptions } from '../model.js';

/** 1 for the rows of a class, and -1 for the rest. */
export function signsFor(codes: Int32Array, code: number): Float64Array {
  const signs = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) signs[row] = codes[row] === code ? 1 : -1;
  return signs;
}

function splitPlanes({ planes, cols }: Planes): Float64Array[] {
  const width = cols + 1;
  return Array.from({ length: planes.length / width }, (_, i) => planes.subarray(i * width, (i + 1) * width));
}

/** A model whose scores are `coef · x + intercept`. */
export abstract class LinearModel<Options extends ModelOptions, Learned extends Planes> extends Model<
  Options,
  Learned
> {
  /** A coefficient for each column: one row for two classes, and else one row for each class. */
  get coef(): number[][] {
    return splitPlanes(this.learned).map((plane) => toList(plane.subarray(0, -1)));
  }

  /** The intercept of each row of `coef`. */
  get intercept(): number[] {
    return splitPlanes(this.learned).map((plane) => plane[plane.length - 1]);
  }

  /** How many iterations the fit took. */
  get nIter(): number {
    return this.learned.nIter;
  }

  /** With two classes one score a row, positive for `classes[1]`; with more, a score for each class. */
  decisionFunction(X: NumericMatrix): number[] | number[][] {
    return this.predictor.decisionFunction!(X);
  }

  protected store(_learned: Learned): object {
    return { coef: this.coef, intercept: this.intercept, nIter: this.nIter };
  }
}
