import { gather, range, select } from '../core/arrays.js';
import { toList } from '../core/numbers.js';
import type { OptionSpecs } from '../core/options.js';
import type { NumericMatrix } from '../core/types.js';
import type { PredictionRules } from '../inference/fitted-model.js';
import { asMatrix, keepRows, storeRows } from '../inference/kept-rows.js';
import { neighborRules, voteOptions, type Voters } from '../inference/neighbors.js';
import { NeighborIndex } from '../neighbors/neighbor-index.js';
import type { DistanceOptions } from '../neighbors/options.js';
import { Model, type ModelOptions } from './model.js';
import type { Training } from './training.js';

/** The options of `KNeighborsClassifier`. */
export interface KNeighborsClassifierOptions extends ModelOptions, DistanceOptions {
  /** How many neighbors vote. Default 5. */
  nNeighbors?: number;
  /** With `'distance'`, a vote is divided by the neighbor's distance. Default `'uniform'`. */
  weights?: 'uniform' | 'distance';
}

/**
 * Predicts by a vote of the nearest training rows, found exactly.
 *
 * @example
 * new KNeighborsClassifier({ nNeighbors: 1 }).fit([[0], [1], [5]], ['a', 'a', 'b']).predict([[4]]); // ['b']
 */
export class KNeighborsClassifier extends Model<KNeighborsClassifierOptions, Voters> {
  static override readonly className = 'KNeighborsClassifier';
  static override readonly optionSpecs: OptionSpecs = {
    ...voteOptions(),
    ...Model.optionSpecs,
  };

  /** For each row, the share of the vote that each of `classes` gets. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected learn({ features, labels, weights, sampleWeight }: Training): Voters {
    const kept = select(range(features.rows), (row) => weights[row] > 0);
    const places = Float64Array.from(kept, (row) => Math.max(1, sampleWeight?.[row] ?? 1));
    const { nNeighbors } = this.options;
    if (places.reduce((sum, count) => sum + count) < nNeighbors) {
      const message = `nNeighbors is ${nNeighbors}, but there are only ${kept.length} training rows, so all of them vote.`;
      this.warnings.push({ code: 'FEW_NEIGHBORS', message });
    }
    const votes = Float64Array.from(kept, (row) => weights[row]);
    return { rows: keepRows(features, kept), codes: gather(labels.codes, kept), votes, places };
  }

  protected store({ rows, codes, votes, places }: Voters): object {
    const unlessOnes = (values: Float64Array): number[] | null =>
      values.every((value) => value === 1) ? null : toList(values);
    return { rows: storeRows(rows), codes: toList(codes), votes: unlessOnes(votes), places: unlessOnes(places) };
  }

  protected get rules(): PredictionRules<Voters> {
    const { metric, scale, threads } = this.options;
    return neighborRules(this.options, (voters, features, k) =>
      (voters.index ??= new NeighborIndex(asMatrix(voters.rows), { metric, scale, threads })).nearestTo(features, k),
    );
  }
}
