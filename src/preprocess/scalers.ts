import { areFinite } from '../core/json-shape.js';
import { tagMatrix } from '../core/matrix-kinds.js';
import { booleanOption, type OptionSpecs } from '../core/options.js';
import type { AnyMatrix } from '../core/types.js';
import { type ColumnValues, mapCells, numberAt, summarize } from './columns.js';
import { ColumnStep, type Selection, type StepOptions } from './step.js';

/** A value becomes `(value - center) / scale`. */
interface Scaling {
  center: number[];
  scale: number[];
}

abstract class Scaler<Options extends StepOptions> extends ColumnStep<Options, Scaling> {
  /** The last touch to a scaled value. */
  protected finish(value: number): number {
    return value;
  }

  protected apply({ X, columns }: Selection, { center, scale }: Scaling): AnyMatrix {
    const scaled = (value: number, place: number): number => this.finish((value - center[place]) / scale[place]);
    return mapCells(
      X,
      columns,
      (cell, place, row) => scaled(numberAt(cell, row, columns[place]), place),
      () => columns.every((_, place) => scaled(0, place) === 0),
    );
  }

  protected isLearned({ center, scale }: Partial<Scaling>, count: number): boolean {
    return areFinite(center, count) && areFinite(scale, count) && scale.every((value) => value > 0);
  }
}

/** The mean of a column; 0 if it has only missing values. */
export function columnMean({ values, zeros }: ColumnValues): number {
  const count = values.length + zeros;
  let [rough, rest] = [0, 0];
  for (let i = 0; i < values.length; i++) rough += values[i] / count;
  // A second pass takes back the first one's rounding, so that a constant column has exactly its value for a mean.
  for (let i = 0; i < values.length; i++) rest += (values[i] - rough) / count;
  return count === 0 ? 0 : rough + rest - (rough * zeros) / count;
}

function moments(column: ColumnValues): { mean: number; deviation: number } {
  const { values, zeros } = column;
  const mean = columnMean(column);
  // Squares are taken in a unit of the column's size, where they neither overflow nor vanish.
  let unit = 0;
  for (let i = 0; i < values.length; i++) unit = Math.max(unit, Math.abs(values[i]));
  let squares = zeros * (mean / unit) ** 2;
  for (let i = 0; i < values.length; i++) squares += ((values[i] - mean) / unit) ** 2;
  const deviation = unit * Math.sqrt(squares / (values.length + zeros));
  return { mean, deviation: deviation > 10 * Number.EPSILON * Math.abs(mean) ? deviation : 1 };
}

/** The options of `StandardScaler`. */
export interface StandardScalerOptions extends StepOptions {
  withMean?: boolean;
  withStd?: boolean;
}

/** Gives each column mean 0 and standard deviation 1. Missing values stay missing. Sparse rows are scaled but not centered. */
export class StandardScaler extends Scaler<StandardScalerOptions> {
  static override readonly className: string = 'StandardScaler';
  static override readonly optionSpecs: OptionSpecs = {
    ...ColumnStep.optionSpecs,
    withMean: booleanOption(true, 'Subtract the mean'),
    withStd: booleanOption(true, 'Divide by the standard deviation'),
  };

  /** What is subtracted from each column. */
  get mean(): number[] {
    return [...this.learned.center];
  }

  /** What each column is divided by. */
  get scale(): number[] {
    return [...this.learned.scale];
  }

  protected learn({ X, columns }: Selection): Scaling {
    const { withMean, withStd } = this.options;
    const isSparse = tagMatrix(X).kind === 'csr';
    if (withMean && isSparse) {
      const message = 'StandardScaler does not center sparse rows, which would fill them. Set withMean to false.';
      this.warnings.push({ code: 'SPARSE_NOT_CENTERED', message });
    }
    const found = summarize(X, columns, moments);
    return {
      center: found.map(({ mean }) => (withMean && !isSparse ? mean : 0)),
      scale: found.map(({ deviation }) => (withStd ? deviation : 1)),
    };
  }
}

/** The options of `MinMaxScaler`. */
export interface MinMaxScalerOptions extends StepOptions {
  featureRange?: readonly [number, number];
  /** Whether new values beyond the fitted ones are held to the range. */
  clip?: boolean;
}

/** Maps each column's least and greatest value to the ends of `featureRange`. Missing values stay missing. */
export class MinMaxScaler extends Scaler<MinMaxScalerOptions> {
  static override readonly className: string = 'MinMaxScaler';
  static override readonly optionSpecs: OptionSpecs = {
    ...ColumnStep.optionSpecs,
    featureRange: {
      default: [0, 1],
      description: 'The range to map to',
      expected: 'two rising numbers',
      accepts: (value) => areFinite(value, 2) && value[0] < value[1],
    },
    clip: booleanOption(false, 'Hold new values to the range'),
  };

  protected learn({ X, columns }: Selection): Scaling {
    const ends = summarize(X, columns, ({ values, zeros }) => {
      const start = zeros > 0 ? 0 : (values[0] ?? 0);
      return [values.reduce((a, b) => Math.min(a, b), start), values.reduce((a, b) => Math.max(a, b), start)];
    });
    return { center: ends.map(([least]) => least), scale: ends.map(([least, most]) => most - least || 1) };
  }

  protected override finish(share: number): number {
    const { featureRange, clip } = this.options;
    return featureRange[0] + (featureRange[1] - featureRange[0]) * (clip ? Math.min(1, Math.max(0, share)) : share);
  }
}
