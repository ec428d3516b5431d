// The default `smotekit benchmark` on real tables, against the last release: default-comparison.ts [--quick] [--tables A,B]
// The table `fraud` takes far longer than the others, and runs only when it is named.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildRelease } from '../scripts/previous-release.js';
import type { Comparison } from '../src/index.js';
import { CLI } from './support/process-cost.js';
import { figure, judged, printHeading, printRow } from './support/table.js';
import { workloadFolder } from './support/workloads.js';

const { values: flags } = parseArgs({ options: { quick: { type: 'boolean' }, tables: { type: 'string' } } });
const names = (flags.tables ?? (flags.quick ? 'stroke' : 'stroke,telco,adult')).split(',');

const TARGET = 2;
const TABLES: Record<string, string> = {
  stroke: '../shared/tables/stroke.csv',
  telco: '../shared/tables/telco.csv',
  adult: '../shared/data/adult-train.csv',
};
const scratch = mkdtempSync('benchmarks/.data/comparison-');
process.on('exit', () => rmSync(scratch, { recursive: true }));

function run(main: string, path: string, ...more: string[]): { seconds: number; scores: string; said: string } {
  const args = [main, 'benchmark', path, '--seed', '1', '--json', '--checkpoint', join(scratch, 'checkpoint'), ...more];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
  const { results } = JSON.parse(stdout) as Comparison;
  // The release's tuned threshold was wrong, and is corrected since.
  const scores = results
    .filter(({ sampler }) => sampler !== 'tuned-threshold')
    .map(({ sampler, model, scores: own }) => JSON.stringify([sampler, model, own]));
  return { seconds, scores: scores.sort().join(), said: stderr };
}

// The release keeps no rules, so the same work, and the same scores, are those of `--rules none`.
const columns = ['Release, s', 'Default, s', 'Ratio', 'Target', 'With --rules none, s', 'Ratio', 'Its scores'];
printHeading('The default comparison', 'Table', ...columns);
for (const name of names.filter((known) => known in TABLES)) {
  const before = run(buildRelease(), TABLES[name]);
  const [ours, plain] = [[], ['--rules', 'none']].map((more) => run(CLI[1], TABLES[name], ...more));
  const ratio = before.seconds / ours.seconds;
  if (plain.scores !== before.scores) process.exitCode = 1;
  printRow(
    name,
    ...[before.seconds, ours.seconds, ratio].map(figure),
    judged(TARGET, ratio >= TARGET),
    ...[plain.seconds, before.seconds / plain.seconds].map(figure),
    plain.scores === before.scores ? 'same' : '**differ**',
  );
}

if (names.includes('fraud')) {
  const { seconds, said } = run(CLI[1], join(workloadFolder('fraud'), 'table.csv'));
  printHeading('The default comparison on fraud', 'Time, min', 'Foretold');
  printRow(figure(seconds / 60), /take roughly (\S+ \w+)/.exec(said)?.[1] ?? 'nothing');
}
