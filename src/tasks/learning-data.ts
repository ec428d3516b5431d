// A table as `train` and a comparison learn from it.
import type { ComparisonData } from '../compare/options.js';
import { show, SmotekitError, type Warning } from '../core/errors.js';
import { type EncodedLabels, encodeLabels } from '../core/labels.js';
import type { ColumnLayout } from '../evaluate/standard-pipeline.js';
import { ownColumns, takeFeatureRows } from '../table/apply-schema.js';
import { groupCodes, requireFeatures, schemaOf } from '../table/encode.js';
import type { AnyRecord } from '../table/records.js';
import type { Schema } from '../table/schema.js';
import type { LearningOptions, TableOptions } from './options.js';
import { matchClass } from './settings.js';
import { openTable, type TableInput, type TaskContext } from './task.js';

export interface LearningData extends ComparisonData {
  schema: Schema;
  layout: ColumnLayout;
  labels: EncodedLabels;
  warnings: Warning[];
}

/** Reads a table. Its X is the one that a model of its schema gets when it predicts on that table. */
export async function openLearningData(
  input: TableInput,
  options: TableOptions & LearningOptions<AnyRecord>,
  context: TaskContext,
  name?: string,
): Promise<LearningData> {
  const encoded = await openTable(input, options, context);
  const { table, features, textColumns, categoricalFeatures, roles, rows, y, warnings } = encoded;
  const unused = table.columns.find((_, position) => roles[position] === 'text' && !textColumns.includes(position));
  const hint = unused && `To learn from the free text in ${show(unused.name)}, name it in --text.`;
  if (features.length + textColumns.length === 0) {
    if (hint) throw new SmotekitError('NO_FEATURES', `No column holds numbers or categories. ${hint}`);
    requireFeatures(encoded);
  }
  if (hint) warnings.push({ code: 'TEXT_NOT_USED', message: hint });
  context.onTable?.(encoded, warnings, name);

  const schema = schemaOf(encoded);
  const textFeatures = textColumns.map((_, i) => features.length + i);
  const positions = [...features.map(({ column }) => column), ...textColumns];
  const isNumeric = categoricalFeatures.length + textColumns.length === 0;
  const labels = encodeLabels(y);
  const { positive, group } = options;
  return {
    X: isNumeric ? encoded.X : takeFeatureRows(ownColumns(table, positions, schema), schema, rows),
    y,
    categoricalFeatures,
    textFeatures,
    positive: positive === undefined ? undefined : matchClass(String(positive), labels.classes),
    groups: group === undefined ? undefined : groupCodes(encoded, group),
    schema,
    layout: { cols: schema.features.length, categorical: categoricalFeatures, text: textFeatures },
    labels,
    warnings,
  };
}
