// From a new table to the X that a stored model takes.
import { show, SmotekitError, type Warning } from '../../src/core/errors.js';
import { nearestName } from '../../src/core/suggest.js';
import type { Cell } from '../../src/core/types.js';
import type { StoredColumn, StoredTable } from '../../src/store/model-file.js';
import { matchColumn } from '../../src/table/columns.js';
import { levelsOf } from '../../src/table/levels.js';
import { readsAsNumber } from '../../src/table/number-styles.js';
import { cellAt, type Column, locateRow, type Table } from '../../src/table/table.js';
import { labelKey } from '../../src/table/target.js';

/** Whether these are the names that the reader gives a table with no header. */
export const areUnnamed = (names: readonly string[]): boolean => names.every((name, i) => name === `column${i + 1}`);

/** Without names on one side, columns go by position. The target may have been left out. */
function matchByPosition(table: Table, { features, names, target }: StoredTable): number[] {
  const layout = [names, names.filter((name) => name !== target)].find(({ length }) => length === table.columns.length);
  if (layout) return features.map(({ name }) => layout.indexOf(name));
  throw new SmotekitError(
    'MISSING_COLUMN',
    `Without a header, columns go by position, but the table has ${table.columns.length} and the training file had ` +
      `${names.length}. Give the same columns, with or without the target, or check --delimiter and --header.`,
  );
}

/** The table's column for each feature. With `allowMissing`, one that it lacks is undefined. */
function matchFeatures(
  table: Table,
  stored: StoredTable,
  allowMissing: boolean,
  warnings: Warning[],
): (Column | undefined)[] {
  const names = table.columns.map(({ name }) => name);
  const { features } = stored;
  const positions = features.map(({ name }) => matchColumn(table, name));
  const missing = features.filter((_, j) => positions[j] < 0).map(({ name }) => name);
  if (areUnnamed(names) || (areUnnamed(stored.names) && missing.length === features.length)) {
    const columns = matchByPosition(table, stored).map((position) => table.columns[position]);
    if (areUnnamed(names) !== areUnnamed(stored.names)) {
      const message = 'Only one of this table and the training file has a header, so columns are matched by position.';
      warnings.push({ code: 'MATCHED_BY_POSITION', message });
    }
    return columns;
  }
  if (missing.length > 0) {
    const lacks = `The table lacks the ${missing.length > 1 ? `columns ${show(missing)}` : `column ${show(missing[0])}`}`;
    if (!allowMissing || missing.length === features.length) {
      const near = nearestName(
        missing[0],
        names.filter((name) => !stored.names.includes(name)),
      );
      const them = missing.length > 1 ? 'them' : 'it';
      const remedy =
        missing.length === features.length
          ? 'Check the file, --header and --delimiter.'
          : `Add ${them}, or take ${them} for missing values with --allow-missing.`;
      throw new SmotekitError(
        'MISSING_COLUMN',
        `${lacks} that the model needs. ${near ? `Is it ${show(near)}? ` : ''}${remedy}`,
      );
    }
    warnings.push({ code: 'MISSING_COLUMN', message: `${lacks}. The model sees gaps there.` });
  }
  // Readers rename the second of two equal names, so a joined table could otherwise give the wrong one unnoticed.
  for (const name of positions.flatMap((position) => names[position] ?? [])) {
    if (!names.includes(`${name}_2`) || stored.names.includes(`${name}_2`)) continue;
    const message = `The table seems to have several columns named ${show(name)}. The model reads the first.`;
    warnings.push({ code: 'REPEATED_COLUMN', message });
  }
  return positions.map((position) => table.columns[position]);
}

function readNumbers(table: Table, column: Column): ArrayLike<number> {
  const refuse = (value: unknown, row: number): never => {
    const where = `Column ${show(column.name)} has ${show(value)} at ${locateRow(table, row)}, where the model needs a number.`;
    throw new SmotekitError('NOT_A_NUMBER', `${where} Correct it, or read it as a missing value with --na.`);
  };
  if (column.type === 'number') {
    const row = column.values.findIndex((value) => Math.abs(value) === Infinity);
    return row < 0 ? column.values : refuse(column.values[row], row);
  }
  // A few rows can make numbers look like codes, as 007 does.
  const { values, codes, firstRows } = levelsOf(column);
  const numbers = values.map((value) => (String(value).trim() === '' ? NaN : Number(value)));
  const bad = [...values.keys()].filter((code) => !Number.isFinite(numbers[code]));
  const stray = bad.find((code) => !readsAsNumber(String(values[code]))) ?? bad[0];
  if (stray !== undefined) refuse(values[stray], firstRows[stray]);
  return Float64Array.from(codes, (code) => numbers[code] ?? NaN);
}

/** Categories as training spelled them: a small file may read the code 01 as 1, or write Yes for yes. */
function readCategories(
  table: Table,
  column: Column,
  known: StoredColumn['categories'] = [],
  warnings: Warning[],
): Cell[] {
  const { values, codes, counts, firstRows } = levelsOf(column);
  const [byText, byKey] = [String, labelKey].map((key) => new Map(known.map((value) => [key(value), value])));
  const matched = values.map((value) => byText.get(String(value)) ?? byKey.get(labelKey(value)));
  const unseen = [...values.keys()].filter((code) => matched[code] === undefined);
  if (unseen.length > 0) {
    const rows = unseen.reduce((sum, code) => sum + counts[code], 0);
    const example = `${show(values[unseen[0]])} at ${locateRow(table, firstRows[unseen[0]])}`;
    const message =
      `Column ${show(column.name)} has a category that training did not see in ${rows} ${rows > 1 ? 'rows, such as' : 'row:'} ` +
      `${example}. It counts as none of the known ones.`;
    warnings.push({ code: 'UNSEEN_CATEGORY', message });
  }
  return Array.from(codes, (code) => matched[code] ?? values[code] ?? null);
}

function isEmpty({ rows }: Table, column: Column): boolean {
  for (let row = 0; row < rows; row++) if (cellAt(column, row) !== null) return false;
  return true;
}

/** For each feature of the model, its cells in the table. */
export function featureCells(
  table: Table,
  stored: StoredTable,
  allowMissing: boolean,
  warnings: Warning[],
): ArrayLike<Cell>[] {
  return matchFeatures(table, stored, allowMissing, warnings).map((column, j) => {
    const { role, categories } = stored.features[j];
    if (!column) return new Float64Array(table.rows).fill(NaN);
    if (table.rows > 1 && isEmpty(table, column)) {
      warnings.push({
        code: 'EMPTY_COLUMN',
        message: `Column ${show(column.name)} has no values, so the model sees only missing values there.`,
      });
    }
    if (role === 'numeric') return readNumbers(table, column);
    if (role === 'categorical') return readCategories(table, column, categories, warnings);
    const { values, codes } = levelsOf(column);
    return Array.from(codes, (code) => values[code] ?? null);
  });
}
