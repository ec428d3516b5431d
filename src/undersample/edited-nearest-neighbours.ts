import { concat, select } from '../core/arrays.js';
import { choiceOption, integerOption, type OptionSpecs } from '../core/options.js';
import type { SamplerContext } from '../sampling/context.js';
import { type CleanContext, CleaningSampler, type CleaningSamplerOptions } from './cleaning-sampler.js';

/** The options of `EditedNearestNeighbours`. */
export interface EditedNearestNeighboursOptions extends CleaningSamplerOptions {
  /** How many nearest rows judge a row. Default 3. */
  nNeighbors?: number;
  /** A row stays if `'all'` of them are of its class (the default), or if its class is their `'mode'`. */
  kindSel?: 'all' | 'mode';
}

/** What `EditedNearestNeighbours` reports for a class. */
export interface EditedNearestNeighboursDetails {
  /** The rows that their neighbors voted out. */
  edited: number[];
}

export const editingOptions: OptionSpecs = {
  nNeighbors: integerOption(3, 'How many nearest rows judge a row'),
  kindSel: choiceOption('all', 'Whether all neighbors must be of its class for a row to stay, or the most', [
    'all',
    'mode',
  ]),
};

/** The most common class of the given rows. The first class in order wins a tie. */
export function modeClass(codes: Int32Array, rows: Int32Array): number {
  let [leader, most] = [0, 0];
  for (const row of rows) {
    let votes = 0;
    for (const other of rows) if (codes[other] === codes[row]) votes++;
    if (votes > most || (votes === most && codes[row] < leader)) [leader, most] = [codes[row], votes];
  }
  return leader;
}

/** For each given row, 1 if its neighbors vote it out. */
export function outvoted(
  { index, codes }: Pick<SamplerContext, 'index' | 'codes'>,
  rows: Int32Array,
  nNeighbors: number,
  kindSel: 'all' | 'mode',
): Uint8Array {
  if (kindSel === 'all') return index.hasOtherClass(rows, nNeighbors);
  // A row whose class has more than half the votes is safe, so only the rest need their neighbors listed.
  const out = index.hasOtherClass(rows, nNeighbors, Math.max(1, Math.ceil(Math.min(nNeighbors, index.size - 1) / 2)));
  const doubtful = select(rows, (_, i) => out[i] === 1);
  const { k, rows: voters } = index.nearest(doubtful, nNeighbors);
  for (let i = 0, at = 0; i < rows.length; i++) {
    if (out[i] && modeClass(codes, voters.subarray(at, (at += k))) === codes[rows[i]]) out[i] = 0;
  }
  return out;
}

/**
 * Edited nearest neighbours (Wilson, 1972): removes rows that disagree with their neighbors. The output is grouped by class.
 *
 * @example
 * new EditedNearestNeighbours({ kindSel: 'mode' }).fitResample(X, y);
 */
export class EditedNearestNeighbours extends CleaningSampler<
  EditedNearestNeighboursOptions,
  EditedNearestNeighboursDetails
> {
  static override readonly className: string = 'EditedNearestNeighbours';
  static override readonly optionSpecs: OptionSpecs = { ...CleaningSampler.optionSpecs, ...editingOptions };

  protected clean(context: CleanContext<EditedNearestNeighboursDetails>): Int32Array {
    const { nNeighbors, kindSel } = this.options;
    const kept = [...context.classRows];
    for (const code of context.cleaned) {
      const members = kept[code];
      const out = outvoted(context, members, nNeighbors, kindSel);
      context.report(code, { edited: Array.from(select(members, (_, i) => out[i] === 1)) });
      kept[code] = select(members, (_, i) => out[i] === 0);
    }
    return concat(kept);
  }
}
