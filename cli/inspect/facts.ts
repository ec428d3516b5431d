import type { Warning } from '../../src/core/errors.js';
import { encodeLabels } from '../../src/core/labels.js';
import type { Label } from '../../src/core/types.js';
import type { DistanceOptions } from '../../src/neighbors/options.js';
import type { EncodedTable } from '../../src/table/encode.js';
import { levelsOf } from '../../src/table/levels.js';
import type { Role } from '../../src/table/roles.js';
import { checkVariance, countRepeats, summarize } from '../../src/table/statistics.js';
import type { Column, TableSource } from '../../src/table/table.js';
import { countRowTypes, type RowTypes } from './row-types.js';

/** One column. Numeric features have the statistics, and other columns `distinct`. */
export interface ColumnFacts {
  name: string;
  role: Role;
  gaps: number;
  distinct: number | null;
  mean: number | null;
  deviation: number | null;
  min: number | null;
  max: number | null;
}

/** What `smotekit inspect --json` prints. */
export interface Facts {
  format: string;
  dialect: NonNullable<TableSource['dialect']>;
  rows: number;
  target: string;
  columns: ColumnFacts[];
  classes: { class: Label; rows: number; share: number }[];
  unlabelled: number;
  duplicates: number;
  contradictory: number;
  minority: RowTypes[];
  warnings: Warning[];
}

/** With more classes than this the target is hardly one, and a search for each would take long. */
const MAX_TYPED_CLASSES = 200;

function describeColumn(column: Column, role: Role, rows: number): ColumnFacts {
  const { name } = column;
  if (role === 'numeric' && column.type === 'number') {
    const { count, mean, deviation, min, max } = summarize(column);
    return { name, role, gaps: rows - count, distinct: null, mean, deviation, min, max };
  }
  const { counts } = levelsOf(column);
  const gaps = counts.reduce((left, count) => left - count, rows);
  return { name, role, gaps, distinct: counts.length, mean: null, deviation: null, min: null, max: null };
}

/** Measures a dataset. */
export function gatherFacts(dataset: EncodedTable, distance: DistanceOptions): Facts {
  const { table, X, y, roles } = dataset;
  const labels = encodeLabels(y);
  const isScaled = (distance.scale ?? 'none') !== 'none';
  return {
    format: table.source?.format ?? '',
    dialect: table.source?.dialect ?? {},
    rows: table.rows,
    target: table.columns[dataset.target].name,
    columns: table.columns.map((column, position) => describeColumn(column, roles[position], table.rows)),
    classes: labels.classes.map((label, code) => {
      const rows = labels.counts[code];
      return { class: label, rows, share: rows / y.length };
    }),
    unlabelled: dataset.unlabelled.length,
    ...(X.cols > 0 ? countRepeats(X, labels.codes) : { duplicates: 0, contradictory: 0 }),
    minority: labels.classes.length <= MAX_TYPED_CLASSES ? countRowTypes(dataset, labels, distance) : [],
    warnings: [...dataset.warnings, ...(isScaled ? [] : checkVariance(dataset))],
  };
}
