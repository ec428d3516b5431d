// Every result that differs from the last release's because that one was wrong.

export interface Correction {
  command: 'inspect' | 'resample' | 'train' | 'predict' | 'benchmark';
  reason: string;
  /** The command's outcome without what was corrected. All the rest must still be equal. */
  without(outcome: any, file: string): unknown;
}

const isUntuned = ({ sampler }) => sampler !== 'tuned-threshold';

export const CORRECTIONS: Correction[] = [
  {
    command: 'benchmark',
    reason:
      'tuned-threshold chose its threshold with one imputer and scaler for all inner folds, so it scored a model that ' +
      "`train` does not give. The adjusted p-values and the verdict's details follow from its scores.",
    without: ({ json, ...outcome }) => ({
      ...outcome,
      json: json && {
        ...json,
        results: json.results.filter(isUntuned),
        differences: json.differences
          .filter(isUntuned)
          .map(({ adjustedP: _p, outcome: _outcome, ...difference }) => difference),
        verdicts: json.verdicts.map(({ outcome: found }) => found),
      },
    }),
  },
  {
    command: 'resample',
    reason: 'The reason that -m auto gives may quote the score of tuned-threshold, which is corrected as above.',
    without: ({ json, ...outcome }) => ({
      ...outcome,
      json: json.auto ? { ...json, auto: { ...json.auto, reason: null } } : json,
    }),
  },
];
