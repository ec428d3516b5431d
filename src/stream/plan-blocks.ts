// Runs a sampler on a dataset that stays on disk.
import { mediansToFill } from '../core/column-stats.js';
import { show, SmotekitError, type Warning } from '../core/errors.js';
import type { Features } from '../core/features.js';
import { requireTwoClasses } from '../core/labels.js';
import type { Origin } from '../core/plan.js';
import type { EncodedBlocks } from '../io/blocks/encode.js';
import { fitMeasure, type Geometry } from '../neighbors/create-engine.js';
import { learnScales, type Scales } from '../neighbors/rescale.js';
import type { Engine } from '../neighbors/search.js';
import { PLAN_COST } from '../sampling/output.js';
import { Progress } from '../sampling/progress.js';
import type { Sampler } from '../sampling/sampler.js';
import type { PlannedRows } from '../table/decode.js';
import { BlockEngine } from './block-engine.js';
import type { Allowance } from './budget.js';
import { StoredRows } from './stored-rows.js';

/** A plan, with the rows that it reads. */
export interface BlockPlan extends PlannedRows {
  origin: Origin;
  input: StoredRows;
  warnings: Warning[];
  seed: number | null;
}

function someColumns(features: Features, columns: readonly number[]): Features {
  const whole = new Float64Array(features.cols);
  return {
    rows: features.rows,
    cols: columns.length,
    readRow(row, out, at) {
      features.readRow(row, whole, 0);
      for (let j = 0; j < columns.length; j++) out[at + j] = whole[columns[j]];
    },
  };
}

/** `learnScales`, but a median takes a whole column, so only a few are found at a time. */
function learnInTurns(
  { features, categorical, scale }: Geometry,
  incomplete: readonly number[],
  atOnce: number,
): Scales {
  const { rows, cols, readRow, hasGaps } = features;
  const medians = new Float64Array(cols);
  const numeric = incomplete.filter((col) => !categorical.includes(col));
  for (let first = 0; first < numeric.length; first += atOnce) {
    const columns = numeric.slice(first, first + atOnce);
    mediansToFill(someColumns(features, columns)).forEach((median, j) => (medians[columns[j]] = median));
  }
  return { ...learnScales({ rows, cols, readRow }, categorical, scale), medians: hasGaps ? medians : undefined };
}

function rowsOfClasses({ labels: { codes, counts } }: EncodedBlocks, classes: readonly number[]): Int32Array {
  const isWanted = new Uint8Array(counts.length);
  for (const code of classes) isWanted[code] = 1;
  const rows = new Int32Array(classes.reduce((sum, code) => sum + counts[code], 0));
  for (let row = 0, count = 0; count < rows.length; row++) if (isWanted[codes[row]]) rows[count++] = row;
  return rows;
}

/** The plan that `sampler.plan` gives for the same dataset in memory. */
export function planInBlocks(
  sampler: Sampler,
  dataset: EncodedBlocks,
  { heldClasses, blockRows, medianColumns }: Allowance,
  { onProgress, tidy }: { onProgress?: (share: number) => void; tidy?: () => void } = {},
): BlockPlan {
  const { labels, incomplete, features } = dataset;
  const reading = sampler.reading();
  if (incomplete.length > 0 && reading.missing !== 'allow') {
    throw new SmotekitError(
      'MISSING_VALUE',
      `Column ${show(features[incomplete[0]].name)} has a missing value. Fill it, or allow missing values.`,
    );
  }
  requireTwoClasses(labels);
  const input = new StoredRows(dataset);
  input.hold(rowsOfClasses(dataset, heldClasses));

  const learned = new WeakMap<Features, Scales>();
  const createEngine = (geometry: Geometry): Engine => {
    if (!learned.has(geometry.features))
      learned.set(geometry.features, learnInTurns(geometry, incomplete, medianColumns));
    return new BlockEngine(geometry.features, fitMeasure(geometry, learned.get(geometry.features)), blockRows, tidy);
  };
  const categorical = Array.isArray(reading.categorical) ? dataset.categoricalFeatures : [];
  const warnings: Warning[] = [];
  const { origin, output, seed } = sampler.resample(
    { features: input, labels, categorical, float32: false },
    { warnings, rowCost: PLAN_COST, progress: onProgress && new Progress(onProgress), createEngine },
  );
  return { origin, readRow: output.features.readRow, input, warnings, seed };
}
