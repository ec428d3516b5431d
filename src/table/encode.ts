// From a table to what samplers and models take: each column's role, the labels, and the features as numbers.
import { sharedArray } from '../compute/shared-memory.js';
import { show, SmotekitError, type Warning } from '../core/errors.js';
import type { DenseMatrix } from '../core/types.js';
import { findColumn, findColumns } from './columns.js';
import { type Levels, levelsOf } from './levels.js';
import { readsAsNumber } from './number-styles.js';
import { lengthOf, mapParts, partsOf } from './parts.js';
import { findRole, type Role } from './roles.js';
import type { FeatureSchema, Schema } from './schema.js';
import { cellAt, type Column, locateRow, type NumberColumn, type Table } from './table.js';
import { listLabels, readTarget, type Target, type TargetLevels } from './target.js';

type ColumnList = string | number | readonly (string | number)[];

/** What the user says about columns, each by name or 1-based position. */
export interface ColumnChoices {
  /** Left out, it is the column that the file declares, or else the last. */
  target?: string | number;
  ignore?: ColumnList;
  categorical?: ColumnList;
  /** Columns that are features as numbers, though they look like IDs. */
  numeric?: ColumnList;
  /** Columns of free text that the caller turns into features itself. They get the role `text`, and are not in X. */
  text?: ColumnList;
  /** The column whose equal values stay in one fold. It is no feature. */
  group?: string | number;
  /** The column that orders the rows in time. It is no feature. */
  time?: string | number;
  /** The column of sample weights. It is no feature. */
  weight?: string | number;
}

/** One column of X. */
export interface Feature {
  name: string;
  /** Its position in the table. */
  column: number;
  /** For categories: X holds positions in `levels.values`. */
  levels?: Levels;
}

/** A table whose columns have their roles. */
export interface RoledTable {
  table: Table;
  /** The position of the target in the table. */
  target: number;
  /** The role of each column of the table. */
  roles: Role[];
  /** The positions in the table of the columns named in `text`. */
  textColumns: number[];
  /** The position of the column of weights, if there is one. */
  weight?: number;
  /** The reader's warnings, and those about labels and columns. */
  warnings: Warning[];
}

/** All that is known of a table's columns, whether or not its rows are in memory. */
export interface FeatureTable extends RoledTable {
  features: (Omit<Feature, 'levels'> & { levels?: Omit<Levels, 'codes'> })[];
  /** The columns of X that hold categories. */
  categoricalFeatures: number[];
}

/** A table as samplers and models take it. Row i of `X` and `y` is row `rows[i]` of the table. */
export interface EncodedTable extends FeatureTable, Target {
  features: Feature[];
  /** A category is its position in `levels.values`, and NaN is missing. X may have no columns. */
  X: DenseMatrix<Float64Array>;
}

function chosenRoles(table: Table, choices: ColumnChoices, target: number): Map<number, Role> {
  const roles = new Map<number, Role>([[target, 'target']]);
  for (const option of ['numeric', 'categorical', 'text', 'ignore', 'group', 'time', 'weight'] as const) {
    for (const position of findColumns(table, [choices[option] ?? []].flat(), `--${option}`)) {
      const { name } = table.columns[position];
      if (position === target && option === 'categorical') continue;
      if (position === target) {
        throw new SmotekitError('INVALID_OPTION', `${show(name)} is the target, so it cannot be in --${option}.`);
      }
      roles.set(position, option === 'numeric' || option === 'categorical' || option === 'text' ? option : 'ignored');
    }
  }
  return roles;
}

/** A column named in `numeric`, as numbers: digits with leading zeros were read as codes. */
function asNumbers(table: Table, column: Column): NumberColumn {
  if (column.type === 'number') return column;
  return mapParts(column, (part, firstRow): NumberColumn => {
    const { values, codes, firstRows } = levelsOf(part);
    const bad = values.findIndex((value) => !/^[-+]?\d+(?:\.\d+)?$/.test(String(value)));
    if (bad >= 0) {
      const found = `${show(column.name)} has ${show(values[bad])} at ${locateRow(table, firstRow + firstRows[bad])}`;
      throw new SmotekitError(
        'STRAY_TEXT',
        `--numeric: ${found}, but it takes plain numbers alone. Correct that cell.`,
      );
    }
    const numbers = values.map(Number);
    return { name: column.name, type: 'number', values: new Float64Array(codes).map((code) => numbers[code] ?? NaN) };
  });
}

/** The error for an infinite value in a feature. */
export function notFinite(table: Table, name: string, row: number, value: number): SmotekitError {
  const where = `Column ${show(name)} holds ${value} at ${locateRow(table, row)}`;
  return new SmotekitError('NOT_FINITE', `${where}. Correct it, or leave the column out with --ignore.`);
}

/** Rows are filled a few at a time, so that the part of X being written stays in the cache. */
const TILE_ROWS = 128;

function fillMatrix(table: Table, features: Feature[], rows: Int32Array): DenseMatrix<Float64Array> {
  const cols = features.length;
  const data = sharedArray(Float64Array, rows.length * cols);
  const sources = features.map(({ column, levels }) =>
    levels
      ? new Float64Array(levels.codes).map((code) => (code < 0 ? NaN : code))
      : (table.columns[column] as NumberColumn).values,
  );
  const fillTile = (start: number, end: number): void => {
    for (let j = 0; j < cols; j++) {
      const values = sources[j];
      for (let i = start; i < end; i++) {
        const value = (data[i * cols + j] = values[rows[i]]);
        if (Math.abs(value) > Number.MAX_VALUE) throw notFinite(table, features[j].name, rows[i], value);
      }
    }
  };
  for (let start = 0; start < rows.length; start += TILE_ROWS)
    fillTile(start, Math.min(rows.length, start + TILE_ROWS));
  return { data, rows: rows.length, cols };
}

