import { range, select } from '../core/arrays.js';
import { numberOption, type OptionSpecs } from '../core/options.js';
import { resolveStrategy } from '../core/strategy.js';
import { type CleanContext, CleaningSampler, type CleaningSamplerOptions } from './cleaning-sampler.js';
import { EditedNearestNeighbours, editingOptions, modeClass, outvoted } from './edited-nearest-neighbours.js';
import { minorityClass } from './minority-class.js';

/** The options of `NeighbourhoodCleaningRule`. */
export interface NeighbourhoodCleaningRuleOptions extends CleaningSamplerOptions {
  /** How many nearest rows judge a row. Default 3. */
  nNeighbors?: number;
  /** A class loses rows in the second phase only if it is larger than this share of the minority class. Default 0.5. */
  thresholdCleaning?: number;
  /** Its `samplingStrategy`, `nNeighbors` and `kindSel` replace those of the first phase, a majority vote. */
  editedNearestNeighbours?: EditedNearestNeighbours | null;
}

/** What `NeighbourhoodCleaningRule` reports for a class. A row may be in both lists. */
export interface NeighbourhoodCleaningRuleDetails {
  /** The rows that their neighbors voted out. */
  edited: number[];
  /** The rows that went for being neighbors of an outvoted row of the minority class. */
  misleading: number[];
}

type Context = CleanContext<NeighbourhoodCleaningRuleDetails>;
const [EDITED, MISLEADING] = [1, 2];

/**
 * The neighbourhood cleaning rule (Laurikkala, 2001): removes rows that their neighbors outvote, and rows that help to
 * outvote a row of the minority class.
 *
 * @example
 * new NeighbourhoodCleaningRule({ nNeighbors: 5 }).fitResample(X, y);
 */
export class NeighbourhoodCleaningRule extends CleaningSampler<
  NeighbourhoodCleaningRuleOptions,
  NeighbourhoodCleaningRuleDetails
> {
  static override readonly className: string = 'NeighbourhoodCleaningRule';
  static override readonly optionSpecs: OptionSpecs = {
    ...CleaningSampler.optionSpecs,
    nNeighbors: editingOptions.nNeighbors,
    thresholdCleaning: numberOption(0.5, 'The second phase spares classes up to this share of the smallest', {
      min: 0,
    }),
    editedNearestNeighbours: {
      default: null,
      description: 'The first phase; a majority vote if unset',
      expected: 'an EditedNearestNeighbours',
      accepts: (value) => value instanceof EditedNearestNeighbours,
    },
  };

  /** @internal */
  override get sparesMinorityClass(): boolean {
    return true;
  }

  protected clean(context: Context): Int32Array {
    const reasons = new Uint8Array(context.codes.length);
    const edited = this.markEdited(context, reasons);
    this.markMisleading(context, reasons);
    for (const code of new Set([...context.cleaned, ...edited])) {
      const having = (reason: number): number[] =>
        Array.from(select(context.classRows[code], (row) => (reasons[row] & reason) > 0));
      context.report(code, { edited: having(EDITED), misleading: having(MISLEADING) });
    }
    return select(range(reasons.length), (row) => reasons[row] === 0);
  }

  /** Gives the classes that it edited. */
  private markEdited(context: Context, reasons: Uint8Array): readonly number[] {
    const own = this.options.editedNearestNeighbours?.options;
    const cleaned = own
      ? [...resolveStrategy(own.samplingStrategy, 'clean', context.dataset.labels, []).keys()]
      : context.cleaned;
    for (const code of cleaned) {
      const members = context.classRows[code];
      const out = outvoted(context, members, (own ?? this.options).nNeighbors, own?.kindSel ?? 'mode');
      for (let i = 0; i < out.length; i++) if (out[i]) reasons[members[i]] |= EDITED;
    }
    return cleaned;
  }

  private markMisleading(context: Context, reasons: Uint8Array): void {
    const { index, classRows, codes, cleaned } = context;
    const { nNeighbors, thresholdCleaning } = this.options;
    const minority = minorityClass(context);
    const members = classRows[minority];
    const large = new Set(cleaned.filter((code) => classRows[code].length > thresholdCleaning * members.length));
    const { k, rows } = index.nearest(members, nNeighbors);
    const voters = new Int32Array(Math.min(nNeighbors, k + 1));
    members.forEach((row, i) => {
      const neighbors = rows.subarray(i * k, (i + 1) * k);
      // As in imbalanced-learn, the row votes for itself in place of its farthest neighbor.
      voters[0] = row;
      voters.set(neighbors.subarray(0, voters.length - 1), 1);
      if (modeClass(codes, voters) === minority) return;
      for (const neighbor of neighbors) if (large.has(codes[neighbor])) reasons[neighbor] |= MISLEADING;
    });
  }
}
