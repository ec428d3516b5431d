import type { Classifier } from '../core/contracts.js';
import { booleanOption, choiceOption, type OptionSpecs } from '../core/options.js';
import type { Label, NumericMatrix } from '../core/types.js';
import { type Classified, classify } from '../inference/fitted-model.js';
import { type Calibrated, calibratedModel, isCalibrated } from '../inference/held-out.js';
import type { Inputs } from '../preprocess/step.js';
import { fitIsotonic, fitSigmoidCurve } from './calibration-curves.js';
import { pick } from './fitting.js';
import { HeldOutModel, type HeldOutOptions, type TrainingRows } from './held-out-model.js';

/** The options of `CalibratedClassifierCV`. */
export interface CalibrationModelOptions extends HeldOutOptions {
  /** Isotonic fits any rising curve, and needs more rows of the rare class. Default: `'sigmoid'`. */
  method?: 'sigmoid' | 'isotonic';
  /** Whether to average each fold's calibrated model (the default), or to calibrate one model fitted on all rows. */
  ensemble?: boolean;
}

/**
 * A model whose probabilities are corrected on held-out rows. Give it the whole pipeline: the held-out rows are then
 * never resampled, which undoes the shift that resampling or class weights give to probabilities.
 *
 * @example
 * new CalibratedClassifierCV({ estimator: pipeline, method: 'isotonic' }).fit(X, y).predictProba(X);
 */
export class CalibratedClassifierCV extends HeldOutModel<CalibrationModelOptions, { members: Calibrated[] }> {
  static override readonly className: string = 'CalibratedClassifierCV';
  static override readonly optionSpecs: OptionSpecs = {
    ...HeldOutModel.optionSpecs,
    method: choiceOption('sigmoid', 'The shape of the correction', ['sigmoid', 'isotonic']),
    ensemble: booleanOption(true, "Average each fold's model, in place of one fitted on all rows"),
  };

  constructor(options: CalibrationModelOptions) {
    super(options);
    this.requireScores();
  }

  /** The fitted copies of the model: one for each fold, or with `ensemble: false` one in all. */
  get estimators(): Classifier[] {
    return this.learned.members.map(({ model }) => model);
  }

  /** Each row's likeliest class, by the calibrated probabilities. */
  predict(X: Inputs): Label[] {
    return calibratedModel(this.learned).predict(X as NumericMatrix);
  }

  /** For each row, a calibrated probability for each of `classes`. */
  predictProba(X: Inputs): number[][] {
    return calibratedModel(this.learned).predictProba!(X as NumericMatrix);
  }

  /** @internal */
  classify(X: NumericMatrix): Classified {
    return classify(calibratedModel(this.learned), X);
  }

  protected learn(rows: TrainingRows): { members: Calibrated[] } {
    const { classes, codes } = rows.labels;
    const fit = this.options.method === 'sigmoid' ? fitSigmoidCurve : fitIsotonic;
    const calibrate = (values: number[][], heldOut: Int32Array): Calibrated['curves'] =>
      (classes.length === 2 ? [1] : [...classes.keys()]).map((code) => {
        const truth = heldOut.map((row) => Number(codes[row] === code));
        return fit(
          values.map((scores) => scores[code]),
          truth,
          pick(rows.sampleWeight, heldOut),
        );
      });
    if (!this.options.ensemble) {
      const { held, response } = this.heldOutResponse(rows, 'decision');
      const curves = calibrate(response.values, held);
      return { members: [{ model: this.fitCopy(rows), curves }] };
    }
    const folds = this.heldOutFolds(rows, 'decision');
    return {
      members: Array.from(folds, ({ model, test, response }) => ({ model, curves: calibrate(response.values, test) })),
    };
  }

  protected isLearned(stored: { members?: Calibrated[] }, classes: readonly Label[]): boolean {
    return isCalibrated(stored, classes);
  }
}
