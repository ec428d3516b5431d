// Reads the model file. This is a stored format: add to it, and never change what a field means. A key that starts with
// "$" marks what JSON lacks. Classes are looked up by name in a fixed list, so a file can never make anything else run.
import { hasMethods, type Resampler } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import { isSchema, type Schema } from '../table/schema.js';
import type { Predictor } from './fitted-model.js';

export const MODEL_FORMAT = 'smotekit-model';
export const MODEL_VERSION = 1;

/** The contents of a model file. */
export interface ModelFile<Model> {
  model: Model;
  table?: Schema;
  /** How the model came about, for people. Loading does not use it. */
  training?: object;
}

/** What rebuilds an estimator. A pipeline's `options` are its steps. Neither it nor a sampler has a `state`. */
export interface EstimatorParts {
  className: string;
  options: object;
  state?: unknown;
}

/** Makes an object of its parts. Estimators within options are not `fitted`, and have no state. */
export type Rebuild = (parts: EstimatorParts, fitted: boolean) => object;

/** Whether a class's options are steps, which are fitted if it is. */
export const holdsSteps = (className: string): boolean => className === 'Pipeline';

/** Whether a loaded object predicts classes, and is not just a transformer. */
export const predicts = (model: unknown): model is Predictor =>
  hasMethods(model, 'predict') && (model as { model?: unknown }).model !== null;

export function unknownClass(className: string): SmotekitError {
  const message = `The model holds a ${show(className)}, which this version of smotekit does not have.`;
  return new SmotekitError('NEWER_MODEL', `${message} Update smotekit; if it is up to date, the file is damaged.`);
}

export function requireState(className: string, state: unknown): unknown {
  if (state === undefined) throw new TypeError(`${className} has lost what it learned`);
  return state;
}

/** Stands for a sampler that is the user's own code. Predicting never runs a sampler, so the model loses nothing. */
class UnstoredSampler implements Resampler {
  readonly className: string;

  constructor(className: string) {
    this.className = className;
  }

  fitResample(): never {
    const message = `${this.className} is your own code, which a stored model does not hold.`;
    throw new SmotekitError('NOT_STORABLE', `${message} To fit again, put it back: clone({ sampler }).`);
  }
}

function unstoredFunction(option: unknown): () => never {
  return () => {
    const message = `The option ${option} was your own function, which a stored model does not hold.`;
    throw new SmotekitError('NOT_STORABLE', `${message} To fit again, put it back with clone.`);
  };
}

export const mapValues = (record: object, map: (value: unknown, key: string) => unknown): Record<string, unknown> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));

function decode(value: unknown, fitted: boolean, rebuild: Rebuild): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const each = (item: unknown): unknown => decode(item, fitted, rebuild);
  if (Array.isArray(value)) return value.map(each);
  if ('$class' in value) {
    const { $class: className, options, state } = value as Record<string, unknown>;
    if (typeof className !== 'string') throw new TypeError('a part has no class');
    if (typeof options !== 'object' || options === null) throw new TypeError(`${className} has no options`);
    const given = decode(options, fitted && holdsSteps(className), rebuild) as object;
    return rebuild({ className, options: given, state: fitted ? each(state) : undefined }, fitted);
  }
  if ('$number' in value) return Number(value.$number);
  if ('$sampler' in value) return new UnstoredSampler(String(value.$sampler));
  if ('$function' in value) return unstoredFunction(value.$function);
  if ('$map' in value) return new Map(each(value.$map) as [unknown, unknown][]);
  if ('$record' in value) return Object.fromEntries(each(value.$record) as [string, unknown][]);
  return mapValues(value, each);
}

function damagedFile(why: string, cause?: unknown): SmotekitError {
  return new SmotekitError('DAMAGED_MODEL', `The model file is damaged (${why}). Get it again, or train anew.`, {
    cause,
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (text.slice(0, 200).includes(MODEL_FORMAT)) throw damagedFile('its JSON is broken or cut short', cause);
    return null;
  }
}

/** Bytes as text. PowerShell's `>` writes UTF-16, with a mark that says so. */
export function textOrParsed(source: string | object): string | object {
  if (!(source instanceof Uint8Array || source instanceof ArrayBuffer)) return source;
  const bytes = new Uint8Array(source as Uint8Array);
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** Opens a model file from its text, bytes or parsed JSON. */
export function readModelFile(source: string | Uint8Array | object, rebuild: Rebuild): ModelFile<object> {
  const text = textOrParsed(source);
  const {
    format,
    version,
    table,
    training,
    model: stored,
  } = Object(typeof text === 'string' ? parse(text.trim()) : text);
  if (format !== MODEL_FORMAT) {
    let remedy = 'Give the JSON that saveModel or smotekit train wrote.';
    if (hasMethods(text, 'then')) remedy = 'It is a promise: await it first.';
    else if (typeof text === 'string' && text.startsWith('\x1f')) remedy = 'It is compressed: gunzip it first.';
    else if (typeof text === 'string' && /^[^{\n]+\.(?:json|gz)$/.test(text))
      remedy = 'It is a path: read the file first.';
    throw new SmotekitError('NOT_A_MODEL', `This is not a smotekit model. ${remedy}`);
  }
  if (!Number.isInteger(version) || version < 1) throw damagedFile(`its version is ${show(version)}`);
  if (version > MODEL_VERSION) {
    const message = `The model file has format version ${version}, and this smotekit reads up to ${MODEL_VERSION}.`;
    throw new SmotekitError('NEWER_MODEL', `${message} Update smotekit.`);
  }
  try {
    const model = decode(stored, true, rebuild);
    if (!predicts(model) && (table?.target !== undefined || !hasMethods(model, 'transform')))
      throw damagedFile('it holds no model');
    if (table !== undefined && !isSchema(table)) throw damagedFile('its columns are malformed');
    return { model: model as object, table, training };
  } catch (cause) {
    const { code, message } = cause as SmotekitError;
    if (code === 'DAMAGED_MODEL' || code === 'NEWER_MODEL') throw cause;
    if (code !== 'UNKNOWN_OPTION') throw damagedFile(message, cause);
    throw new SmotekitError('NEWER_MODEL', `The model is from a newer smotekit, or damaged: ${message}`, { cause });
  }
}
