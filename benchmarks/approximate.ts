// `search: 'approximate'`: against FAISS's HNSW, against the exact search, and at ten times the rows.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON } from '../scripts/python.js';
import { measureOurs, runForJson } from './samplers/measure.js';
import { measure } from './streaming/run.js';
import { generatedTable, requireDisk } from './streaming/table.js';
import { figure, judged, printHeading, printRow } from './support/table.js';
import { workloadFolder } from './support/workloads.js';

const quick = process.argv.includes('--quick');
const workload = quick ? 'embeddings' : 'embeddings-100k';
const search = 'approximate';
const scratch = mkdtempSync('benchmarks/.data/approximate-');
process.on('exit', () => rmSync(scratch, { recursive: true }));
const saveTo = join(scratch, 'rows');

const savedRows = (): Set<number> => new Set(new Int32Array(Uint8Array.from(readFileSync(saveTo)).buffer));

const ours = measureOurs('knn', workload, { search, saveTo });
const faiss = runForJson<Record<'seconds' | 'effort' | 'recall' | 'ours', number>>(PYTHON, [
  'benchmarks/approximate/peer.py',
  workloadFolder(workload),
  saveTo,
]);
const ratio = faiss.seconds / ours.first;
printHeading(`Every row's 5 nearest, ${workload}`, 'Search', 'Build and search, s', 'Recall', 'Ratio', 'Target');
printRow(`FAISS HNSW, M = 16, efSearch = ${faiss.effort}`, figure(faiss.seconds), figure(faiss.recall), '', '');
printRow('ours', ...[ours.first, faiss.ours, ratio].map(figure), judged('2 at 0.95', ratio >= 2 && faiss.ours >= 0.95));

printHeading(`Removed rows, ${workload}`, 'Job', 'Exact, s', 'Approximate, s', 'Intersection over union', 'Target');
const [ennSeconds] = ['enn', 'tomek'].map((job) => {
  const [exact, exactRows] = [measureOurs(job, workload, { saveTo }), savedRows()];
  const [near, nearRows] = [measureOurs(job, workload, { search, saveTo }), savedRows()];
  const both = [...nearRows].filter((row) => exactRows.has(row)).length;
  const overlap = both / (exactRows.size + nearRows.size - both);
  printRow(job, ...[exact.first, near.first, overlap].map(figure), judged(0.95, overlap >= 0.95));
  return near.first;
});

function printGrowth(name: string, tenth: number, whole: number): void {
  printRow(name, ...[tenth, whole, whole / tenth].map(figure), judged('at most 15', whole <= 15 * tenth));
}

if (!quick) {
  printHeading('Ten times the rows', 'Job', 'A tenth, s', 'All, s', 'Growth', 'Target');
  printGrowth('enn, a million embeddings', ennSeconds, measureOurs('enn', 'embeddings-1m', { search }).first);
  requireDisk(10_500_000);
  for (const method of ['borderline', 'tomek']) {
    const run = (rows: number): ReturnType<typeof measure> =>
      measure([generatedTable(rows), '-m', method, '--search', search, '--max-memory', '1500MB'], false);
    printGrowth(
      `${method}, 10.5 million rows in blocks`,
      (await run(1_050_000)).seconds,
      (await run(10_500_000)).seconds,
    );
  }
}
