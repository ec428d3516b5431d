import type { Classifier } from '../core/contracts.js';
import type { NumericMatrix } from '../core/types.js';
import { committeeRules, type Seat } from '../inference/ensembles.js';
import type { PredictionRules } from '../inference/fitted-model.js';
import { Model, type ModelOptions } from '../models/model.js';
import { storeMember } from './members.js';

/** The options of every ensemble of other models. */
export interface EnsembleOptions extends ModelOptions {
  /** The model that each member is a copy of. Any model or pipeline will do. */
  estimator?: Classifier | null;
  /** The number of members. */
  nEstimators?: number;
}

/** The base of the ensembles whose members learn apart and have an equal say. */
export abstract class Committee<Options extends EnsembleOptions> extends Model<Options, Seat[]> {
  /** The model to copy. */
  protected abstract get template(): Classifier;

  /** The fitted members. */
  get estimators(): Classifier[] {
    return this.learned.map(({ member }) => member);
  }

  /** For each row, the mean of the members' probabilities for each of `classes`; or of their votes, if they have none. */
  predictProba(X: NumericMatrix): number[][] {
    return this.predictor.predictProba(X);
  }

  protected store(seats: Seat[]): object {
    return { members: seats.map(({ member, columns }) => ({ ...storeMember(member), columns })) };
  }

  protected get rules(): PredictionRules<Seat[]> {
    return committeeRules(this.options.nEstimators!, () => this.template);
  }
}
