import { show, SmotekitError } from '../core/errors.js';
import { label, misfit, number, type JsonShape, text } from '../core/json-shape.js';
import type { DatasetFacts } from './assemble.js';
import type { ComparisonSettings } from './results.js';
import { isUnitOutcome, type UnitOutcome } from './units.js';

const FORMAT = 'smotekit-checkpoint';
const VERSION = 1;

/** The first entry of a checkpoint. Every later entry is the outcome of a unit. */
export interface CheckpointHeader {
  format: typeof FORMAT;
  version: number;
  settings: ComparisonSettings;
  datasets: Pick<DatasetFacts, 'hash' | 'positive' | 'averaged'>[];
}

export function checkpointHeader(settings: ComparisonSettings, facts: readonly DatasetFacts[]): CheckpointHeader {
  const datasets = facts.map(({ hash, positive, averaged }) => ({ hash, positive, averaged }));
  return { format: FORMAT, version: VERSION, settings, datasets };
}

/** The header of the entries given as `resume`. */
export function readHeader([first]: readonly unknown[]): CheckpointHeader {
  const shape: JsonShape = {
    format: (value: unknown) => value === FORMAT,
    version: (value: unknown) => value === VERSION,
    settings: { seed: number },
    datasets: [{ hash: text, positive: label }],
  };
  if (misfit(first, shape) === undefined) return first as CheckpointHeader;
  throw new SmotekitError(
    'DAMAGED_CHECKPOINT',
    'The checkpoint is damaged, or a newer release wrote it. Start the run afresh.',
  );
}

function describeChange(
  stored: CheckpointHeader,
  settings: ComparisonSettings,
  facts: readonly DatasetFacts[],
): string | undefined {
  if (stored.datasets.length !== facts.length) return `it has ${stored.datasets.length} data sets, not ${facts.length}`;
  for (const [i, { name, hash, positive, averaged }] of facts.entries()) {
    const old = stored.datasets[i];
    if (old.hash !== hash) return `the data of ${show(name)} has changed`;
    if (old.positive !== positive || old.averaged !== averaged)
      return `the positive class of ${show(name)} has changed`;
  }
  for (const [name, value] of Object.entries(settings)) {
    const old = stored.settings[name as keyof ComparisonSettings];
    if (JSON.stringify(old) === JSON.stringify(value)) continue;
    return Array.isArray(value)
      ? `the ${name} or their options have changed`
      : `its ${name} is ${show(old)}, not ${show(value)}`;
  }
  return undefined;
}

/** The outcomes that a checkpoint holds, if it is of this very run. A damaged one is left out, and so done again. */
export function resumeFrom(
  entries: readonly unknown[],
  settings: ComparisonSettings,
  facts: readonly DatasetFacts[],
): UnitOutcome[] {
  const change = describeChange(readHeader(entries), settings, facts);
  if (!change) return entries.filter((entry) => isUnitOutcome(entry, settings.models.length));
  throw new SmotekitError(
    'RESUME_MISMATCH',
    `Cannot resume the earlier run: ${change}. Go back to the same data and settings, or start afresh without resuming.`,
  );
}
