import { columnStats } from '../core/column-stats.js';
import { booleanOption, choiceOption, numberOption, type OptionSpecs, without } from '../core/options.js';
import type { Random } from '../core/random.js';
import { dot } from '../models/linear/vectors.js';
import { voteCategories } from '../sampling/centroid.js';
import { Distances } from '../sampling/distances.js';
import { classNeighbors, kNeighborsOption } from './interpolate.js';
import { type GrowContext, OverSampler } from './over-sampler.js';
import type { SMOTEOptions } from './smote.js';
import { otherClassRows, requireRoomForValues } from './weighted-growth.js';

/** The options of `GeometricSMOTE`. */
export interface GeometricSMOTEOptions extends Omit<SMOTEOptions, 'metric'> {
  /** From -1 to 1. At 1 (the default) only the half of the ball that faces the surface row is used, at 0 all of it, at -1 the far half. */
  truncationFactor?: number;
  /** From 0 to 1. At 0 (the default) the ball is round; at 1 it is flattened to a line. */
  deformationFactor?: number;
  /** The surface row: a neighbor of the class (`'minority'`), the nearest row of another (`'majority'`), or the nearer of the two (`'combined'`, the default). */
  selectionStrategy?: 'combined' | 'majority' | 'minority';
  /** Whether to hold each new value within the range of its column. Default false, as in the paper. */
  clip?: boolean;
}

/**
 * Geometric SMOTE (Douzas and Bação, 2019): a new row lies anywhere in a ball around a row, which by default reaches no
 * row of another class. Its values may lie outside the range of their column, unless `clip` is set.
 *
 * @example
 * new GeometricSMOTE({ truncationFactor: 0.5, scale: 'standard', randomState: 42 }).fitResample(X, y);
 */
export class GeometricSMOTE extends OverSampler<GeometricSMOTEOptions> {
  static override readonly className: string = 'GeometricSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...without(OverSampler.optionSpecs, 'metric'),
    kNeighbors: kNeighborsOption,
    truncationFactor: numberOption(1, 'How much of the far side of the ball is cut off', { min: -1, max: 1 }),
    deformationFactor: numberOption(0, 'How far the ball is flattened toward a line', { min: 0, max: 1 }),
    selectionStrategy: choiceOption('combined', 'Which row sets the radius', ['combined', 'majority', 'minority']),
    clip: booleanOption(false, 'Whether to hold each new value within the range of its column'),
  };

  protected grow(context: GrowContext): void {
    const { index, members, features, categorical, count, random, plan } = context;
    const { kNeighbors, selectionStrategy } = this.options;
    requireRoomForValues(context);
    const others = otherClassRows(context);
    const otherClass =
      selectionStrategy !== 'minority' && others.length > 0 ? index.nearest(members, 1, { among: others }) : undefined;
    const sameClass =
      selectionStrategy !== 'majority' || !otherClass ? classNeighbors(context, members, kNeighbors) : undefined;
    const k = sameClass?.k ?? 1;
    const picks = new Int32Array(count).map(() => random.below(members.length * k));

    const distances = new Distances(context, this.options);
    const rescaled = distances.rescale(context.dataset.features);
    const { spread } = distances.fitted.scales;
    const [center, values] = [new Float64Array(features.cols), new Float64Array(features.cols)];
    const numeric = [...values.keys()].filter((col) => !categorical.includes(col));
    const [toSame, toOther, step] = [0, 1, 2].map(() => new Float64Array(numeric.length));
    // Writes the vector from the center to a row, and returns its squared length.
    const axisTo = (axis: Float64Array, row: number | undefined): number => {
      if (row === undefined) return Infinity;
      rescaled.readRow(row, values, 0);
      for (let j = 0; j < axis.length; j++) axis[j] = values[numeric[j]] - center[numeric[j]];
      return dot(axis, axis);
    };
    const limits = this.options.clip ? columnStats(context.dataset.features) : undefined;
    const votes: Float64Array[] = [];
    for (const pick of picks) {
      const source = Math.floor(pick / k);
      rescaled.readRow(members[source], center, 0);
      const axis = axisTo(toSame, sameClass?.rows[pick]) > axisTo(toOther, otherClass?.rows[source]) ? toOther : toSame;
      if (!this.drawStep(axis, step, random)) {
        plan.copy(members[source]);
        continue;
      }
      features.readRow(members[source], values, 0);
      for (let j = 0; j < step.length; j++) values[numeric[j]] += step[j] * (spread?.[numeric[j]] ?? 1);
      if (limits)
        for (const col of numeric) values[col] = Math.min(limits.max[col], Math.max(limits.min[col], values[col]));
      if (sameClass && categorical.length > 0) {
        votes[source] ??= voteCategories(context, sameClass.rows.subarray(source * k, (source + 1) * k));
        votes[source].forEach((winner, c) => Number.isNaN(winner) || (values[categorical[c]] = winner));
      }
      plan.custom(members[source], values);
    }
  }

  /** Draws a step within the ball whose surface `axis` reaches. False if there is no such ball. */
  private drawStep(axis: Float64Array, step: Float64Array, random: Random): boolean {
    const { truncationFactor: truncation, deformationFactor } = this.options;
    const radius = Math.sqrt(dot(axis, axis));
    if (radius === 0 || radius === Infinity) return false;
    for (let j = 0; j < step.length; j++) step[j] = random.normal();
    const length = random.uniform() ** (1 / step.length) / Math.sqrt(dot(step, step));
    const along = (length * dot(step, axis)) / radius;
    const isCutOff = truncation > 0 ? along < truncation - 1 : truncation < 0 && along > truncation + 1;
    for (let j = 0; j < step.length; j++) {
      const across = radius * length * step[j] - along * axis[j];
      step[j] = (isCutOff ? -along : along) * axis[j] + (1 - deformationFactor) * across;
    }
    return true;
  }
}
