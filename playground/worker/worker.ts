// Does all of the playground's computing.
import { SHORT_LIST } from '../../src/compare/choose-sampler.js';
import { compare } from '../../src/compare/compare.js';
import { startHelpers } from '../../src/compute/pool.js';
import { encodeLabels } from '../../src/core/labels.js';
import { KEPT } from '../../src/core/plan.js';
import { serializeTable, parseTable } from '../../src/io/codec.js';
import { MODELS } from '../../src/model-registry.js';
import { createSampler, findSampler } from '../../src/registry.js';
import { type EncodedTable, encodeTable, requireFeatures } from '../../src/table/encode.js';
import type { Table } from '../../src/table/table.js';
import { planDataset, type PlannedDataset } from '../../src/tasks/plan-dataset.js';
import { type Api, type Reply, ROLE_FLAGS, type Settings, type ChosenFile } from '../protocol.js';
import { forThePage } from './advice.js';
import { listMethods } from './catalog.js';
import { takePicture } from './picture.js';

const ROWS_WORTH_THREADS = 5000;

const reply = (message: Reply): void => postMessage(message);
const onProgress = (share: number): void => reply({ share });

/** Remembers the last result of `make`, by a key. */
function rememberLast<Result>(
  make: (source: ChosenFile) => Promise<Result>,
  keyOf: (source: ChosenFile) => unknown,
): typeof make {
  let last: { key: unknown; result: Promise<Result> } | undefined;
  return (source) => {
    if (!last || last.key !== keyOf(source)) last = { key: keyOf(source), result: make(source) };
    return last.result;
  };
}

async function readFile({ file }: ChosenFile): Promise<Table> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const content = isGzip ? new Response(file.stream().pipeThrough(new DecompressionStream('gzip'))) : file;
  const bytes = await content.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. It may be damaged, or have changed since you opened it.`);
  });
  return parseTable(new Uint8Array(bytes), file.name);
}

const tableOf = rememberLast(readFile, ({ id }) => id);

async function readDataset(source: ChosenFile): Promise<EncodedTable> {
  const named = (flag: string): string[] => source.roles.filter(([, own]) => own === flag).map(([column]) => column);
  const choices = Object.fromEntries(ROLE_FLAGS.map((flag) => [flag, named(flag)]));
  return encodeTable(await tableOf(source), { ...choices, target: source.target });
}

const datasetOf = rememberLast(readDataset, JSON.stringify);

async function plan({ source, method, options, seed }: Settings): Promise<PlannedDataset<object>> {
  const dataset = await datasetOf(source);
  if (dataset.X.rows > ROWS_WORTH_THREADS) await startHelpers();
  const seeded = 'randomState' in findSampler(method).type.optionSpecs && { randomState: seed };
  return planDataset(dataset, createSampler(method, { ...options, ...seeded }), { onProgress });
}

const api: Api = {
  catalog: () => ({ methods: listMethods(), models: MODELS.map(({ name, description }) => ({ name, description })) }),

  async describe(source) {
    const { rows, columns, source: declared } = await tableOf(source);
    // The columns are listed even if they make no dataset, so that the user can set them right.
    const dataset = await datasetOf(source).catch(() => undefined);
    const target = source.target ?? columns.at(declared?.target ?? -1)!.name;
    return { rows, target, columns: columns.map(({ name }, j) => ({ name, role: dataset?.roles[j] })) };
  },

  async resample(request) {
    const [dataset, { plan: planned, warnings }] = [await datasetOf(request.source), await plan(request)];
    const labels = encodeLabels(dataset.y);
    const classes = labels.classes.map((label, c) => ({
      label: String(label).replace(/^(.{39}).{2,}$/su, '$1…'),
      before: labels.counts[c],
      added: 0,
      removed: 0,
    }));
    planned.origin.kind.forEach((kind, i) => kind !== KEPT && classes[labels.codes[planned.origin.row[i]]].added++);
    for (const row of planned.removed) classes[labels.codes[row]].removed++;
    const picture = takePicture(dataset, labels, planned, request.axes);
    return { ...picture, classes, warnings: warnings.map(({ message }) => forThePage(message)) };
  },

  async download(request) {
    const parts: BlobPart[] = [];
    // A part's memory is used again, and may be shared, which a Blob refuses.
    for await (const part of await serializeTable((await plan(request)).table, request.name))
      parts.push(new Uint8Array(part));
    return new Blob(parts);
  },

  async compare({ source, method, options, seed, model }) {
    const dataset = await datasetOf(source);
    requireFeatures(dataset);
    const { X, y, categoricalFeatures } = dataset;
    const samplers = [{ name: method, options }, ...SHORT_LIST];
    return compare(X, y, {
      name: source.file.name,
      categoricalFeatures,
      samplers,
      models: [model],
      randomState: seed,
      onProgress,
    });
  },
};

onmessage = async ({ data: { name, request } }: MessageEvent<{ name: keyof Api; request: never }>) => {
  try {
    reply({ result: await api[name](request) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
};
