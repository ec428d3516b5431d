import { compareLabels } from '../core/labels.js';
import { choiceOption, type OptionSpecs } from '../core/options.js';
import type { AnyMatrix, Cell, Label } from '../core/types.js';
import { type ColumnValues, isMissing, mapCells, readColumn, summarize } from './columns.js';
import { columnMean } from './scalers.js';
import { ColumnStep, type Selection, type StepOptions } from './step.js';

/** The options of `SimpleImputer`. */
export interface SimpleImputerOptions extends StepOptions {
  strategy?: 'mean' | 'median' | 'most_frequent' | 'constant';
  /** For `'constant'`. Default: 0, or `'missing_value'` in a column of text. */
  fillValue?: Label | null;
}

export const isCategory = (value: unknown): value is Label =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

function median({ values, zeros }: ColumnValues): number {
  values.sort();
  const negatives = values.findLastIndex((value) => value < 0) + 1;
  const at = (rank: number): number =>
    rank < negatives ? values[rank] : rank < negatives + zeros ? 0 : values[rank - zeros];
  const middle = (values.length + zeros - 1) / 2;
  return at(Math.floor(middle)) / 2 + at(Math.ceil(middle)) / 2;
}

/** The most frequent value; the least of equals. */
function mode(cells: Iterable<Cell>): Label | null {
  const counts = new Map<Label, number>();
  for (const cell of cells) if (!isMissing(cell)) counts.set(cell!, (counts.get(cell!) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || compareLabels(a[0], b[0]))[0]?.[0] ?? null;
}

/** Fills missing values (`NaN`, `null`, `undefined`) with a value for each column. A column of missing values alone is filled with 0. */
export class SimpleImputer extends ColumnStep<SimpleImputerOptions, { statistics: Label[] }> {
  static override readonly className: string = 'SimpleImputer';
  static override readonly optionSpecs: OptionSpecs = {
    ...ColumnStep.optionSpecs,
    strategy: choiceOption('mean', 'What fills a missing value', ['mean', 'median', 'most_frequent', 'constant']),
    fillValue: {
      default: null,
      description: 'The constant',
      expected: 'a number, string or boolean',
      accepts: isCategory,
    },
  };

  /** The value that fills each column's missing values. */
  get statistics(): Label[] {
    return [...this.learned.statistics];
  }

  protected learn({ X, columns }: Selection): { statistics: Label[] } {
    const { strategy, fillValue } = this.options;
    if (strategy === 'constant') {
      const holdsText = (col: number): boolean => Array.isArray(X) && X.some((row) => typeof row[col] === 'string');
      return { statistics: columns.map((col) => fillValue ?? (holdsText(col) ? 'missing_value' : 0)) };
    }
    const middle = strategy === 'mean' ? columnMean : median;
    const found =
      strategy === 'most_frequent'
        ? columns.map((col) => mode(readColumn(X, col)))
        : summarize(X, columns, (column) => (column.values.length + column.zeros > 0 ? middle(column) : null));
    const empty = columns.filter((_, place) => found[place] === null);
    if (empty.length > 0) {
      const message = `SimpleImputer found no value in column ${empty.join(', ')}, and fills it with 0.`;
      this.warnings.push({ code: 'EMPTY_COLUMN', message });
    }
    return { statistics: found.map((value) => value ?? 0) };
  }

  protected apply({ X, columns }: Selection, { statistics }: { statistics: Label[] }): AnyMatrix {
    return mapCells(
      X,
      columns,
      (cell, place) => (isMissing(cell) ? statistics[place] : cell),
      () => true,
    );
  }

  protected isLearned({ statistics }: { statistics?: unknown }, count: number): boolean {
    return Array.isArray(statistics) && statistics.length === count && statistics.every(isCategory);
  }
}
