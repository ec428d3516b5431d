import { type Classifier, hasMethods, isSampler, nameOf } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import type { Estimator } from '../core/estimator.js';
import { isListOf, isText } from '../core/json-shape.js';
import { nullableOption, resolveOptions } from '../core/options.js';
import type { Label } from '../core/types.js';
import {
  holdsSteps,
  mapValues,
  MODEL_FORMAT,
  MODEL_VERSION,
  type ModelFile,
  readModelFile,
} from '../inference/model-file.js';
import type { Inputs } from '../preprocess/step.js';
import { isBuiltIn, rebuild, takeApart } from './estimator-parts.js';

/** Options that only `fit` reads. A function there is stored as a mark, and the model loses nothing but a second fit. */
const FIT_ONLY = ['samplingStrategy', 'scoring'];

function notStorable(what: string): SmotekitError {
  return new SmotekitError(
    'NOT_STORABLE',
    `${what} cannot be stored: a model file holds no code, only the options and state of built-in steps.`,
  );
}

function encodeEstimator(object: object, fitted: boolean): unknown {
  if (!isBuiltIn(object)) throw notStorable(`This ${nameOf(object)}`);
  const { className, options, state } = takeApart(object, fitted);
  if (holdsSteps(className)) return { $class: className, options: encode(options, fitted) };
  const specs = (object.constructor as Partial<typeof Estimator>).optionSpecs ?? {};
  // Neither the threads of this machine nor a generator of seeds matters to a fitted model.
  const stored = Object.entries(options)
    .filter(([option, value]) => !specs[option]?.storedOnlyIfSet || value !== specs[option].default)
    .filter(([option, value]) => option !== 'threads' && !(option === 'randomState' && typeof value === 'function'))
    .map(([option, value]) => [
      option,
      typeof value === 'function' && FIT_ONLY.includes(option)
        ? { $function: option }
        : encode(value, false, `${className}'s ${option}`),
    ]);
  return { $class: className, options: Object.fromEntries(stored), state: encode(state, true) };
}

function encodeStep(object: object, fitted: boolean): unknown {
  try {
    return encodeEstimator(object, fitted);
  } catch (error) {
    if (isSampler(object) && (error as SmotekitError).code === 'NOT_STORABLE') return { $sampler: nameOf(object) };
    throw error;
  }
}

/** Models and steps in `value` keep their state if `fitted`. Those within options are recipes, and never do. */
function encode(value: unknown, fitted: boolean, owner = 'An option'): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  if (typeof value === 'function') throw notStorable(`${owner}, a function,`);
  if (typeof value !== 'object' || value === null) return value;
  const each = (item: unknown): unknown => encode(item, fitted, owner);
  if (Array.isArray(value)) return value.map(each);
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array, each);
  if (value instanceof Map) return { $map: each([...value]) };
  if (isSampler(value) || hasMethods(value, 'fit')) return encodeStep(value, fitted);
  return Object.keys(value).some((key) => key.startsWith('$'))
    ? { $record: each(Object.entries(value)) }
    : mapValues(value, each);
}

/** A loaded model. It is of the class that was saved, and has `predictProba` and `decisionFunction` if that had. */
export interface LoadedModel extends Classifier {
  predict(X: Inputs): Label[];
  predictProba(X: Inputs): number[][];
  decisionFunction(X: Inputs): number[] | number[][];
}

export function writeModelFile({ model, table, training }: ModelFile<object>): string {
  return `${JSON.stringify({ format: MODEL_FORMAT, version: MODEL_VERSION, table, training, model: encode(model, true) })}\n`;
}

/**
 * A fitted model, transformer or whole pipeline as versioned JSON text, which every later release loads.
 * With `featureNames`, one for each column of X, `smotekit predict` can use the file.
 */
export function saveModel(model: { fit: unknown }, options?: { featureNames?: readonly string[] }): string {
  const areNames = (value: unknown): boolean =>
    isListOf(value, isText) && new Set(value as []).size === (value as []).length;
  const { featureNames } = resolveOptions(
    'saveModel',
    { featureNames: nullableOption('a list of distinct names', areNames) },
    options,
  );
  if (!hasMethods(model, 'fit')) {
    throw new SmotekitError(
      'NOT_STORABLE',
      `saveModel takes a fitted model, transformer or Pipeline, not ${show(model)}.`,
    );
  }
  const table = featureNames?.length
    ? { features: featureNames.map((name) => ({ name })), names: [...featureNames] }
    : undefined;
  return writeModelFile({ model, table });
}

/** Rebuilds what `saveModel` or `smotekit train` stored, from its text, bytes or parsed JSON. No code in it is run. */
export function loadModel<Model extends object = LoadedModel>(json: string | Uint8Array | object): Model {
  return readModelFile(json, rebuild).model as Model;
}
