// `smotekit benchmark` on mammography against the same grid in Python: whole processes, on all cores.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PYTHON } from '../scripts/python.js';
import { type Comparison, type ComparisonMetric, METRICS } from '../src/compare/results.js';
import { findStrategy } from '../src/compare/statistics.js';
import { median } from './support/median.js';
import { figure, judged, printHeading, printRow } from './support/table.js';
import { PEER_ENV } from './support/workloads.js';

type PeerScores = ({ sampler: string; model: string } & Record<ComparisonMetric, number | null>)[];

const DATA = '../shared/data/mammography.csv';
const CLI = 'dist/cli/main.js';
const TARGET = 5;
const SEED = '42';
const MODELS = 'logistic,svm,forest';
/** The core samplers that imbalanced-learn has too. */
const SHARED = 'random-over,random-under,smote,adasyn,borderline,tomek,enn,smote-tomek,smote-enn';

const quick = process.argv.includes('--quick');
const [samplers, folds, repeats] = quick ? ['smote,enn', '3', '1'] : [SHARED, '5', '2'];

function time<Output>(command: string, args: string[], runs: number): { seconds: number; output: Output } {
  let text = '';
  const seconds = Array.from({ length: runs }, () => {
    const started = performance.now();
    text = execFileSync(command, args, { encoding: 'utf8', env: PEER_ENV, maxBuffer: 1 << 28 });
    return (performance.now() - started) / 1000;
  });
  return { seconds: median(seconds), output: JSON.parse(text) };
}

/** The largest gap between the two sides' mean scores, in standard deviations over our folds. */
function largestGap({ results }: Comparison, peer: PeerScores): { gap: number; where: string } {
  const gaps = peer.flatMap((theirs) =>
    METRICS.filter((metric) => theirs[metric] !== null).map((metric) => {
      const { mean, std } = findStrategy(results, theirs.sampler, theirs.model)!.scores[metric];
      const gap = mean === null ? Infinity : Math.abs(mean - theirs[metric]!) / Math.max(std!, 0.005);
      return { gap, where: `${metric} of ${theirs.sampler} with ${theirs.model}` };
    }),
  );
  return gaps.reduce((a, b) => (b.gap > a.gap ? b : a));
}

if (!existsSync(CLI)) execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
const folder = mkdtempSync(join(tmpdir(), 'smotekit-'));
const design = ['--folds', folds, '--repeats', repeats, '--seed', SEED, '-o', join(folder, 'report.html')];
const ours = (runs: number, ...flags: string[]): { seconds: number; output: Comparison } =>
  time(process.execPath, [CLI, 'benchmark', DATA, '--json', '--quiet', ...design, ...flags], runs);

const same = ours(quick ? 1 : 3, '--samplers', samplers);
const whole = quick ? null : ours(1);
rmSync(folder, { recursive: true });
const peer = time<PeerScores>(
  PYTHON,
  ['benchmarks/comparison/peer.py', DATA, SEED, folds, repeats, samplers, MODELS],
  1,
);

printHeading(
  `Comparison on mammography, ${repeats} x ${folds} folds`,
  'Our grid',
  'Ours, s',
  'Python, s',
  'Ratio',
  'Target',
);
for (const run of whole ? [same, whole] : [same]) {
  const ratio = peer.seconds / run.seconds;
  const grid = `${run === same ? 'the same' : 'the default'} ${run.output.settings.samplers.length} samplers`;
  printRow(grid, figure(run.seconds), figure(peer.seconds), figure(ratio), judged(TARGET, ratio >= TARGET));
}
const { gap, where } = largestGap(same.output, peer.output);
console.log(
  `\nEach grid has 3 baselines and 3 models. Our time includes the HTML report${quick ? '' : ', and on the same grid is a median of 3'}.`,
  `Mean scores differ by at most ${gap.toFixed(2)} standard deviations over the folds (${where}).`,
);
// Three folds say little about their own spread.
if (gap > (quick ? 3 : 1)) process.exitCode = 1;
