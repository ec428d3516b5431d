import { gather, range, select } from '../core/arrays.js';
import type { Features } from '../core/features.js';
import { fitMeasure, type Geometry, isMixed, type Measure, mismatchWeight } from '../neighbors/create-engine.js';
import type { Scales } from '../neighbors/rescale.js';
import { distinct } from '../neighbors/row-sets.js';
import type { Answer, Engine, Search } from '../neighbors/search.js';
import { BlockEngine } from './block-engine.js';
import type { ClusterRows } from './cluster-rows.js';
import { packRows } from './parcel.js';
import type { Guests, SharedSearch } from './partition.js';
import { between, chunksOf, partOf, splitInto } from './row-lists.js';
import { Tally } from './tally.js';

/** The most list places that the replies of one job may have together, when every partition answers every query. */
const REPLY_PLACES = 2 ** 24;

/** Learns a geometry's measure with one task for each column, where it depends on all rows. */
function measureOnCluster(input: ClusterRows, geometry: Geometry): Measure {
  const { features, categorical, metric, threads, scale, weighedBy } = geometry;
  const weighsAllRows = isMixed(geometry) && !weighedBy;
  if (scale === 'none' && !features.hasGaps && !weighsAllRows) return fitMeasure(geometry, {});

  const added = packRows(features, categorical, range(features.rows).subarray(input.rows), input.fetch);
  const columns = input.cluster.measure({ scale, hasGaps: features.hasGaps, added });
  const join = (name: keyof Scales): Float64Array | undefined =>
    columns[0].scales[name] && Float64Array.from(columns, ({ scales }) => scales[name]![0]);
  const scales = { medians: join('medians'), shift: join('shift'), spread: join('spread') };
  if (!weighsAllRows) return fitMeasure(geometry, scales);
  const deviations = Float64Array.from(columns, ({ deviation }) => deviation[0]);
  return { metric, categorical, threads, scales, mismatch: mismatchWeight(deviations, geometry) };
}

/**
 * Searches a table that lies in partitions. The driver searches among the rows that it holds or can rebuild; all other
 * rows are searched where they lie. The rows must be the input's, followed by any that an oversampler added.
 */
export class ClusterEngine implements Engine {
  readonly key: Engine['key'];
  private readonly input: ClusterRows;
  private readonly features: Features;
  private readonly shared: Omit<SharedSearch, 'guests'>;
  private readonly local: BlockEngine;

  constructor(input: ClusterRows, geometry: Geometry, { blockRows, threads }: { blockRows: number; threads: number }) {
    const { features } = geometry;
    input.holdSmallClasses();
    const measure = measureOnCluster(input, geometry);
    this.input = input;
    this.features = features;
    this.shared = { measure: { ...measure, threads }, hasGaps: features.hasGaps, blockRows };
    this.local = new BlockEngine(features, measure, blockRows);
    this.key = this.local.key;
  }

  search(search: Search): Answer {
    const { queries, targets, outside, rough } = search;
    const isRemote = (row: number): boolean => row < this.input.rows && !this.input.isHeld(row);
    // Only a class that grows is searched from outside, and such a class is held.
    if (outside || !(queries.some(isRemote) || targets.some(isRemote))) return this.local.search(search);

    const tally = new Tally(search);
    const all = tally.open(range(queries.length));
    const [remoteTargets, localTargets] = splitInto(2, targets, (row) => Number(!isRemote(row)));
    const [remote, local] = splitInto(2, all, (query) => Number(!isRemote(queries[query])));
    if (local.length > 0 && localTargets.length > 0) {
      tally.add(local, this.local.search({ ...tally.ask(local), targets: localTargets }));
    }
    const { starts } = this.input.cluster;
    const homeOf = (query: number): number => (isRemote(queries[query]) ? partOf(starts, queries[query]) : -1);
    const orders = starts.slice(0, -1).map((start, partition) => ({
      partition,
      start,
      targets: between(remoteTargets, start, starts[partition + 1]),
    }));

    // Each partition first answers for its own rows, which settles most counts.
    if (remote.length > 0) {
      const asking = splitInto(orders.length, remote, homeOf);
      const atHome = orders
        .filter(({ partition }) => asking[partition].length > 0)
        .map((order) => ({ ...order, question: tally.ask(asking[order.partition]) }));
      this.input.cluster
        .search({ ...this.shared, guests: this.pack(localTargets) }, atHome)
        .forEach((answer, i) => tally.add(asking[atHome[i].partition], answer));
    }

    // The rest go round to the other partitions.
    const hosts = orders.filter((order) => order.targets.length > 0);
    if (rough || hosts.length === 0) return tally.answer;
    const open = select(tally.open(all), (query) => hosts.length > 1 || homeOf(query) !== hosts[0].partition);
    const placesEach = hosts.length * (1 + tally.answer.rows.length / queries.length);
    for (const batch of chunksOf(open, Math.min(4 * this.shared.blockRows, Math.ceil(REPLY_PLACES / placesEach)))) {
      const visitors = { question: tally.ask(batch), homes: batch.map(homeOf) };
      const guests = this.pack(distinct(gather(queries, batch)));
      for (const answer of this.input.cluster.search({ ...this.shared, guests, visitors }, hosts))
        tally.add(batch, answer);
    }
    return tally.answer;
  }

  private pack(rows: Int32Array): Guests {
    return { rows, parcel: packRows(this.features, this.shared.measure.categorical, rows, this.input.fetch) };
  }
}
