// Making, asking and storing the models inside an ensemble. They may be any model, a pipeline or a user's own.
import { type Classifier, hasMethods, type Storable } from '../core/contracts.js';
import type { Warning } from '../core/errors.js';
import type { OptionSpec } from '../core/options.js';

/** An option that holds an object with these methods. */
export function objectOption(description: string, example: string, ...methods: string[]): OptionSpec {
  return {
    default: null,
    description,
    expected: `an object with ${methods.join(', ')}, such as new ${example}()`,
    accepts: (value) => hasMethods(value, ...methods),
  };
}

export function estimatorOption(fallback: string): OptionSpec {
  const description = `The model that each member is a copy of; ${fallback} if unset`;
  return objectOption(description, 'DecisionTreeClassifier', 'fit', 'predict', 'clone');
}

interface Template {
  options?: object;
  steps?: readonly (readonly [string, Template | null])[];
  clone?(changes?: object): unknown;
}

/** The settings that a model, or the steps of a pipeline, have options for. */
function applicable({ options = {}, steps }: Template, settings: [string, unknown][]): [string, unknown][] {
  if (!Array.isArray(steps)) return settings.filter(([name]) => Object.hasOwn(options, name));
  return steps.flatMap(([name, step]) =>
    applicable(step ?? {}, settings).map(([path, value]): [string, unknown] => [`${name}.${path}`, value]),
  );
}

/** An unfitted copy of a model or sampler, with those of the settings that it takes. Null settings are left alone. */
export function copyWith<Step extends object>(template: Step, settings: Record<string, unknown>): Step {
  const given = Object.entries(settings).filter(([, value]) => value !== null);
  return ((template as Template).clone?.(Object.fromEntries(applicable(template, given))) as Step) ?? template;
}

/** Adds the warnings of a member or a sampler's result to `warnings`, one of each kind. */
export function passOnWarnings(source: object, warnings: Warning[]): void {
  const { warnings: own } = source as { warnings?: unknown };
  for (const warning of Array.isArray(own) ? own : []) {
    if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
  }
}

/** A member's state. A pipeline has none of its own, so it goes in whole, and the model file spells it out. */
export function storeMember(member: Classifier): object {
  return hasMethods(member, 'saveState') ? { state: (member as Classifier & Storable).saveState() } : { model: member };
}
