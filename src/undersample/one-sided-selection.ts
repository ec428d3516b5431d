import { select } from '../core/arrays.js';
import { Distances } from '../sampling/distances.js';
import type { CleanContext } from './cleaning-sampler.js';
import { Condenser, type CondenseContext } from './condenser.js';
import { findTomekLinks } from './tomek-links.js';

/**
 * One-sided selection (Kubat and Matwin, 1997): keeps the rows that a few random seeds get wrong, then removes Tomek
 * links. The output is grouped by class.
 *
 * @example
 * new OneSidedSelection({ nSeedsS: 20, randomState: 42 }).fitResample(X, y);
 */
export class OneSidedSelection extends Condenser {
  static override readonly className: string = 'OneSidedSelection';

  /** @internal */
  protected condense({ members, codes, seeds, misclassified }: CondenseContext): Int32Array {
    const isSeed = new Uint8Array(codes.length);
    for (const row of seeds) isSeed[row] = 1;
    const others = select(members, (row) => isSeed[row] === 0);
    return misclassified(others, seeds).rows;
  }

  protected override clean(context: CleanContext): Int32Array {
    const kept = super.clean(context);
    if (kept.length < 2) return kept;
    const linked = findTomekLinks(new Distances(context, this.options).subset(kept));
    return select(kept, (row, place) => !(linked.has(place) && context.cleaned.includes(context.codes[row])));
  }
}
