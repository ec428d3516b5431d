import { show, SmotekitError } from '../../src/core/errors.js';
import type { AnyMatrix } from '../../src/core/types.js';
import type { ColumnLayout } from '../../src/evaluate/standard-pipeline.js';
import type { StoredColumn, StoredTable } from '../../src/store/model-file.js';
import { findColumn } from '../../src/table/columns.js';
import { type EncodedTable, featureRows, requireFeatures } from '../../src/table/encode.js';
import { levelsOf } from '../../src/table/levels.js';
import { cellAt, cellText, locateRow } from '../../src/table/table.js';

/** A dataset as the standard pipeline takes it: categories as their values, and then the columns of text. */
export function trainingInput(
  dataset: EncodedTable,
  na?: readonly string[],
): { X: AnyMatrix; layout: ColumnLayout; table: StoredTable } {
  const { table, features, textColumns, categoricalFeatures, roles, rows, warnings } = dataset;
  const unused = table.columns.find((_, position) => roles[position] === 'text' && !textColumns.includes(position));
  const hint = unused && `To learn from the free text in ${show(unused.name)}, name it in --text.`;
  if (features.length + textColumns.length === 0) {
    if (hint) throw new SmotekitError('NO_FEATURES', `No column holds numbers or categories. ${hint}`);
    requireFeatures(dataset);
  }
  if (hint) warnings.push({ code: 'TEXT_NOT_USED', message: hint });

  const texts = textColumns.map((position) => table.columns[position]);
  const stored = [
    ...features.map(({ name, levels }): StoredColumn => {
      if (!levels) return { name, role: 'numeric' };
      const seen = new Set(Array.from(rows, (row) => levels.codes[row]));
      return { name, role: 'categorical', categories: levels.values.filter((_, code) => seen.has(code)) };
    }),
    ...texts.map(({ name }): StoredColumn => ({ name, role: 'text' })),
  ];
  const withTexts = (cells: unknown[], i: number): unknown[] =>
    cells.concat(texts.map((column) => cellText(cellAt(column, rows[i]))));
  const names = table.columns.map(({ name }) => name);
  return {
    X: categoricalFeatures.length + texts.length === 0 ? dataset.X : (featureRows(dataset).map(withTexts) as AnyMatrix),
    layout: { cols: stored.length, categorical: categoricalFeatures, text: texts.map((_, i) => features.length + i) },
    table: { features: stored, names, target: names[dataset.target], ...(na && { na: [...na] }) },
  };
}

/** The group of each labelled row. */
export function readGroups({ table, rows }: EncodedTable, reference: string): Int32Array {
  const column = table.columns[findColumn(table, reference, '--group')];
  const { codes } = levelsOf(column);
  const gap = rows.find((row) => codes[row] < 0);
  if (gap === undefined) return rows.map((row) => codes[row]);
  throw new SmotekitError(
    'MISSING_GROUP',
    `The group ${show(column.name)} is empty at ${locateRow(table, gap)}. Give every row a group.`,
  );
}
