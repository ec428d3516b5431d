import type { Features } from '../../core/features.js';
import { forEachBlock, leafOf, type Tree } from '../../inference/trees.js';
import { bagDrawer } from './bag.js';
import type { ForestPlan } from './grow-trees.task.js';
import { TreeRandom } from './tree-random.js';

/** How an ensemble does on each training row, by the members that did not draw that row. */
export interface OutOfBag {
  /** The accuracy on the rows that some member left out. */
  score: number;
  /** For each row, a probability for each class; NaN where every member drew the row. */
  probabilities: number[][];
}

/** From each row's summed votes for each class. */
export function outOfBagFrom(votes: Float64Array, codes: Int32Array): OutOfBag {
  const classCount = votes.length / codes.length;
  let judged = 0;
  let right = 0;
  const probabilities = Array.from(codes, (code, row) => {
    const own = Array.from(votes.subarray(row * classCount, (row + 1) * classCount));
    const total = own.reduce((sum, vote) => sum + vote);
    if (total > 0) judged++;
    if (total > 0 && own.indexOf(Math.max(...own)) === code) right++;
    return own.map((vote) => vote / total);
  });
  return { score: right / judged, probabilities };
}

/** Draws each tree's bag again from the seed, so that no bag need be kept. */
export function forestOutOfBag({ bagging, seed }: ForestPlan, trees: readonly Tree[], features: Features): OutOfBag {
  const { codes, classCount } = bagging;
  const drawBag = bagDrawer(bagging);
  const votes = new Float64Array(codes.length * classCount);
  trees.forEach((tree, number) => {
    const bag = drawBag(new TreeRandom(seed, number));
    forEachBlock(features, (cells, firstRow, count) => {
      for (let i = 0, row = firstRow; i < count; i++, row++) {
        if (bag[row] > 0) continue;
        const leaf = leafOf(tree, cells, i * features.cols) * classCount;
        for (let code = 0; code < classCount; code++) votes[row * classCount + code] += tree.values[leaf + code];
      }
    });
  });
  return outOfBagFrom(votes, codes);
}
