// Held-out probabilities in bins, from which the counts at any threshold can be read later.
import type { ScoreHistogram } from './results.js';

/** Bins are a thirtieth of a logit wide around one half, and wider toward 0 and 1, where a rare class has few rows to part. */
const BINS_PER_UNIT = 32;
/** Beyond this, a double cannot tell a probability from 1. */
const MAX_LOGIT = 36;

function binOf(probability: number): number {
  const p = Math.max(0, Math.min(1, probability));
  const logit = Math.max(-MAX_LOGIT, Math.min(MAX_LOGIT, Math.log(p / (1 - p))));
  return Math.round(BINS_PER_UNIT * Math.asinh(logit)) + 0;
}

/** The log-odds at a bin's middle. Between two bins is fine too. */
export const logitAt = (bin: number): number => Math.sinh(bin / BINS_PER_UNIT);

type AddCounts = (bin: number, positives: number, negatives: number) => void;

function gather(fill: (add: AddCounts) => void): ScoreHistogram {
  const counts = new Map<number, [number, number]>();
  fill((bin, positives, negatives) => {
    const sums = counts.get(bin) ?? counts.set(bin, [0, 0]).get(bin)!;
    sums[0] += positives;
    sums[1] += negatives;
  });
  const bins = [...counts.keys()].filter(Number.isFinite).sort((a, b) => a - b);
  const [positives, negatives] = [0, 1].map((side) => bins.map((bin) => counts.get(bin)![side]));
  return { bins, positives, negatives };
}

/** `truth` is 1 for the positive rows. */
export function histogramOf(
  truth: Uint8Array,
  probabilities: Float64Array,
  weights?: ArrayLike<number> | null,
): ScoreHistogram {
  return gather((add) =>
    probabilities.forEach((p, row) => {
      const weight = weights?.[row] ?? 1;
      if (weight > 0) add(binOf(p), truth[row] * weight, (1 - truth[row]) * weight);
    }),
  );
}

export function mergeHistograms(histograms: readonly ScoreHistogram[]): ScoreHistogram {
  return gather((add) => {
    for (const { bins, positives, negatives } of histograms)
      bins.forEach((bin, i) => add(bin, positives[i], negatives[i]));
  });
}
