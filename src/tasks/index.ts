export {
  type ResampledRecord,
  resampleRecords,
  type ResampleRecordsOptions,
  type ResampleRecordsResult,
} from './resample-records.js';
