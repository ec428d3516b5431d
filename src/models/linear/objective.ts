import { SmotekitError } from '../../core/errors.js';
import type { Design } from './design.js';
import { addScaled, dot, softThreshold } from './vectors.js';

/** What is added to the mean loss: `l1 * |w| + l2 * w² / 2` for each coefficient. */
export interface Penalty {
  l1: number;
  l2: number;
  /** The intercept is penalized as a coefficient of this many times its size. */
  interceptFactor: number;
  /** Its dot product with the planes is added too. */
  linearTerm?: Float64Array;
}

/** A point that has been evaluated. */
export interface Evaluation {
  point: Float64Array;
  /** With the whole penalty. */
  loss: number;
  /** Of the smooth part: the loss and the L2 penalty. */
  gradient: Float64Array;
  /** The smallest subgradient of the whole objective. */
  slopes: Float64Array;
  /** The largest of `slopes` in size; 0 at the optimum. */
  violation: number;
}

/** When to stop. */
export interface StoppingRule {
  maxIter: number;
  /** The largest slope that counts as converged. */
  tol: number;
  /** A line search goes on while a step gains more than this share of the loss: slopes are small in a long valley. */
  gainTol?: number;
}

/** Where a solver ended. */
export interface Solution {
  point: Float64Array;
  /** The objective after each iteration. */
  history: number[];
  converged: boolean;
}

/** A column whose variance is below this share of its squared mean holds one value and rounding noise. */
const NOISE = { dense: 1e-24, sparse: 1e-13 };

/**
 * The penalized mean loss of a linear model, in coordinates where the columns look centered and scaled. The optimum is
 * the same, but solvers reach it in far fewer steps, and a tolerance means the same on any data.
 */
export class Objective {
  readonly design: Design;
  readonly size: number;
  /** The typical second derivative of a row's loss. */
  readonly typicalCurvature: number;
  /** Each coordinate's L1 strength; null without that penalty. */
  readonly l1: Float64Array | null;
  private readonly width: number;
  private readonly l2: Float64Array;
  private readonly linearTerm: Float64Array | undefined;
  private readonly centers: Float64Array;
  private readonly inverseScales: Float64Array;
  private readonly planes: Float64Array;

  constructor(
    design: Design,
    { l1, l2, interceptFactor, linearTerm }: Penalty,
    typicalCurvature: number,
    standardize = true,
  ) {
    const { width, planes } = design.layout;
    this.design = design;
    this.size = planes * width;
    this.typicalCurvature = typicalCurvature;
    this.width = width;
    this.linearTerm = linearTerm;
    this.planes = new Float64Array(this.size);
    this.l2 = new Float64Array(width).fill(l2).fill(l2 * interceptFactor ** 2, -1);
    this.centers = new Float64Array(width);
    this.inverseScales = new Float64Array(width).fill(1);
    // Centering mixes the intercept with the coefficients, which an L1 penalty on it does not allow.
    if (standardize) this.standardize(design.layout.constant !== 0 && l1 * interceptFactor === 0);
    const strengthAt = (col: number): number =>
      l1 * this.inverseScales[col] * (col === width - 1 ? interceptFactor : 1);
    this.l1 = l1 > 0 ? this.planes.map((_, i) => strengthAt(i % width)) : null;
  }

  /** The point that stands for these planes; without any, the origin. */
  pointAt(planes: ArrayLike<number> = []): Float64Array {
    const { width, centers, inverseScales } = this;
    const point = new Float64Array(this.size);
    for (let at = 0; at < planes.length; at += width) {
      let shift = 0;
      for (let col = 0; col < width; col++) {
        shift += centers[col] * planes[at + col];
        point[at + col] = planes[at + col] / inverseScales[col];
      }
      point[at + width - 1] += shift / inverseScales[width - 1];
    }
    return point;
  }

  /** The planes that a point stands for. */
  toPlanes(point: Float64Array, planes: Float64Array = new Float64Array(this.size)): Float64Array {
    const { width, centers, inverseScales } = this;
    for (let at = 0; at < point.length; at += width) {
      let shift = 0;
      for (let col = 0; col < width; col++)
        shift += centers[col] * (planes[at + col] = point[at + col] * inverseScales[col]);
      planes[at + width - 1] -= shift;
    }
    return planes;
  }

