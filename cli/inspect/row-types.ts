import { type EncodedLabels, groupByClass } from '../../src/core/labels.js';
import type { Label } from '../../src/core/types.js';
import { NeighborIndex } from '../../src/neighbors/neighbor-index.js';
import type { DistanceOptions } from '../../src/neighbors/options.js';
import type { EncodedTable } from '../../src/table/encode.js';

export const ROW_TYPES = ['safe', 'borderline', 'rare', 'outlying'] as const;

/** The shares of a class's rows of each type, out of the `examined` ones. */
export type RowTypes = { class: Label; examined: number } & Record<(typeof ROW_TYPES)[number], number>;

/** A row's type by how many of its five nearest rows are of another class (Napierala and Stefanowski, 2016). */
const TYPE_BY_ENEMIES = ['safe', 'safe', 'borderline', 'borderline', 'rare', 'outlying'] as const;
const NEIGHBORS = TYPE_BY_ENEMIES.length - 1;
/** Of a larger class, evenly spaced rows stand for the rest. */
const MAX_EXAMINED = 20_000;

/** The types of the rows of every class but the largest. */
export function countRowTypes(dataset: EncodedTable, labels: EncodedLabels, distance: DistanceOptions): RowTypes[] {
  const { X, y, categoricalFeatures } = dataset;
  if (X.cols === 0 || X.rows <= NEIGHBORS || labels.classes.length < 2) return [];
  const index = new NeighborIndex(X, { ...distance, labels: y, categoricalFeatures, missing: 'allow' });
  const largest = labels.counts.reduce((best, count, code) => (count > labels.counts[best] ? code : best), 0);
  return groupByClass(labels).flatMap((members, code) => {
    if (code === largest) return [];
    const examined = Math.min(members.length, MAX_EXAMINED);
    const rows = Int32Array.from({ length: examined }, (_, i) => members[Math.floor((i * members.length) / examined)]);
    const types = { class: labels.classes[code], examined, safe: 0, borderline: 0, rare: 0, outlying: 0 };
    for (const enemies of index.countOtherClass(rows, NEIGHBORS)) types[TYPE_BY_ENEMIES[enemies]]++;
    for (const type of ROW_TYPES) types[type] /= examined;
    return types;
  });
}
