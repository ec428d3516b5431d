import { total } from '../../src/core/numbers.js';
import { formatCount } from '../../src/core/text.js';
import type { ScoreName } from '../../src/evaluate/scoring.js';
import { fileInput } from '../../src/io/input.js';
import { checkOutput, isStdout } from '../../src/io/write-file.js';
import type { TrainTableOptions } from '../../src/tasks/options.js';
import type { TrainTableResult } from '../../src/tasks/train.js';
import * as task from '../../src/tasks/train.js';
import { type InputFlags, type RunFlags, taskOptions } from '../flags.js';
import { alignColumns, MAX_CLASSES_SHOWN } from '../messages.js';
import { checkJsonOutput, printJson, writeOutput } from '../output.js';
import { Terminal } from '../terminal.js';

type TrainFlags = TrainTableOptions & InputFlags & RunFlags & { output?: string };

const TITLES: Partial<Record<ScoreName, string>> = {
  averagePrecision: 'average precision',
  rocAuc: 'ROC AUC',
  f1: 'F1',
  balancedAccuracy: 'balanced accuracy',
  gMean: 'G-mean',
  mcc: 'MCC',
  accuracy: 'accuracy',
  brier: 'Brier score (lower is better)',
};

function describeSplits({ scores, report }: TrainTableResult, { testSize, repeats = 1, group }: TrainFlags): string {
  const folds = `${repeats > 1 ? `${repeats} x ` : ''}${scores!.f1.folds.length / repeats} folds`;
  const tested = total(report!.classes.map(({ support }) => support));
  return `${testSize ? `${formatCount(tested)} test rows` : folds}${group === undefined ? '' : `, grouped by ${group}`}`;
}

/** The held-out scores, and a line for each class. */
function describeScores(result: TrainTableResult, flags: TrainFlags): string[] {
  const { scores, report, positive } = result;
  if (!scores || !report) return [];
  const metrics = Object.entries(TITLES).flatMap(([name, title]) => {
    const summary = scores[name as ScoreName];
    return summary
      ? [[title, summary.mean.toFixed(3), summary.folds.length > 1 ? `± ${summary.std.toFixed(3)}` : '']]
      : [];
  });
  const classes = report.classes
    .slice(0, MAX_CLASSES_SHOWN)
    .map(({ label, precision, recall, f1, support }) => [
      label,
      ...[precision, recall, f1].map((score) => score.toFixed(3)),
      formatCount(support),
    ]);
  const indent = (line: string): string => `  ${line}`;
  return [
    '',
    `Held-out scores (${describeSplits(result, flags)}; ${positive === null ? 'means over the classes' : `positive class ${positive}`}):`,
    ...alignColumns(metrics, 'lrl').map(indent),
    '',
    ...alignColumns([['class', 'precision', 'recall', 'F1', 'scored'], ...classes], 'lrrrr').map(indent),
    '',
  ];
}

/** A line for each choice that was made on held-out rows. */
function describeChoices({ threshold: rule, bestParams }: TrainTableResult): string[] {
  const best = Object.entries(bestParams ?? {}).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  const lines = best.length > 0 ? [`Best of the grid: ${best.join(', ')}`] : [];
  if (!rule) return lines;
  if (rule.threshold === null)
    return [...lines, `Decision: each probability is divided by its class's share to the power ${rule.priorPower}`];
  return [...lines, `Threshold: predicts ${rule.positive} from ${Number(rule.threshold.toPrecision(4))} up`];
}

/** `smotekit train`. */
export async function train(path: string, flags: TrainFlags): Promise<void> {
  const { output } = flags;
  checkJsonOutput(flags, 'model');
  checkOutput(output, [path]);
  const terminal = new Terminal(flags);
  const result = await terminal.run(task.train(fileInput(path, flags), taskOptions(flags), terminal));
  const { model, target, features, method, modelName, ...rest } = result;
  const saves = output !== undefined || !process.stdout.isTTY;
  if (saves) await writeOutput(output, model.save());

  terminal.warn(result.warnings);
  terminal.say([
    `Rows: ${formatCount(result.rows)}; features: ${formatCount(features.length)}; classes: ${result.classes.length}`,
    `Method: ${method}; model: ${modelName}${result.calibration ? `, ${result.calibration} calibration` : ''}; seed: ${result.seed}`,
    ...describeChoices(result),
    ...describeScores(result, flags),
    saves
      ? `Fitted on all rows and saved to ${isStdout(output) ? 'standard output' : output}.`
      : 'Not saved: name a file with -o.',
  ]);
  if (flags.json) printJson({ input: path, output, target, features, method, model: modelName, ...rest });
}
