// The model file. This is a stored format: add to it, and never change what a field means.
import type { Classifier } from '../core/contracts.js';
import { show, SmotekitError } from '../core/errors.js';
import { resolveOptions } from '../core/options.js';
import type { Label } from '../core/types.js';
import { optional } from '../evaluate/cross-validate.js';
import { hasMethods, isClassifier } from '../evaluate/fitting.js';
import { isLabel } from '../evaluate/metrics/inputs.js';
import { Pipeline } from '../evaluate/pipeline.js';
import type { Inputs } from '../preprocess/step.js';
import { decode, encode } from './codec.js';

const FORMAT = 'smotekit-model';
const VERSION = 1;

/** One column of the model's X. */
export interface StoredColumn {
  name: string;
  /** Left out, cells reach the model as they are read. */
  role?: 'numeric' | 'categorical' | 'text';
  /** The values that a categorical column had in training. */
  categories?: Label[];
}

/** The table that a model was trained on, as far as it takes to read another like it. */
export interface StoredTable {
  /** The columns of X, in order. */
  features: StoredColumn[];
  /** All the columns of the file, in order. */
  names: string[];
  target?: string;
  /** The further spellings of a missing value. */
  na?: string[];
}

/** The contents of a model file. */
export interface ModelFile {
  model: Classifier;
  table?: StoredTable;
  /** How the model came about, for people. Loading does not use it. */
  training?: object;
}

/** A loaded model. It is of the class that was saved, and has `predictProba` and `decisionFunction` if that had. */
export interface LoadedModel extends Classifier {
  predict(X: Inputs): Label[];
  predictProba(X: Inputs): number[][];
  decisionFunction(X: Inputs): number[] | number[][];
}

const isListOf = (value: unknown, test: (item: never) => boolean): boolean =>
  Array.isArray(value) && value.every(test as () => boolean);
const isText = (value: unknown): boolean => typeof value === 'string';

function isStoredTable({ features, names, na = [] }: StoredTable): boolean {
  const isColumn = ({ name, role = 'text', categories = [] }: StoredColumn): boolean =>
    names.includes(name) && ['numeric', 'categorical', 'text'].includes(role) && isListOf(categories, isLabel);
  return isListOf(names, isText) && isListOf(na, isText) && isListOf(features, isColumn) && features.length > 0;
}

export function writeModelFile({ model, table, training }: ModelFile): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, table, training, model: encode(model, true) })}\n`;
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
    if (text.slice(0, 200).includes(FORMAT)) throw damagedFile('its JSON is broken or cut short', cause);
    return null;
  }
}

export function readModelFile(source: string | Uint8Array | object, threads?: number): ModelFile {
  const text = source instanceof Uint8Array ? new TextDecoder().decode(source) : source;
  const {
    format,
    version,
    table,
    training,
    model: stored,
  } = Object(typeof text === 'string' ? parse(text.trim()) : text);
  if (format !== FORMAT) {
    throw new SmotekitError(
      'NOT_A_MODEL',
      'This is not a smotekit model. Give the JSON that saveModel or smotekit train wrote.',
    );
  }
  if (!Number.isInteger(version) || version < 1) throw damagedFile(`its version is ${show(version)}`);
  if (version > VERSION) {
    const message = `The model file has format version ${version}, and this smotekit reads up to ${VERSION}.`;
    throw new SmotekitError('NEWER_MODEL', `${message} Update smotekit.`);
  }
  try {
    const model = decode(stored, true, threads);
    if (table?.target === undefined ? !hasMethods(model, 'fit') : !predicts(model))
      throw damagedFile('it holds no model');
    if (table !== undefined && !isStoredTable(table)) throw damagedFile('its columns are malformed');
    return { model: model as Classifier, table, training };
  } catch (cause) {
    const { code, message } = cause as SmotekitError;
    if (code === 'DAMAGED_MODEL' || code === 'NEWER_MODEL') throw cause;
    if (code !== 'UNKNOWN_OPTION') throw damagedFile(message, cause);
    throw new SmotekitError('NEWER_MODEL', `The model is from a newer smotekit, or damaged: ${message}`, { cause });
  }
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
    { featureNames: optional('a list of distinct names', areNames) },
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
  return writeModelFile({ model: model as Classifier, table });
}

/** Rebuilds what `saveModel` or `smotekit train` stored, from its text, bytes or parsed JSON. No code in it is run. */
export function loadModel<Model extends object = LoadedModel>(json: string | Uint8Array | object): Model {
  return readModelFile(json).model as Model;
}

/** Whether a loaded object predicts classes, and is not just a transformer. */
export const predicts = (model: unknown): boolean =>
  model instanceof Pipeline ? model.model !== null : isClassifier(model);