  /** Turns the loss's gradient at `planes` into the smooth part's, in scaled coordinates. Returns the L2 penalty. */
  finishGradient(planes: Float64Array, gradient: Float64Array): number {
    const { width, l2 } = this;
    let penalty = 0;
    for (let at = 0; at < planes.length; at += width) {
      for (let col = 0; col < width; col++) {
        gradient[at + col] += l2[col] * planes[at + col];
        penalty += l2[col] * planes[at + col] * planes[at + col];
      }
    }
    this.pullBack(gradient);
    return penalty / 2;
  }

  private l1Penalty(point: Float64Array): number {
    const { l1 } = this;
    let penalty = 0;
    if (l1) for (let i = 0; i < point.length; i++) penalty += l1[i] * Math.abs(point[i]);
    return penalty;
  }

  evaluate(point: Float64Array): Evaluation {
    const { l1, size, linearTerm } = this;
    const planes = this.toPlanes(point, this.planes);
    const gradient = new Float64Array(size);
    let loss = this.design.gradient(planes, gradient);
    if (linearTerm) {
      loss += dot(linearTerm, planes);
      addScaled(gradient, 1, linearTerm);
    }
    loss += this.finishGradient(planes, gradient) + this.l1Penalty(point);
    const slopes = l1 ? new Float64Array(size) : gradient;
    let violation = 0;
    for (let i = 0; i < size; i++) {
      if (l1)
        slopes[i] = point[i] === 0 ? softThreshold(gradient[i], l1[i]) : gradient[i] + Math.sign(point[i]) * l1[i];
      violation = Math.max(violation, Math.abs(slopes[i]));
    }
    return { point, loss, gradient, slopes, violation };
  }

  /** Writes the Hessian at the last point evaluated, times `direction`. */
  hessianProduct(direction: Float64Array, out: Float64Array): void {
    const planes = this.toPlanes(direction, this.planes);
    this.design.hessianProduct(planes, out);
    this.finishGradient(planes, out);
  }

  /** The Hessian at the last point evaluated. */
  hessian(): Float64Array[] {
    const { size, width } = this;
    const lines = Array.from({ length: size }, () => new Float64Array(size));
    for (let a = 0; a < size; a += width) {
      for (let b = a; b < size; b += width) {
        const triangle = this.design.gram([a / width, b / width]);
        for (let i = 0, at = 0; i < width; i++) {
          for (let j = i; j < width; j++, at++) {
            lines[a + i][b + j] = lines[a + j][b + i] = lines[b + j][a + i] = lines[b + i][a + j] = triangle[at];
          }
        }
      }
    }
    lines.forEach((line, i) => {
      line[i] += this.l2[i % width];
      this.pullBack(line);
    });
    const transposed = lines.map((_, i) => this.planes.map((_value, j) => lines[j][i]));
    for (const line of transposed) this.pullBack(line);
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) transposed[i][j] = transposed[j][i];
    return transposed;
  }

  /** The transpose of `toPlanes`, in place. */
  private pullBack(gradient: Float64Array): void {
    const { width, centers, inverseScales } = this;
    for (let at = 0; at < gradient.length; at += width) {
      const byIntercept = gradient[at + width - 1];
      for (let col = 0; col < width; col++) {
        gradient[at + col] = (gradient[at + col] - centers[col] * byIntercept) * inverseScales[col];
      }
    }
  }

  /** Picks centers and scales that give the Hessian at the start an even diagonal, and decouple the intercept. */
  private standardize(mayCenter: boolean): void {
    const { width, typicalCurvature, l2, design } = this;
    const { means, variances } = design.moments();
    const noise = design.layout.sparse ? NOISE.sparse : NOISE.dense;
    const interceptSquare = 1 + l2[width - 1] / typicalCurvature;
    const centered = mayCenter ? 1 / interceptSquare : 0;
    for (let col = 0; col < width - 1; col++) {
      const meanSquare = means[col] * means[col];
      const spread = variances[col] > noise * meanSquare ? variances[col] + (1 - centered) * meanSquare : meanSquare;
      if (!Number.isFinite(variances[col] + meanSquare)) {
        const message = `Column ${col} of X, or a weight, has values too large to square. Scale them down first.`;
        throw new SmotekitError('NUMERIC_OVERFLOW', message);
      }
      this.centers[col] = centered * means[col];
      this.inverseScales[col] = 1 / Math.sqrt(spread + l2[col] / typicalCurvature || 1);
    }
    this.inverseScales[width - 1] = 1 / Math.sqrt(interceptSquare);
  }
}
