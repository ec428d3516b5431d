// Turns the `samplers` and `models` options into plain data, with their grids spelled out, and builds them from it again.
import { type Classifier, hasMethods, nameOf, type Resampler } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import type { OptionSpecs } from '../core/options.js';
import { foldName } from '../core/suggest.js';
import { copyOf } from '../evaluate/fitting.js';
import { combinations } from '../evaluate/grid-search.js';
import { createModel } from '../model-registry.js';
import { createSampler } from '../registry.js';
import type { Candidate } from './options.js';
import type { Entrant } from './results.js';

type Options = Record<string, unknown>;

interface BuiltIn {
  name: string;
  type: { optionSpecs: OptionSpecs };
}

/** What tells a list of samplers from a list of models. */
export interface Kind<Step> {
  option: 'samplers' | 'models';
  methods: string[];
  builtIns: readonly BuiltIn[];
  find(name: string): BuiltIn;
  create(name: string, options: Options): Step;
  /** Names that always run, so that listing them adds nothing. */
  reserved: readonly string[];
}

const MAX_GRID = 1000;

const isRecord = (value: unknown): value is Options =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object')
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  return (
    value === null ||
    ((Array.isArray(value) || value.constructor === Object) && Object.values(value).every(isPlainData))
  );
}

function readCandidate<Step>(
  given: unknown,
  { option, methods }: Kind<Step>,
): Candidate<Step> | { use: Step; name?: undefined } {
  if (typeof given === 'string') return { name: given };
  if (hasMethods(given, ...methods)) return { use: given as Step };
  const { name, use, options = {}, grid = {}, ...others } = isRecord(given) ? given : ({} as Options);
  const faults = [
    typeof name !== 'string' &&
      `${show(given)} is not a name, { name, options, grid } or an object with ${methods.join(', ')}`,
    Object.keys(others).length > 0 &&
      `${show(name)} has ${show(Object.keys(others))}, which should go in "options" or "grid"`,
    use !== undefined && !hasMethods(use, ...methods) && `"use" of ${show(name)} must have ${methods.join(', ')}`,
    !isRecord(options) && `"options" of ${show(name)} must be an object`,
    !(isRecord(grid) && Object.values(grid).every((values) => Array.isArray(values) && values.length > 0)) &&
      `"grid" of ${show(name)} must give a list of values for each option`,
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new SmotekitError('INVALID_OPTION', `In ${option}, ${fault}.`);
  return given as Candidate<Step>;
}

function checkedCombinations(grid: Record<string, readonly unknown[]>): Options[] {
  const count = Object.values(grid).reduce((product, { length }) => product * length, 1);
  if (count > MAX_GRID) {
    throw new SmotekitError(
      'INVALID_OPTION',
      `A grid has ${count} combinations. List fewer values: the most is ${MAX_GRID}.`,
    );
  }
  return combinations(grid);
}

/** The options of a built-in's object that differ from the defaults. */
function changedOptions(step: object, { type }: BuiltIn): Options {
  const entries = Object.entries((step as { options: Options }).options);
  return Object.fromEntries(
    entries.filter(([name, value]) => name !== 'threads' && value !== type.optionSpecs[name].default),
  );
}

function labelOf(stem: string, options: Options): string {
  const text = (value: unknown): string =>
    typeof value === 'string' ? value : isPlainData(value) ? JSON.stringify(value) : '…';
  const parts = Object.entries(options).map(([name, value]) => `${name}=${text(value)}`);
  return parts.length > 0 ? `${stem}(${parts.join(', ')})` : stem;
}

/** Every entrant, and the objects of those that a name and plain options cannot rebuild. Bad options are an error here. */
export function readCandidates<Step extends object>(
  list: readonly unknown[],
  kind: Kind<Step>,
): { entrants: Entrant[]; own: Map<string, Step> } {
  const entrants: Entrant[] = [];
  const own = new Map<string, Step>();
  for (const item of list) {
    const { name, use, options, grid = {} } = readCandidate(item, kind) as Partial<Candidate<Step>>;
    if (!use && kind.reserved.some((known) => foldName(known) === foldName(name!))) continue;
    for (const combination of checkedCombinations(grid)) {
      const changes = { ...options, ...combination };
      const step = use ? copyOf(use, changes) : kind.create(name!, changes);
      const builtIn = use ? kind.builtIns.find(({ type }) => type === (step.constructor as unknown)) : kind.find(name!);
      const set = builtIn && use ? changedOptions(step, builtIn) : changes;
      const plain = Object.fromEntries(Object.entries(set).filter(([, value]) => isPlainData(value)));
      const custom = !builtIn || Object.keys(plain).length < Object.keys(set).length;
      const stem = use && name ? labelOf(name, changes) : labelOf(builtIn?.name ?? nameOf(step), set);

      const isTaken = (label: string): boolean =>
        kind.reserved.includes(label) || entrants.some((known) => known.label === label);
      if (!use && !custom && isTaken(stem)) continue;
      let label = stem;
      for (let count = 2; isTaken(label); count++) label = `${stem} ${count}`;
      entrants.push({ label, name: builtIn?.name ?? name ?? nameOf(step), options: plain, custom });
      if (custom) own.set(label, step);
    }
  }
  return { entrants, own };
}

/** The caller's own objects, by label. They cannot leave the thread that they were made on. */
export interface OwnObjects {
  samplers: Map<string, Resampler>;
  models: Map<string, Classifier>;
}

export function hasOption(step: object, name: string): boolean {
  return hasMethods(step, 'clone') && name in Object((step as { options?: unknown }).options);
}

/** A fresh copy with the run's seed unless it has its own, and one thread, as the units already fill the cores. */
function settle<Step extends object>(step: Step, seed: number): Step {
  const { options } = step as { options?: { randomState?: unknown } };
  return copyOf(step, {
    ...(hasOption(step, 'randomState') && options!.randomState == null && { randomState: seed }),
    ...(hasOption(step, 'threads') && { threads: 1 }),
  });
}

export function buildSampler({ label, name, options, custom }: Entrant, seed: number, own?: OwnObjects): Resampler {
  return settle(custom ? own!.samplers.get(label)! : createSampler(name, options), seed);
}

export function buildModel({ label, name, options, custom }: Entrant, seed: number, own?: OwnObjects): Classifier {
  return settle(custom ? own!.models.get(label)! : createModel(name, options), seed);
}
