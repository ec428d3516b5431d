import { select } from '../core/arrays.js';
import { show } from '../core/errors.js';
import { choiceOption, integerOption, type OptionSpecs } from '../core/options.js';
import { Random } from '../core/random.js';
import { drawSegments, growBySmote, kNeighborsOption, segmentWriter } from './interpolate.js';
import { type GrowContext, OverSampler } from './over-sampler.js';
import type { SMOTEOptions } from './smote.js';

/** The options of `BorderlineSMOTE`. */
export interface BorderlineSMOTEOptions extends SMOTEOptions {
  /** How many nearest rows decide whether a row is in danger. Default 10. */
  mNeighbors?: number;
  /** `'borderline-2'` also goes toward rows of other classes, but less than half the way. */
  kind?: 'borderline-1' | 'borderline-2';
}

/** What `BorderlineSMOTE` reports for a class. */
export interface BorderlineSMOTEDetails {
  /** The rows of which at least half, but not all, of the nearest rows are of another class. */
  inDanger: number[];
  /** The rows whose nearest rows are all of another class. */
  noise: number[];
}

export const mNeighborsOption = integerOption(10, 'How many nearest rows decide whether a row is in danger');

/** Splits rows by how many of their nearest rows are of another class: fewer than half, at least half, or all. */
export function splitByDanger(
  { index }: GrowContext,
  rows: Int32Array,
  mNeighbors: number,
): Record<'safe' | 'inDanger' | 'noise', Int32Array> {
  const m = Math.min(mNeighbors, index.size - 1);
  const others = index.countOtherClass(rows, m);
  return {
    safe: select(rows, (_, i) => others[i] < m / 2),
    inDanger: select(rows, (_, i) => others[i] >= m / 2 && others[i] < m),
    noise: select(rows, (_, i) => others[i] === m),
  };
}

/**
 * Borderline-SMOTE (Han, Wang and Mao, 2005): grows a class only where it meets another.
 *
 * @example
 * new BorderlineSMOTE({ kind: 'borderline-2', randomState: 42 }).fitResample(X, y);
 */
export class BorderlineSMOTE extends OverSampler<BorderlineSMOTEOptions, BorderlineSMOTEDetails> {
  static override readonly className: string = 'BorderlineSMOTE';
  static override readonly optionSpecs: OptionSpecs = {
    ...OverSampler.optionSpecs,
    kNeighbors: kNeighborsOption,
    mNeighbors: mNeighborsOption,
    kind: choiceOption('borderline-1', 'Kind 2 also goes toward rows of other classes', [
      'borderline-1',
      'borderline-2',
    ]),
  };

  protected grow(context: GrowContext): BorderlineSMOTEDetails {
    const { members, label } = context;
    const { inDanger, noise } = splitByDanger(context, members, this.options.mNeighbors);
    if (inDanger.length === 0) {
      context.warn(
        'NO_ROWS_IN_DANGER',
        `No row of class ${show(label)} lies on a border, so the class is unchanged. SMOTE grows a class everywhere.`,
      );
    } else if (this.options.kind === 'borderline-1') {
      growBySmote(context, inDanger, this.options.kNeighbors);
    } else {
      this.growTowardAnyClass(context, inDanger);
    }
    return { inDanger: Array.from(inDanger), noise: Array.from(noise) };
  }

  private growTowardAnyClass(context: GrowContext, inDanger: Int32Array): void {
    const { index, codes, code, random } = context;
    const neighbors = index.nearest(inDanger, this.options.kNeighbors);
    const add = segmentWriter(context, inDanger, neighbors);
    const shortening = new Random(random.seed);
    drawSegments(context, neighbors.rows.length, (pick, gap) =>
      add(pick, codes[neighbors.rows[pick]] === code ? gap : gap * 0.5 * shortening.uniform()),
    );
  }
}
