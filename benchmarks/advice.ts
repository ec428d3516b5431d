// Follows the command that `smotekit benchmark` prints for one half of a table, and scores its model on the other half.
// With --reuse, comparisons and the peers' scores are kept from the run before, which suits a change to the rule alone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildRelease } from '../scripts/previous-release.js';
import { PYTHON } from '../scripts/python.js';
import type { Estimate, Recommendation } from '../src/compare/results.js';
import { meanOf } from '../src/compare/statistics.js';
import { Random } from '../src/core/random.js';
import * as kit from '../src/index.js';
import { readTable, writeTable } from '../src/io/index.js';
import type { NumberColumn } from '../src/table/table.js';
import { type Halves, listHalves } from './advice/tables.js';
import { judged, printHeading, printRow } from './support/table.js';
import { PEER_ENV } from './support/workloads.js';

const SEED = '1';
/** Each table is cut in two ways, as one cut of a small table says little. */
const CUTS = [1, 2];
const LEAST_RECALL = 0.15;
/** Shuffled labels make deep trees and slow fits, and luck is likeliest in small tables anyway. */
const MOST_SHUFFLED_ROWS = 1000;
const [TODAY, RELEASE] = [resolve('dist/cli/main.js'), buildRelease()];
const reuses = process.argv.includes('--reuse');

type Scores = Record<'f1' | 'balancedAccuracy' | 'averagePrecision', number>;

const run = (main: string, ...args: string[]): string =>
  execFileSync(process.execPath, [main, ...args, '--quiet'], { encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe' });

/** The path of a file's stored comparison. */
function compared(file: string): string {
  if (!reuses || !existsSync(`${file}.json`)) run(TODAY, 'benchmark', file, '--seed', SEED, '-o', `${file}.json`);
  return `${file}.json`;
}

const adviceOf = (results: string, ...flags: string[]): Recommendation | null =>
  JSON.parse(run(TODAY, 'report', results, ...flags, '--json')).verdicts[0].recommended;

/** Runs a printed command as a shell would, and scores its model on the unseen half. */
async function follow(
  main: string,
  command: string,
  { seen, unseen }: Halves,
): Promise<Scores & Record<'recall' | 'precision', number>> {
  const line = command
    .replace('smotekit', `"${process.execPath}" "${main}"`)
    .replace(/model\.json$/, `${seen}.model.json`);
  execSync(`${line} --no-scores --quiet`, { stdio: 'pipe' });
  const table = await readTable(unseen);
  const truth = Array.from((table.columns.at(-1) as NumberColumn).values);
  const { predictions } = kit.loadTableModel(readFileSync(`${seen}.model.json`)).predict(table);
  const [labels, probabilities] = [
    predictions.map(({ label }) => label),
    predictions.map((one) => one.probabilities[1]),
  ];
  return {
    f1: kit.f1Score(truth, labels),
    recall: kit.recallScore(truth, labels),
    precision: kit.precisionScore(truth, labels),
    balancedAccuracy: kit.balancedAccuracyScore(truth, labels),
    averagePrecision: kit.averagePrecisionScore(truth, probabilities),
  };
}

function peerScores({ seen, unseen }: Halves): Scores {
  const file = `${seen}.peer.json`;
  if (!reuses || !existsSync(file))
    writeFileSync(file, execFileSync(PYTHON, ['benchmarks/advice/peer.py', seen, unseen], { env: PEER_ENV }));
  return JSON.parse(readFileSync(file, 'utf8'));
}

/** Whether anything is recommended once the labels are shuffled. Undefined for a large table. */
async function advisesOnNoise({ seen }: Halves): Promise<boolean | undefined> {
  const table = await readTable(seen);
  if (table.rows > MOST_SHUFFLED_ROWS) return undefined;
  const labels = table.columns.at(-1) as NumberColumn;
  const values = Float64Array.from(new Random(Number(SEED)).permutation(table.rows), (row) => labels.values[row]);
  const file = `${seen}.shuffled.csv`;
  await writeTable(file, { rows: table.rows, columns: table.columns.with(-1, { ...labels, values }) });
  return adviceOf(compared(file)) !== null;
}

interface Outcome {
  isTuning: boolean;
  ours: Scores;
  /** For average precision, the peer is the last release. */
  peer: Scores;
  recall: number;
  /** Whether the recall, and the precision, fell in the promised range. */
  kept: boolean[];
}

const outcomes: Outcome[] = [];
const noise: boolean[] = [];
const digits = (score: number): string => score.toFixed(3);
const withRange = (score: number, { low, high }: Estimate): string =>
  `${digits(score)} (${low.toFixed(2)}–${high.toFixed(2)})`;
const METRICS = ['f1', 'balancedAccuracy', 'averagePrecision'] as const;
const HEADS = ['F1 / tuned forest', 'Balanced accuracy / balanced forest', 'Average precision / last release'];

printHeading('Scores on the unseen half', 'Table', 'Advice', ...HEADS, 'Recall (promised)', 'Precision (promised)');
for (const halves of (await Promise.all(CUTS.map(listHalves))).flat()) {
  const { name, isTuning } = halves;
  const results = compared(halves.seen);
  noise.push(...[await advisesOnNoise(halves)].filter((found) => found !== undefined));
  const advice = adviceOf(results);
  if (!advice) {
    printRow(name, 'none: nothing beats chance');
    continue;
  }
  const { recall, precision, ...scores } = await follow(TODAY, advice.command!, halves);
  const { balancedAccuracy } = await follow(
    TODAY,
    adviceOf(results, '--metric', 'balanced-accuracy')!.command!,
    halves,
  );
  const { averagePrecision } = await follow(
    RELEASE,
    // The stored comparison may pass on a flag that the release does not have.
    /smotekit train .*/.exec(run(RELEASE, 'report', results))![0].replace(' --group-duplicates', ''),
    halves,
  );
  const [ours, peer] = [
    { ...scores, balancedAccuracy },
    { ...peerScores(halves), averagePrecision },
  ];
  const promises = [
    [recall, advice.expected!.recall],
    [precision, advice.expected!.precision],
  ] as const;
  outcomes.push({
    isTuning,
    ours,
    peer,
    recall,
    kept: promises.map(([score, { low, high }]) => score >= low && score <= high),
  });
  printRow(
    name,
    `${advice.sampler}, ${advice.model}`,
    ...METRICS.map((metric) => `${digits(ours[metric])} / ${digits(peer[metric])}`),
    ...promises.map(([score, promised]) => withRange(score, promised)),
  );
}

printHeading('Means over the halves that beat chance', 'Halves', ...HEADS, 'Lowest recall', 'Ranges that held');
for (const [title, isTuning] of [
  ['of the tables that chose the rule', true],
  ['of the other tables', false],
] as const) {
  const own = outcomes.filter((outcome) => outcome.isTuning === isTuning);
  const means = METRICS.map((metric) => {
    const [ours, peer] = (['ours', 'peer'] as const).map((side) => meanOf(own.map((outcome) => outcome[side][metric])));
    return judged(`${digits(ours)} / ${digits(peer)}`, ours >= peer);
  });
  const lowest = Math.min(...own.map(({ recall }) => recall));
  const kept = own.flatMap((outcome) => outcome.kept);
  printRow(
    `${own.length} ${title}`,
    ...means,
    judged(digits(lowest), lowest >= LEAST_RECALL),
    `${kept.filter(Boolean).length} of ${kept.length}`,
  );
}
const advised = noise.filter(Boolean).length;
console.log(`\nWith shuffled labels, halves with advice: ${judged(`${advised} of ${noise.length}`, advised === 0)}`);
