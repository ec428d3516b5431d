import { show, SmotekitError } from '../core/errors.js';
import { choiceOption, type OptionSpec, type OptionSpecs, resolveOptions } from '../core/options.js';
import { type Origin, removedRows } from '../core/plan.js';
import { type RandomState, randomStateOption } from '../core/random.js';
import { createSampler } from '../registry.js';
import { type ResampleReport, Sampler } from '../sampling/sampler.js';
import { encodeTable } from '../table/encode.js';
import { type AnyRecord, buildRecords, readRecords } from '../table/records.js';
import type { NumberColumn, Recipe, TextColumn } from '../table/table.js';
import { planDataset } from './plan-dataset.js';

type Key<Row> = keyof Row & string;

/** The options of `resampleRecords`. */
export interface ResampleRecordsOptions<Row, Found = object> {
  /** The key that holds the class. */
  target: Key<Row>;
  /** A sampler, or any name that `createSampler` takes. Default: `'smote'`. */
  sampler?: Sampler<object, Found> | string;
  /** The seed, in place of the sampler's own. */
  randomState?: RandomState | null;
  /** Keys that ride along without being features. */
  ignore?: readonly Key<Row>[];
  /** Keys whose values are categories, though they look like numbers. */
  categorical?: readonly Key<Row>[];
  /** Keys of numbers that are features, though they look like IDs. */
  numeric?: readonly Key<Row>[];
  /** More spellings of a missing value. */
  na?: readonly string[];
  /** `'column'`, the default, gives a new number its column's decimals, so integers stay integers. */
  precision?: 'column' | 'full';
  /** Called with a share that rises from 0 to 1. */
  onProgress?: (share: number) => void;
}

type IdKey = 'id' | 'ID' | 'Id' | 'uuid' | 'guid' | `${string}${'_id' | 'Id' | 'ID'}`;

/** A record of the result. An ID that tells all input rows apart is `null` in new rows. */
export type ResampledRecord<Row> = { [Name in keyof Row]: Name extends IdKey ? Row[Name] | null : Row[Name] };

/** The resampled records, with the story of each. Row numbers are positions in the input. */
export interface ResampleRecordsResult<Row, Found = object> extends ResampleReport<Found> {
  /** The surviving rows in their order, then the new ones. */
  rows: ResampledRecord<Row>[];
}

const unsetOption = (expected: string, accepts: OptionSpec['accepts']): OptionSpec => ({
  default: undefined,
  description: '',
  expected,
  accepts,
});

function optionSpecs(): OptionSpecs {
  const isText = (value: unknown): boolean => typeof value === 'string';
  const texts = unsetOption('a list of strings', (value) => Array.isArray(value) && value.every(isText));
  return {
    target: unsetOption('the name of a key', isText),
    sampler: unsetOption('a Sampler or its name', (value) => isText(value) || value instanceof Sampler),
    randomState: randomStateOption,
    ignore: texts,
    categorical: texts,
    numeric: texts,
    na: texts,
    precision: choiceOption('column', '', ['column', 'full']),
    onProgress: unsetOption('a function', (value) => typeof value === 'function'),
  };
}

/** The column handling is the command line's, and its messages name flags. */
function inOptionTerms(message: string): string {
  return message
    .replace('--scale standard', "a sampler with scale: 'standard'")
    .replace(', --ignore and --delimiter', ' and --ignore')
    .replace(/"(?:[^"\\]|\\.)*"|--(target|ignore|categorical|numeric|na)\b/g, (text, name) =>
      name ? `\`${name}\`` : text,
    );
}

/** The provenance columns count rows from 1, and leave missing values where an origin has -1 and 0. */
function originOf({ added }: Recipe): Origin {
  const [kind, row, neighbor, gap] = added as [TextColumn, NumberColumn, NumberColumn, NumberColumn];
  const positions = ({ values }: NumberColumn): Int32Array => new Int32Array(values).map((number) => number - 1);
  return {
    kind: new Uint8Array(kind.codes),
    row: positions(row),
    neighbor: positions(neighbor),
    gap: gap.values.map((value) => value || 0),
  };
}

function resample(records: AnyRecord[], options: ResampleRecordsOptions<AnyRecord>): ResampleRecordsResult<AnyRecord> {
  const { sampler: given = 'smote', randomState, precision, onProgress } = options;
  let sampler = typeof given === 'string' ? createSampler(given) : given;
  if (randomState !== null && 'randomState' in sampler.options) sampler = sampler.clone({ randomState });
  const { table, keys } = readRecords(records, options.na);
  const dataset = encodeTable(table, options);
  const {
    plan,
    table: resampled,
    warnings,
  } = planDataset(dataset, sampler, { precision, provenance: true, onProgress });
  const origin = originOf(resampled.recipe!);
  return {
    rows: buildRecords(records, keys, resampled.recipe!),
    origin,
    removed: removedRows(origin, records.length),
    warnings: warnings.map(({ code, message }) => ({ code, message: inOptionTerms(message) })),
    details: plan.details,
    seed: plan.seed,
  };
}

/**
 * Resamples an array of objects, which stays unchanged. Columns are handled as on the command line: numbers are
 * interpolated, categories chosen, and IDs, dates and free text ride along.
 *
 * @example
 * const { rows } = resampleRecords(payments, { target: 'fraud', sampler: new SMOTE({ randomState: 42 }) });
 */
export function resampleRecords<Row extends object, Found = object>(
  rows: Iterable<Row>,
  options: ResampleRecordsOptions<NoInfer<Row>, Found>,
): ResampleRecordsResult<Row, Found> {
  const checked = resolveOptions('resampleRecords', optionSpecs(), options);
  if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function') {
    throw new SmotekitError('INVALID_RECORDS', `resampleRecords takes an array of objects, not ${show(rows)}.`);
  }
  if (checked.target === undefined) {
    throw new SmotekitError('INVALID_OPTION', "resampleRecords needs the key that holds the class: { target: 'key' }.");
  }
  try {
    return resample(Array.from(rows) as AnyRecord[], checked as never) as ResampleRecordsResult<Row, Found>;
  } catch (cause) {
    if (!(cause instanceof SmotekitError) || !cause.message.includes('--')) throw cause;
    throw new SmotekitError(cause.code, inOptionTerms(cause.message), { cause });
  }
}
