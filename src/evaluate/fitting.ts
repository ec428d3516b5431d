// What pipelines, cross-validation and the models that hold other models share.
import { type Classifier, type FitOptions, hasMethods, nameOf, stopsEarly } from '../core/contracts.js';
import { show, SmotekitError, type Warning } from '../core/errors.js';
import { knownOrigin } from '../core/known-origin.js';
import { type EncodedLabels, encodeLabels, takeLabels } from '../core/labels.js';
import { rowCount } from '../core/matrix-kinds.js';
import { weightOfNewRow } from '../core/new-row-weight.js';
import { choiceOption, type OptionSpec, resolveOptions, unsetOption } from '../core/options.js';
import { composeOrigins, type Origin } from '../core/plan.js';
import { takeRows } from '../core/take-rows.js';
import type { AnyMatrix, Label, Labels, NumericMatrix } from '../core/types.js';
import type { Inputs } from '../preprocess/step.js';
import type { FittingRules } from '../rules/rule.js';
import { groupsOption } from './group-folds.js';
import { checkLength, checkWeights, isList, METRIC_SPECS } from './metrics/inputs.js';
import { checkTimes, timesOption } from './time-splits.js';

/** What `fit` takes on a pipeline, or on a model that holds rows out itself. */
export interface GroupedFitOptions extends FitOptions {
  /** A value for each row. Rows with one value stay in one fold. */
  groups?: ArrayLike<Label> | null;
  /** A time for each row. Held-out rows are then later than the rows that are fitted on. */
  times?: ArrayLike<number> | null;
  /**
   * What `sampleWeight` reaches. With `'all'`, also the scores of held-out rows, and a synthetic row's weight is
   * interpolated between its parents'. Default: `'fit'`, where it has that of the row that it starts from.
   */
  weightScope?: 'fit' | 'all';
  /** @internal Set by the table calls, for a pipeline of the standard steps. */
  tableRules?: FittingRules | null;
  /** @internal Set by a pipeline, for a model that stops early after a sampler. */
  origin?: Origin | null;
}

export const tableRulesOption = (): OptionSpec =>
  unsetOption("a table call's rules", (value) => Array.isArray(Object(value).categories));

export const weightScopeOption = (): OptionSpec => choiceOption('fit', 'What sampleWeight reaches', ['fit', 'all']);

/** X and y, with what else belongs to each row. X is typed as a model takes it, though a pipeline takes more. */
export interface Rows extends GroupedFitOptions {
  X: NumericMatrix;
  y: Labels;
}

/** Checks that all parts have the same rows. */
export function readRows(X: Inputs, y: Labels, options?: GroupedFitOptions): Rows & { labels: EncodedLabels } {
  const specs = {
    sampleWeight: METRIC_SPECS.sampleWeight,
    groups: groupsOption,
    times: timesOption,
    weightScope: weightScopeOption(),
    tableRules: tableRulesOption(),
    origin: unsetOption("a sampler's origin", (value) => isList(Object(value).kind)),
  };
  const { sampleWeight, groups, times, weightScope, tableRules, origin } = resolveOptions('fit', specs, options);
  const labels = encodeLabels(y, rowCount(X as AnyMatrix));
  if (y.length === 0) throw new SmotekitError('NO_ROWS', 'X has no rows.');
  checkWeights(sampleWeight, y.length);
  if (groups) checkLength('groups', groups, y.length);
  if (times) checkTimes(times, y.length);
  return { X: X as NumericMatrix, y, sampleWeight, groups, times, weightScope, tableRules, origin, labels };
}

export function pick<Item>(items: ArrayLike<Item> | null | undefined, rows: ArrayLike<number>): Item[] | null {
  return items ? Array.from(rows, (row) => items[row]) : null;
}

export function subset(all: Rows, rows: ArrayLike<number>): Rows {
  const { X, y, sampleWeight, groups, times, weightScope, tableRules, origin } = all;
  // An item may be a text or a missing value, and not a row.
  const copyItem = (item: number[]): number[] => (typeof item === 'object' && item?.slice ? item.slice() : item);
  return {
    X: Array.isArray(X) ? pick(X, rows)!.map(copyItem) : takeRows(X, rows),
    y: takeLabels(y, rows),
    sampleWeight: pick(sampleWeight, rows),
    groups: pick(groups, rows),
    times: pick(times, rows),
    weightScope,
    tableRules,
    origin:
      origin &&
      composeOrigins(
        origin,
        knownOrigin({ kind: new Uint8Array(rows.length), row: Int32Array.from(rows) }, rows.length),
      ),
  };
}

/** Whether a model splits its training rows itself, and so must be told the groups. */
export const holdsRowsOut = (model: object): boolean => (model as { holdsRowsOut?: unknown }).holdsRowsOut === true;

/** Of what belongs to the rows, what a model's `fit` takes. */
export function fitOptionsFor(model: object, options: GroupedFitOptions): GroupedFitOptions {
  const { sampleWeight, groups, times, weightScope, tableRules, origin } = options;
  const splits = holdsRowsOut(model);
  const stops = stopsEarly(model);
  return {
    ...(sampleWeight && { sampleWeight }),
    ...(sampleWeight && weightScope === 'all' && (splits || 'steps' in model) && { weightScope }),
    ...(tableRules && (splits || 'steps' in model) && { tableRules }),
    ...(groups && (splits || stops) && { groups }),
    ...(times && (splits || stops) && { times }),
    ...(origin && stops && { origin }),
  };
}