const UNUSED_ROLES: Partial<Record<Role, string>> = { id: 'an ID', date: 'dates', text: 'free text', empty: 'empty' };

/** Refuses a weight that is missing, negative or no number, in a row that has a label. */
function checkWeightColumn(table: Table, column: Column, targetCodes: Int32Array): void {
  for (const [part, firstRow] of partsOf(column)) {
    for (let row = 0, length = lengthOf(part); row < length; row++) {
      const cell = cellAt(part, row);
      const isWeight =
        part.type === 'number'
          ? (cell as number) >= 0 && Number.isFinite(cell)
          : cell !== null && readsAsNumber(String(cell));
      if (isWeight || targetCodes[firstRow + row] < 0) continue;
      const found = `${show(column.name)} ${cell === null ? 'is empty' : `has ${show(cell)}`} at ${locateRow(table, firstRow + row)}`;
      throw new SmotekitError('INVALID_WEIGHT', `--weight: ${found}. Give every row a number of 0 or more.`);
    }
  }
  if (column.type !== 'number')
    throw new SmotekitError('INVALID_WEIGHT', `--weight: ${show(column.name)} is read as text. Give it plain numbers.`);
}

/** Gives each column its role, and reads the target. */
export function assignRoles(table: Table, choices: ColumnChoices): [RoledTable, TargetLevels] {
  if (table.rows === 0) throw new SmotekitError('EMPTY_TABLE', 'The table has no rows of data.');
  const warnings = [...(table.warnings ?? [])];
  const target =
    choices.target === undefined
      ? (table.source?.target ?? table.columns.length - 1)
      : findColumn(table, choices.target, '--target');
  const chosen = chosenRoles(table, choices, target);
  const columns = table.columns.map((cells, j) => (chosen.get(j) === 'numeric' ? asNumbers(table, cells) : cells));
  table = { ...table, columns };
  const labels = readTarget(table, target, warnings);
  const roles = table.columns.map((_, position) => chosen.get(position) ?? findRole(table, position, warnings));

  const unused = roles.flatMap((role, position) =>
    UNUSED_ROLES[role] && !chosen.has(position) ? `${show(table.columns[position].name)} (${UNUSED_ROLES[role]})` : [],
  );
  if (unused.length > 0) {
    const list = unused.slice(0, 20).join(', ') + (unused.length > 20 ? ', ...' : '');
    const message = `Not used as features: ${list}. To use one, name it in --categorical or --numeric.`;
    warnings.push({ code: 'COLUMNS_NOT_FEATURES', message });
  }

  const textColumns = [...chosen].flatMap(([position, role]) => (role === 'text' ? [position] : []));
  const weight = choices.weight === undefined ? undefined : findColumn(table, choices.weight, '--weight');
  if (weight !== undefined) checkWeightColumn(table, table.columns[weight], labels.codes);
  return [{ table, target, roles, textColumns, weight, warnings }, labels];
}

/** Gives each column its role, and makes features and labels of the rows that have a label. */
export function encodeTable(given: Table, choices: ColumnChoices = {}): EncodedTable {
  const [roled, target] = assignRoles(given, choices);
  const { table, roles } = roled;
  const labels = listLabels(target);
  const features = table.columns.flatMap((cells, column): Feature[] => {
    if (roles[column] === 'categorical') return [{ name: cells.name, column, levels: levelsOf(cells) }];
    return roles[column] === 'numeric' ? [{ name: cells.name, column }] : [];
  });
  return {
    ...labels,
    ...roled,
    features,
    X: fillMatrix(table, features, labels.rows),
    categoricalFeatures: features.flatMap(({ levels }, j) => (levels ? [j] : [])),
  };
}

/** Refuses a table that has no feature. */
export function requireFeatures({ features, table, target }: FeatureTable): void {
  if (features.length > 0) return;
  throw new SmotekitError(
    'NO_FEATURES',
    `No column beside the target ${show(table.columns[target].name)} holds numbers or categories. ` +
      'Check --target, --ignore and --delimiter, or name a column in --categorical.',
  );
}

/** What a model must remember of the table that it learns from: the features, then the columns of free text. */
export function schemaOf({ table, target, features, textColumns, rows }: EncodedTable): Schema {
  const names = table.columns.map(({ name }) => name);
  const described = features.map(({ name, levels }): FeatureSchema => {
    if (!levels) return { name, role: 'numeric' };
    const seen = new Uint8Array(levels.values.length);
    for (const row of rows) if (levels.codes[row] >= 0) seen[levels.codes[row]] = 1;
    return { name, role: 'categorical', categories: levels.values.filter((_, code) => seen[code]) };
  });
  const texts = textColumns.map((position): FeatureSchema => ({ name: names[position], role: 'text' }));
  const na = table.source?.na;
  return { features: [...described, ...texts], names, target: names[target], ...(na && { na: [...na] }) };
}

/** The group of each labelled row. */
export function groupCodes({ table, rows }: EncodedTable, reference: string | number): Int32Array {
  const column = table.columns[findColumn(table, reference, '--group')];
  const { codes } = levelsOf(column);
  const empty = rows.find((row) => codes[row] < 0);
  if (empty === undefined) return rows.map((row) => codes[row]);
  throw new SmotekitError(
    'MISSING_GROUP',
    `The group ${show(column.name)} is empty at ${locateRow(table, empty)}. Give every row a group.`,
  );
}

/** The weight of each labelled row, if the table has weights. */
export function rowWeights({ table, weight, rows }: EncodedTable): Float64Array | undefined {
  return weight === undefined
    ? undefined
    : Float64Array.from(rows, (row) => (table.columns[weight] as NumberColumn).values[row]);
}
