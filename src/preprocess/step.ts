import type { Storable, Transformer } from '../core/contracts.js';
import { damagedState, notFitted, SmotekitError, type Warning } from '../core/errors.js';
import { Estimator } from '../core/estimator.js';
import type { OptionSpecs } from '../core/options.js';
import type { AnyMatrix, Labels, NumericMatrix } from '../core/types.js';
import { columnCount } from './columns.js';

/** What transformers and pipelines take: any X, or a list of texts. */
export type Inputs = AnyMatrix | readonly string[];

/** The options that every transformer takes. */
export interface StepOptions {
  /** The column numbers to work on, or all from one on. The others pass through. Default: all. */
  columns?: readonly number[] | { from: number } | null;
}

/** X, and the columns that a step works on. */
export interface Selection {
  X: AnyMatrix;
  cols: number;
  columns: readonly number[];
}

/** What a step that keeps X's shape gives back: rows for rows, and otherwise a matrix. */
export type Transformed<X> = X extends readonly unknown[]
  ? number[][]
  : X extends { indptr: unknown }
    ? NumericMatrix
    : X;

const isPosition = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

/** The base of our transformers: it checks shapes, picks the columns and stores what was learned. */
export abstract class ColumnStep<Options extends StepOptions, Learned, Output = never>
  extends Estimator<Options>
  implements Transformer, Storable
{
  static override readonly optionSpecs: OptionSpecs = {
    columns: {
      default: null,
      description: 'The columns to work on; all if unset',
      expected: 'a list of distinct column numbers, or { from }',
      accepts: (value) =>
        Array.isArray(value)
          ? value.every(isPosition) && new Set(value).size === value.length
          : isPosition(Object(value).from),
    },
  };

  /** What the last `fit` had to work around. */
  warnings: Warning[] = [];
  private fitted: { cols: number; learned: Learned } | null = null;

  protected abstract learn(selection: Selection): Learned;
  protected abstract apply(selection: Selection, learned: Learned): AnyMatrix;
  /** Whether stored data is what `learn` gives for this many columns. */
  protected abstract isLearned(stored: Partial<Learned>, count: number): boolean;

  /** Learns from X. `y` is not used. */
  fit(X: Inputs, _y?: Labels): this {
    this.fitted = null;
    this.warnings = [];
    const selection = this.select(X);
    this.fitted = { cols: selection.cols, learned: this.learn(selection) };
    return this;
  }

  /** A changed copy of X. */
  transform<X extends Inputs>(X: X): [Output] extends [never] ? Transformed<X> : Output;
  transform(X: AnyMatrix): AnyMatrix;
  transform(X: Inputs): unknown {
    const { learned } = this;
    return this.apply(this.select(X), learned);
  }

  /** `fit`, then `transform` of the same X. */
  fitTransform<X extends Inputs>(X: X, y?: Labels): [Output] extends [never] ? Transformed<X> : Output {
    return this.fit(X, y).transform(X);
  }

  /** What `fit` learned, as JSON data. */
  saveState(): unknown {
    if (!this.fitted) throw notFitted(this.className);
    return { cols: this.fitted.cols, ...this.fitted.learned };
  }

  /** Takes back what `saveState` gave. */
  loadState(state: unknown): this {
    const { cols, ...learned } = Object(state);
    const { columns } = this.options as StepOptions;
    const count = columns && 'length' in columns ? columns.length : cols - (columns?.from ?? 0);
    if (!isPosition(cols) || !this.isLearned(learned, count)) throw damagedState(this.className);
    this.fitted = { cols, learned };
    return this;
  }

  protected get learned(): Learned {
    if (!this.fitted) throw notFitted(this.className);
    return this.fitted.learned;
  }

  private select(given: Inputs): Selection {
    const isTexts = Array.isArray(given) && typeof given.find((item) => item != null) === 'string';
    const X = isTexts ? given.map((text: string) => [text]) : (given as AnyMatrix);
    const cols = columnCount(X);
    if (this.fitted && cols !== this.fitted.cols) {
      const message = `X has ${cols} columns, but this ${this.className} was fitted on ${this.fitted.cols}.`;
      throw new SmotekitError('COLUMN_MISMATCH', `${message} Give the same columns in the same order.`);
    }
    const chosen = (this.options as StepOptions).columns ?? { from: 0 };
    const beyond = ('from' in chosen ? [chosen.from] : chosen).find((col) => col >= cols);
    if (beyond !== undefined) {
      const message = `${this.className}: columns names column ${beyond}, but X has the columns 0 to ${cols - 1}.`;
      throw new SmotekitError('INVALID_OPTION', message);
    }
    const columns = 'from' in chosen ? Array.from({ length: cols - chosen.from }, (_, i) => chosen.from + i) : chosen;
    return { X, cols, columns };
  }
}
