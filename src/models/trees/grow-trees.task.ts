import type { StartTask } from '../../compute/blocks.js';
import type { Tree } from '../../inference/trees.js';
import { bagDrawer, type Bagging } from './bag.js';
import { Grower, type TreeMemory } from './grower.js';
import { TreeRandom } from './tree-random.js';

/** All that decides a forest. Tree t draws from stream t of the seed. */
export interface ForestPlan extends Omit<TreeMemory, 'kernels'> {
  bagging: Bagging;
  seed: number;
}

/** Shared memory that finished trees are packed into. */
export interface TreeBuffer {
  words: Float64Array;
  /** One counter: the words taken. */
  used: Int32Array;
  /** No tree is begun once more than this is taken, so that those under way are sure to fit. */
  limit: number;
  /** For each block, where its tree starts and how many nodes it has: 0 if it was not begun. */
  entries: Int32Array;
}

/** Block b grows tree `treeIndices[b]`. */
export interface GrowInput {
  plan: ForestPlan & TreeMemory;
  treeIndices: number[];
  buffer: TreeBuffer;
}

/** The 64-bit words that a tree takes in a `TreeBuffer`. */
export const wordsFor = (nodes: number, classCount: number): number => 3 * nodes + ((nodes + 1) / 2) * classCount;

/** A view of the tree at position `at` of a buffer. */
export function bufferedTree({ words }: TreeBuffer, at: number, nodes: number, classCount: number): Tree {
  return {
    columns: new Int32Array(words.buffer, 8 * at, nodes),
    links: new Int32Array(words.buffer, 8 * at + 4 * nodes, nodes),
    thresholds: words.subarray(at + nodes, at + 2 * nodes),
    gains: words.subarray(at + 2 * nodes, at + 3 * nodes),
    values: words.subarray(at + 3 * nodes, at + wordsFor(nodes, classCount)),
  };
}

/** A function that grows any tree of the forest. */
export function treeMaker(plan: ForestPlan & TreeMemory, slot: number): (treeIndex: number) => Tree {
  const { bagging, seed } = plan;
  const grower = new Grower(plan, bagging.codes, bagging.classCount, slot);
  const drawBag = bagDrawer(bagging);
  return (treeIndex) => {
    const random = new TreeRandom(seed, treeIndex);
    grower.sample.load(drawBag(random));
    return grower.grow(random);
  };
}

/** Each block grows one tree. */
export const start: StartTask<GrowInput> = ({ plan, treeIndices, buffer }, slot) => {
  const makeTree = treeMaker(plan, slot);
  const { classCount } = plan.bagging;
  return (block) => {
    if (Atomics.load(buffer.used, 0) > buffer.limit) return;
    const tree = makeTree(treeIndices[block]);
    const nodes = tree.columns.length;
    const at = Atomics.add(buffer.used, 0, wordsFor(nodes, classCount));
    const place = bufferedTree(buffer, at, nodes, classCount);
    for (const part of Object.keys(tree) as (keyof Tree)[]) place[part].set(tree[part]);
    buffer.entries.set([at, nodes], 2 * block);
  };
};
