import { show, SmotekitError } from './errors.js';
import { nearestName } from './suggest.js';

/** What one option accepts. An option that may be left unset has the default `null`. */
export interface OptionSpec {
  readonly default: unknown;
  /** One line, for help and docs. */
  readonly description: string;
  /** Completes "must be ..." in an error. */
  readonly expected: string;
  accepts(value: unknown): boolean;
  /** @internal Keeps the files of models that do not use the option as they were before it existed. */
  readonly storedOnlyIfSet?: true;
}

/** Option specs by option name. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** A whole number of at least `min`. */
export function integerOption(fallback: number | null, description: string, min = 1): OptionSpec {
  return {
    default: fallback,
    description,
    expected: `a whole number of at least ${min}`,
    accepts: (value) => Number.isSafeInteger(value) && (value as number) >= min,
  };
}

/** A finite number within the given limits: `min` and `max` are included, `above` is not. */
export function numberOption(
  fallback: number | null,
  description: string,
  { min = -Infinity, above = -Infinity, max = Infinity }: { min?: number; above?: number; max?: number } = {},
): OptionSpec {
  const limits = Object.entries({ 'at least': min, above, 'at most': max })
    .filter(([, limit]) => Number.isFinite(limit))
    .map((limit) => limit.join(' '));
  return {
    default: fallback,
    description,
    expected: limits.length > 0 ? `a number that is ${limits.join(' and ')}` : 'a number',
    accepts: (value) =>
      typeof value === 'number' && Number.isFinite(value) && value >= min && value > above && value <= max,
  };
}

/** One of a fixed list of values. */
export function choiceOption(fallback: unknown, description: string, choices: readonly unknown[]): OptionSpec {
  return {
    default: fallback,
    description,
    expected: `one of ${choices.map(show).join(', ')}`,
    accepts: (value) => choices.includes(value),
  };
}

/** True or false. */
export function booleanOption(fallback: boolean, description: string): OptionSpec {
  return choiceOption(fallback, description, [true, false]);
}

/** An option that is unset by default. With `fallback` null, that is also a way to leave it unset. */
export function unsetOption(expected: string, accepts: OptionSpec['accepts'], fallback?: null): OptionSpec {
  return { default: fallback, description: expected, expected, accepts };
}

/** An option whose default is null. */
export const nullableOption = (expected: string, accepts: OptionSpec['accepts']): OptionSpec =>
  unsetOption(expected, accepts, null);

export const threadsOption = integerOption(null, 'Threads to use; all cores if unset. Never changes a result');

const PEER_NAMES: Record<string, string> = {
  n_jobs: 'threads',
  nJobs: 'threads',
  seed: 'randomState',
  method: 'sampler',
  k: 'kNeighbors',
};

function unknownOption(owner: string, name: string, known: string[]): SmotekitError {
  const near = known.includes(PEER_NAMES[name]) ? PEER_NAMES[name] : nearestName(name, known);
  const remedy = near ? `Did you mean "${near}"?` : `Its options are: ${known.join(', ') || 'none'}.`;
  return new SmotekitError('UNKNOWN_OPTION', `${owner} has no option ${show(name)}. ${remedy}`);
}

/** Checks `given` against `specs` and fills in the defaults. `undefined` counts as not given. */
export function resolveOptions<Options extends object>(
  owner: string,
  specs: OptionSpecs,
  given: Options | undefined = {} as Options,
): Required<Options> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new SmotekitError('INVALID_OPTION', `${owner} takes its options as an object, not ${show(given)}.`);
  }
  const resolved = Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, spec.default]));
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(specs, name)) throw unknownOption(owner, name, Object.keys(specs));
    const spec = specs[name];
    if (value === undefined || value === spec.default) continue;
    if (!spec.accepts(value)) {
      throw new SmotekitError('INVALID_OPTION', `${owner}: ${name} must be ${spec.expected}, not ${show(value)}.`);
    }
    resolved[name] = value;
  }
  return resolved as Required<Options>;
}

/** A base class's options, less those that do not apply to a subclass. */
export function without(specs: OptionSpecs, ...names: string[]): OptionSpecs {
  return Object.fromEntries(Object.entries(specs).filter(([name]) => !names.includes(name)));
}
