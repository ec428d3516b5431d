import { applyPlan } from '../core/apply-plan.js';
import { range, select } from '../core/arrays.js';
import type { Resampler } from '../core/contracts.js';
import type { Dataset } from '../core/dataset.js';
import { show, SmotekitError } from '../core/errors.js';
import { denseFeatures, type Features, takeSparseRows, toDense } from '../core/features.js';
import { findClass, groupByClass } from '../core/labels.js';
import { rowCount } from '../core/matrix-kinds.js';
import type { OptionSpecs } from '../core/options.js';
import { keepOrCopy, Plan } from '../core/plan.js';
import { readFeatures } from '../core/read-features.js';
import type { AnyMatrix } from '../core/types.js';
import { openIndex, type Outcome, type Run } from '../sampling/context.js';
import { Sampler, type SamplerOptions } from '../sampling/sampler.js';

/** Whether a value can be a step of a chain. */
export function isResampler(value: unknown): value is Resampler {
  return typeof (value as Resampler | null)?.fitResample === 'function';
}

function plainRows(features: Features): AnyMatrix {
  if (features.sparse) return takeSparseRows(features.sparse, range(features.rows));
  return Array.from(range(features.rows), (row) => Array.from(toDense(features, [row])));
}

/** For each output row, an input row with its values and class, or -1. Of equal rows, each is used before any is reused. */
function matchRows({ features, labels }: Dataset, output: Features, codes: Int32Array): Int32Array {
  const values = new Float64Array(features.cols);
  const textOf = (from: Features, row: number, code: number): string => {
    from.readRow(row, values, 0);
    return values.reduce((key, value, col) => (value === 0 ? key : `${key} ${col}:${value}`), String(code));
  };
  const unused = new Map<string, number[]>();
  for (let row = features.rows - 1; row >= 0; row--) {
    const key = textOf(features, row, labels.codes[row]);
    if (!unused.get(key)?.push(row)) unused.set(key, [row]);
  }
  return codes.map((code, row) => {
    const equal = unused.get(textOf(output, row, code)) ?? [-1];
    return equal.length > 1 ? equal.pop()! : equal[0];
  });
}

/** The plan that gives `output`, worked out from its values. */
function tracePlan(dataset: Dataset, output: Features, codes: Int32Array, run: Run): Plan {
  const matches = matchRows(dataset, output, codes);
  const index = openIndex(dataset, {}, run);
  groupByClass(dataset.labels).forEach((members, code) => {
    const made = select(range(codes.length), (row) => matches[row] === -1 && codes[row] === code);
    if (made.length === 0) return;
    if (members.length === 0) {
      const message = `A step of the chain made rows of class ${show(dataset.labels.classes[code])}, which an earlier step had emptied.`;
      throw new SmotekitError(
        'INVALID_RESULT',
        `${message} Leave that class out of the earlier step's samplingStrategy.`,
      );
    }
    const points = denseFeatures({ data: toDense(output, made), rows: made.length, cols: output.cols });
    const nearest = index.nearestTo({ ...points, hasGaps: output.hasGaps }, 1, { among: members });
    // A new row's nearest input row is stored as -2 - row, to tell it from a match and from -1.
    nearest.rows.forEach((row, i) => (matches[made[i]] = -2 - row));
  });
  const plan = new Plan(codes.length);
  const taken = new Uint8Array(dataset.features.rows);
  matches.forEach((match, row) => {
    if (match >= 0) keepOrCopy(plan, matches.subarray(row, row + 1), taken);
    else plan.custom(-2 - match, toDense(output, [row]));
  });
  return plan;
}

/**
 * Runs anything that has `fitResample` as a step. It gets rows of numbers, or CSR, with categories as codes. What it
 * gives back is traced by its values, and a row that is new starts from the nearest row of its class.
 */
export class ForeignStep extends Sampler<SamplerOptions & { step?: Resampler }> {
  static override readonly optionSpecs: OptionSpecs = {
    step: { default: null, description: 'The step', expected: 'an object with fitResample', accepts: isResampler },
  };

  /** @internal */
  resample(dataset: Dataset, run: Run): Outcome<object> {
    const { features, labels } = dataset;
    const { cols } = features;
    const y = Array.from(labels.codes, (code) => labels.classes[code]);
    const result = this.options.step.fitResample(plainRows(features), y);
    const rows = result?.X && result.y ? rowCount(result.X) : -1;
    const output = rows > 0 ? readFeatures(result.X, { allowMissing: features.hasGaps }) : undefined;
    if (output?.cols !== cols || result.y.length !== rows) {
      const message = `A step of a chain must give { X, y } with rows of ${cols} columns, and one label a row.`;
      throw new SmotekitError('INVALID_RESULT', `${message} To change the columns, use a Pipeline.`);
    }
    const codes = Int32Array.from(result.y as ArrayLike<unknown>, (label) =>
      findClass(labels.classes, label, 'A step of the chain'),
    );
    const plan = tracePlan(dataset, output, codes, run);
    return { origin: plan.origin, output: applyPlan(dataset, plan), details: {}, seed: null };
  }
}