/** Fits `model` itself. */
export function fitOn<Model extends Classifier>(model: Model, rows: Rows): Model {
  model.fit(rows.X, rows.y, fitOptionsFor(model, rows));
  return model;
}

/** The rows that a sampler gave, with the weight, group and time that follow from their origins. */
export function resampledRows(
  rows: Rows,
  { X, y }: Pick<Rows, 'X' | 'y'>,
  origin: Partial<Origin> & Pick<Origin, 'row'>,
): Rows {
  const { sampleWeight: weights, weightScope } = rows;
  const { row, neighbor, gap } = origin;
  const interpolates = weights && weightScope === 'all' && neighbor && gap;
  const sampleWeight = interpolates
    ? Float64Array.from(row, (_, i) => weightOfNewRow({ row, neighbor, gap }, i, (at) => weights[at]))
    : pick(weights, row);
  return { X, y, sampleWeight, weightScope, groups: pick(rows.groups, row), times: pick(rows.times, row) };
}

/** The origin of a sampler's result, traced back through the samplers that gave it its rows. */
export function originAfter(rows: Rows, result: { y: Labels; origin?: Partial<Origin> }): Origin {
  const own = knownOrigin(result.origin, result.y.length);
  return rows.origin && result.origin?.row ? composeOrigins(rows.origin, own) : own;
}

/** Splits `step.option` or `step__option`. */
export function splitPath(path: string): [head: string, rest: string | undefined] {
  const match = /^(.*?)(?:\.|__)(.*)$/s.exec(path);
  return match ? [match[1], match[2]] : [path, undefined];
}

/** Turns `{ 'smote.kNeighbors': 3 }` into `{ smote: copy }`, where the option `smote` holds a step of its own. */
function nestChanges(step: object, changes: object): object {
  const current = { ...(step as { options?: object }).options, ...changes } as Record<string, unknown>;
  const names = Object.entries(changes).map(([path, value]) => {
    const [head, rest] = splitPath(path);
    if (rest === undefined || !Object.hasOwn(current, head)) return path;
    if (!hasMethods(current[head], 'clone')) {
      throw new SmotekitError(
        'UNKNOWN_OPTION',
        `${nameOf(step)}: to change ${show(path)}, first give the option ${head} an object.`,
      );
    }
    current[head] = copyOf(current[head] as object, { [rest]: value });
    return head;
  });
  return Object.fromEntries(names.map((name) => [name, current[name]]));
}

/** An unfitted copy. A sampler learns nothing, so one with no `clone` can stand for its own copy. */
export function copyOf<Step extends object>(step: Step, changes: object = {}): Step {
  const unchanged = Object.keys(changes).length === 0;
  if (hasMethods(step, 'clone'))
    return (step as unknown as { clone(changes: object): Step }).clone(nestChanges(step, changes));
  if (unchanged && hasMethods(step, 'fitResample')) return step;
  const why = unchanged ? 'so that each fold gets a fresh copy' : `to take the options ${show(Object.keys(changes))}`;
  throw new SmotekitError('INVALID_STEP', `${nameOf(step)} needs a clone(changes) method, ${why}.`);
}

/** The `warnings` of a fitted step or a sampler's result, if it has any. */
export function warningsOf(source: object): Warning[] {
  const { warnings } = source as { warnings?: unknown };
  return Array.isArray(warnings) ? warnings : [];
}

/** A sampler's warnings, and the recall of an approximate search, for which a fit has no other place. */
export function resamplingWarnings(sampler: object, result: object): Warning[] {
  const { approximation } = result as { approximation?: { recall: number; checkedRows: number } };
  if (!approximation?.checkedRows) return warningsOf(result);
  const message = `${nameOf(sampler)} searched approximately, with a recall of ${approximation.recall.toFixed(3)} on ${approximation.checkedRows} rows that were checked.`;
  return [...warningsOf(result), { code: 'APPROXIMATE_SEARCH', message }];
}

/** The first of the warnings that differ only in their figures, as those of several folds do. */
export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  const gist = ({ code, message }: Warning): string => code + message.replace(/(class \S+)|\d[\d.e+-]*/gi, '$1');
  const seen = new Set<string>();
  return warnings.filter((warning) => !seen.has(gist(warning)) && seen.add(gist(warning)));
}

/** Hides the scoring methods of `holder` that `model` lacks, so that callers can tell what it offers. */
export function mirrorMethods(holder: object, model: Partial<Classifier> | null): void {
  for (const method of ['predictProba', 'decisionFunction'] as const) {
    if (model?.[method]) Reflect.deleteProperty(holder, method);
    else Object.defineProperty(holder, method, { value: undefined, configurable: true });
  }
}

/** Runs the work of one fold. An error says so, because the rows that it names are the fold's. */
export function inFold<Result>(fold: number, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof SmotekitError) || !/\brow \d/i.test(cause.message) || cause.cause) throw cause;
    throw new SmotekitError(cause.code, `In fold ${fold + 1}, counting its own rows: ${cause.message}`, { cause });
  }
}
