// One record at a time through `smotekit/predict`, against one row through a scikit-learn pipeline.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PYTHON } from '../scripts/python.js';
import { median } from './support/median.js';
import { figure, judged, printHeading, printRow } from './support/table.js';
import { PEER_ENV } from './support/workloads.js';

const TABLES = [
  ['examples/transactions.csv', 'fraud'],
  ['../shared/tables/telco.csv', 'Churn'],
];
const LOGISTIC_MICROSECONDS = 50;
const CALLS = 10_000;
const FOLDER = 'benchmarks/.data/predict';

// The built package, as a server loads it.
const entry = 'smotekit/predict';
const { loadTableModel }: typeof import('../src/predict.js') = await import(entry);

const smotekit = (...args: string[]): unknown =>
  execFileSync(process.execPath, ['dist/cli/main.js', ...args, '--quiet']);

mkdirSync(FOLDER, { recursive: true });
printHeading(
  `One record a call, median of 7 passes of ${figure(CALLS)} calls`,
  ...[
    'Table',
    'Model',
    'Ours, µs',
    'scikit-learn: pipeline, µs',
    'model alone, µs',
    'Ratio to the model alone',
    'Target',
  ],
);
for (const [path, target] of TABLES) {
  for (const name of ['logistic', 'forest']) {
    const [modelFile, scoredFile] = [`${FOLDER}/model.json`, `${FOLDER}/scored.jsonl`];
    smotekit('train', path, '-t', target, '-m', 'none', '--model', name, '--seed', '1', '--no-scores', '-o', modelFile);
    smotekit('predict', modelFile, path, '-o', scoredFile);
    const records: Record<string, unknown>[] = readFileSync(scoredFile, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const model = loadTableModel(readFileSync(modelFile));
    const pass = (): number => {
      const started = performance.now();
      for (let i = 0; i < CALLS; i++) model.predict([records[i % records.length]]);
      return (1000 * (performance.now() - started)) / CALLS;
    };
    const ours = median(Array.from({ length: 7 }, pass));
    const agrees = records.every(
      (record) => Number(model.predict([record]).predictions[0].probability.toPrecision(6)) === record.probability,
    );
    if (!agrees) process.exitCode = 1;

    writeFileSync(`${FOLDER}/features.json`, JSON.stringify(model.features));
    const peer: { pipeline: number; model: number } = JSON.parse(
      execFileSync(PYTHON, ['benchmarks/predict/peer.py', FOLDER, target, name], { env: PEER_ENV, encoding: 'utf8' }),
    );
    printRow(
      `${path.split('/').at(-1)}, ${model.features.length} features`,
      name,
      `${figure(ours)}${agrees ? '' : ', **differs from the command**'}`,
      figure(peer.pipeline),
      figure(peer.model),
      figure(peer.model / ours),
      name === 'forest'
        ? judged('ratio 1', ours <= peer.model)
        : judged(`${LOGISTIC_MICROSECONDS} µs`, ours < LOGISTIC_MICROSECONDS),
    );
  }
}
