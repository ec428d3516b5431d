// What is known of a table once its rows are gone. It is part of the model file: never change what a field means.
import { isListOf, isText } from '../core/json-shape.js';
import { isLabel } from '../core/labels.js';
import type { Label } from '../core/types.js';

/** A column that a model reads. */
export interface FeatureSchema {
  name: string;
  /** Left out, cells reach the model as they are read. */
  role?: 'numeric' | 'categorical' | 'text';
  /** The values that a categorical column had in training. */
  categories?: Label[];
}

/** A table's columns, as far as it takes to encode another table in the same way. */
export interface Schema {
  /** The columns of X, in order. */
  features: FeatureSchema[];
  /** All the columns of the file, in order. */
  names: string[];
  target?: string;
  /** The further spellings of a missing value. */
  na?: string[];
}

/** Whether stored data is a schema. */
export function isSchema({ features, names, na = [] }: Schema): boolean {
  const isColumn = ({ name, role = 'text', categories = [] }: FeatureSchema): boolean =>
    names.includes(name) && ['numeric', 'categorical', 'text'].includes(role) && isListOf(categories, isLabel);
  return isListOf(names, isText) && isListOf(na, isText) && isListOf(features, isColumn) && features.length > 0;
}
