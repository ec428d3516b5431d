// Scoring a file: its table, with the predictions as further columns.
import type { Warning } from '../core/errors.js';
import type { Label } from '../core/types.js';
import type { ReadOptions } from '../io/format.js';
import { inputName, readText } from '../io/input.js';
import { loadNewTable } from '../io/read-for-model.js';
import { rebuild } from '../store/estimator-parts.js';
import { appendColumns, columnFromCells } from '../table/columns.js';
import type { Column, Table } from '../table/table.js';
import { openSchemaModel, predictRows, type SchemaModel } from './predict.js';
import { naming, type TaskContext } from './task.js';

const DIGITS = 6;

export interface ScoredTable {
  table: Table;
  /** The names of the columns that were added. */
  columns: string[];
  /** How often each class was predicted. */
  classes: { label: Label; rows: number }[];
  warnings: Warning[];
}

/** Opens a model with the library's own classes, whose search for neighbors uses every core. */
async function openModel(path: string, threads?: number): Promise<SchemaModel> {
  const text = await readText(path);
  return openSchemaModel(text, (parts, fitted) => rebuild(parts, fitted, threads));
}

/** Adds the class, its probability, and with `probabilities` that of each class. */
export async function predictFile(
  modelPath: string,
  path: string,
  options: ReadOptions & { allowMissing?: boolean; probabilities?: boolean },
  context: TaskContext,
): Promise<ScoredTable> {
  const named = (file: string) => (error: unknown) => Promise.reject(naming(inputName(file), error));
  const trained = await openModel(modelPath, options.threads).catch(named(modelPath));
  const { classes } = trained.model;
  const table = await loadNewTable(path, options, trained.schema, classes).catch(named(path));

  const predicted: Label[] = [];
  const counts = classes.map((label) => ({ label, rows: 0 }));
  const [own, ...each] = Array.from(
    { length: 1 + (options.probabilities ? classes.length : 0) },
    () => new Float64Array(table.rows),
  );
  const onProgress = context.stage?.('predicting');
  const warnings = predictRows(trained, table, { allowMissing: options.allowMissing }, ({ labels, probabilities }) => {
    labels.forEach((label, i) => {
      const [row, code] = [predicted.push(label) - 1, classes.indexOf(label)];
      counts[code].rows++;
      own[row] = probabilities[i][code];
      for (let other = 0; other < each.length; other++) each[other][row] = probabilities[i][other];
    });
    onProgress?.(predicted.length / table.rows);
  });

  const numbers = [own, ...each].map((values, j): Column => ({
    name: j === 0 ? 'probability' : `probability_${classes[j - 1]}`,
    type: 'number',
    values: values.map((value) => Number(value.toPrecision(DIGITS))),
  }));
  const scored = appendColumns(table, [columnFromCells('prediction', predicted), ...numbers]);
  return {
    table: scored,
    columns: scored.columns.slice(table.columns.length).map(({ name }) => name),
    classes: counts,
    warnings,
  };
}
