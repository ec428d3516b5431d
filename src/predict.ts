export { SmotekitError, type Warning } from './core/errors.js';
export type { Label } from './core/types.js';
export type { FeatureSchema } from './table/schema.js';
export {
  loadTableModel,
  type Prediction,
  type PredictOptions,
  type PredictResult,
  type TableModel,
} from './tasks/predict.js';
