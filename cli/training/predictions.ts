import type { Classifier } from '../../src/core/contracts.js';
import { SmotekitError } from '../../src/core/errors.js';
import type { Cell, Label, NumericMatrix } from '../../src/core/types.js';
import { Pipeline } from '../../src/evaluate/pipeline.js';
import { respond } from '../../src/evaluate/scoring.js';
import { columnFromCells } from '../../src/table/columns.js';
import type { Column } from '../../src/table/table.js';

/** Rows are predicted in batches, so that the copies that the steps make stay small. */
const BATCH_ROWS = 20_000;
const DIGITS = 6;

function batchOf(cells: ArrayLike<Cell>[], start: number, rows: number): NumericMatrix {
  if (!cells.every((column) => column instanceof Float64Array)) {
    return Array.from({ length: rows }, (_, i) => cells.map((column) => column[start + i])) as NumericMatrix;
  }
  const cols = cells.length;
  const data = new Float64Array(rows * cols);
  cells.forEach((column, j) => {
    for (let i = 0; i < rows; i++) data[i * cols + j] = column[start + i];
  });
  return { data, rows, cols };
}

function predictBatch(model: Classifier, X: NumericMatrix): { labels: Label[]; scores: number[][] } {
  // The transformers then run once for both answers.
  if (model instanceof Pipeline) return predictBatch(model.model!, model.transform(X));
  return { labels: model.predict(X), scores: respond(model, X)!.values };
}

/** The class, its probability (or margin, if the model has no probabilities), and if asked those of all classes. */
export function predictColumns(
  model: Classifier,
  cells: ArrayLike<Cell>[],
  { everyClass, onProgress }: { everyClass: boolean; onProgress(share: number): void },
): { predicted: Label[]; added: Column[] } {
  const [{ classes }, rows] = [model, cells[0].length];
  const predicted: Label[] = [];
  const [own, ...each] = Array.from({ length: 1 + (everyClass ? classes.length : 0) }, () => new Float64Array(rows));
  for (let start = 0; start < rows; start += BATCH_ROWS) {
    try {
      const { labels, scores } = predictBatch(model, batchOf(cells, start, Math.min(BATCH_ROWS, rows - start)));
      labels.forEach((label, i) => {
        predicted.push(label);
        own[start + i] = scores[i][classes.indexOf(label)];
        for (let code = 0; code < each.length; code++) each[code][start + i] = scores[i][code];
      });
    } catch (cause) {
      if (!(cause instanceof SmotekitError) || !/\brow \d/.test(cause.message)) throw cause;
      throw new SmotekitError(cause.code, `Counting the table's row ${start + 1} as row 0: ${cause.message}`, {
        cause,
      });
    }
    onProgress(predicted.length / rows);
  }
  const name = model.predictProba ? 'probability' : 'score';
  const numbers = [own, ...each].map((values, j): Column => ({
    name: j === 0 ? name : `${name}_${classes[j - 1]}`,
    type: 'number',
    values: values.map((value) => Number(value.toPrecision(DIGITS))),
  }));
  return { predicted, added: [columnFromCells('prediction', predicted), ...numbers] };
}
