import { describe, expect, test } from 'vitest';
import { range } from '../../src/core/arrays.js';
import { denseFeatures, toDense } from '../../src/core/features.js';
import { fitDistance } from '../../src/neighbors/create-engine.js';
import { BlockEngine } from '../../src/stream/block-engine.js';
import { ClusterEngine } from '../../src/stream/cluster-engine.js';
import { type Cluster, ClusterRows } from '../../src/stream/cluster-rows.js';
import { packRows, unpackRows } from '../../src/stream/parcel.js';
import { measureColumn, searchPartition } from '../../src/stream/partition.js';
import { blobs } from '../support/data.js';
import { thinned } from '../support/suite.js';
import { CASES, CORE, outcomeOf, prepare } from './cases.js';

/** A cluster in this process. Orders are cloned, as they would be on their way. */
function clusterOf({ features }: any, cuts: number[], fetched: number[] = []): Cluster {
  const { rows, cols, hasGaps } = features;
  const data = toDense(features);
  const starts = [0, ...cuts, rows];
  const own = (p: number) =>
    denseFeatures({ data: data.slice(starts[p] * cols, starts[p + 1] * cols), rows: starts[p + 1] - starts[p], cols });
  const column = (col: number) => data.filter((_, at) => at % cols === col);
  return {
    starts,
    cols,
    hasGaps,
    fetch: (orders) =>
      orders.map(({ partition, rows: wanted }) => {
        for (const row of wanted) fetched.push(starts[partition] + row);
        return toDense(own(partition), wanted);
      }),
    search: (shared, orders) =>
      orders.map((order) => searchPartition(own(order.partition), structuredClone(shared), structuredClone(order))),
    measure: (order) => Array.from(range(cols), (col) => measureColumn(column(col), col, structuredClone(order))),
  };
}

function onCluster(sampler: any, dataset: any, cluster: Cluster, blockRows: number) {
  const input = new ClusterRows(cluster, dataset.labels);
  return outcomeOf(
    sampler,
    { ...dataset, features: input },
    (geometry: any) => new ClusterEngine(input, geometry, { blockRows, threads: 1 }),
    (output: any) => toDense(unpackRows(packRows(output, dataset.categorical, range(output.rows), input.fetch))),
  );
}

describe.each(Object.entries(CASES))('with %s', (name, data) => {
  test.each(thinned(CORE, 5, Object.keys(CASES).indexOf(name)))(
    '$name gives the same in blocks and in partitions as in memory',
    (entry) => {
      const { sampler, dataset } = prepare(entry, data);
      const expected = outcomeOf(sampler, dataset);
      for (const blockRows of [7, 40, 1000]) {
        const inBlocks = (geometry: any) => new BlockEngine(geometry.features, fitDistance(geometry), blockRows);
        expect(outcomeOf(sampler, dataset, inBlocks)).toEqual(expected);
      }
      expect(onCluster(sampler, dataset, clusterOf(dataset, []), 1000)).toEqual(expected);
      expect(onCluster(sampler, dataset, clusterOf(dataset, [0, 1, 50, 50, 90]), 20)).toEqual(expected);
    },
  );
});

test.each(thinned(CORE, 3))('$name gives the same in blocks of one row', (entry) => {
  const { sampler, dataset } = prepare(entry, { ...blobs([16, 7], 2), options: {} as any });
  const inBlocks = (geometry: any) => new BlockEngine(geometry.features, fitDistance(geometry), 1);
  expect(outcomeOf(sampler, dataset, inBlocks)).toEqual(outcomeOf(sampler, dataset));
});

test.each(thinned(CORE, 3, 1))('$name leaves most of the majority in its partitions', (entry) => {
  const { sampler, dataset } = prepare(entry, { ...blobs([2000, 40], 3, 1, 3), options: { scale: 'standard' } as any });
  const fetched: number[] = [];
  const input = new ClusterRows(clusterOf(dataset, [700, 1400], fetched), dataset.labels);
  const createEngine = (geometry: any) => new ClusterEngine(input, geometry, { blockRows: 4096, threads: 1 });
  outcomeOf(sampler, { ...dataset, features: input }, createEngine, () => {});
  expect(new Set(fetched.filter((row) => dataset.labels.codes[row] === 0)).size).toBeLessThan(400);
});
