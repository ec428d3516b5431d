import type { Classifier } from '../../src/core/contracts.js';
import { SmotekitError, type Warning } from '../../src/core/errors.js';
import type { ReadOptions } from '../../src/io/format.js';
import { checkOutputName } from '../../src/io/formats/registry.js';
import { predicts, readModelFile, type StoredTable } from '../../src/store/model-file.js';
import { appendColumns } from '../../src/table/columns.js';
import { usageError } from '../exit.js';
import type { RunFlags } from '../flags.js';
import { inputName } from '../input.js';
import { alignColumns, formatCount, MAX_CLASSES_SHOWN, printSummary, printWarnings } from '../messages.js';
import { checkOutput, isStdout, printJson, writeTableOutput } from '../output.js';
import { progressBar } from '../progress.js';
import { readText } from '../read-text.js';
import { featureCells } from '../training/new-rows.js';
import { loadNewTable } from '../training/new-table.js';
import { predictColumns } from '../training/predictions.js';

interface PredictFlags extends ReadOptions, RunFlags {
  output?: string;
  probabilities?: boolean;
  allowMissing?: boolean;
}

async function openModel(path: string, threads?: number): Promise<{ model: Classifier; stored: StoredTable }> {
  const text = await readText(path);
  try {
    const { model, table } = readModelFile(text, threads);
    if (!predicts(model))
      throw new SmotekitError('NOT_A_MODEL', 'It holds preprocessing alone. Save a pipeline that ends in a model.');
    if (!table)
      throw new SmotekitError(
        'NO_COLUMN_NAMES',
        'The model has no column names. Save it with saveModel(model, { featureNames }).',
      );
    return { model, stored: table };
  } catch (cause) {
    if (!(cause instanceof SmotekitError)) throw cause;
    throw new SmotekitError(cause.code, `${inputName(path)}: ${cause.message}`, { cause });
  }
}

/** `smotekit predict`. */
export async function predict(modelPath: string, file: string, flags: PredictFlags): Promise<void> {
  const { output } = flags;
  if (flags.json && isStdout(output)) throw usageError('--json takes stdout, so name a file for the table with -o.');
  if (modelPath === '-' && file === '-') throw usageError('Only one of the model and the table can come from stdin.');
  checkOutput(output, [modelPath, file]);
  checkOutputName(output ?? '');
  const { model, stored } = await openModel(modelPath, flags.threads);

  const table = await loadNewTable(file, flags, stored, model.classes);
  const warnings: Warning[] = [...(table.warnings ?? [])];
  const cells = featureCells(table, stored, flags.allowMissing ?? false, warnings);
  const progress = progressBar('Predicting', flags);
  let result;
  try {
    result = predictColumns(model, cells, { everyClass: flags.probabilities ?? false, onProgress: progress.update });
  } finally {
    progress.clear();
  }
  const { predicted, added } = result;
  const scored = appendColumns(table, added);
  await writeTableOutput(output, scored, flags);

  const counts = new Map(model.classes.map((label) => [label, 0]));
  for (const label of predicted) counts.set(label, counts.get(label)! + 1);
  const columns = scored.columns.slice(table.columns.length).map(({ name }) => name);
  const lines = alignColumns(
    [...counts].slice(0, MAX_CLASSES_SHOWN).map(([label, count]) => ['', label, formatCount(count)]),
    'llr',
  );
  printWarnings(warnings, flags);
  printSummary(
    [`Rows: ${formatCount(table.rows)}; added columns: ${columns.join(', ')}`, 'Predicted:', ...lines],
    flags,
  );
  if (flags.json) {
    printJson({
      input: file,
      output,
      rows: table.rows,
      columns,
      classes: [...counts].map(([label, rows]) => ({ label, rows })),
      warnings,
    });
  }
}
