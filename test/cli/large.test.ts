import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { OpenFile } from '../../src/io/blocks/disk.js';
import { thinned, thorough } from '../support/suite.js';
import { MAIN, scratch } from './run.js';

const { folder, path, file, run } = scratch();
const EXAMPLE = resolve('examples/transactions.csv');
const LIMIT = ['--max-memory', '300MB', '--threads', '2'];
const TEMP = path('temp');
mkdirSync(TEMP);
const env = { ...process.env, TMPDIR: TEMP };
const leftovers = () => [...readdirSync(TEMP), ...readdirSync(folder).filter((name) => name.endsWith('.tmp'))];

test('a file, gzip and standard input give the output and summary of a run in memory', () => {
  const flags = ['-m', 'smote-enn', '--seed', '1', '--provenance'];
  const { stdout, stderr, status } = run(['resample', EXAMPLE, ...flags]);
  expect(status).toBe(0);
  const packed = gzipSync(readFileSync(EXAMPLE));
  for (const [name, input] of thinned([[EXAMPLE], [file('t.csv.gz', packed)], ['-', packed]], 3, 2)) {
    expect(run(['resample', name, ...flags, ...LIMIT], input)).toMatchObject({ stdout, stderr, status });
  }
});

test.runIf(thorough)('Parquet is written and read in blocks', () => {
  const both = (input, output) =>
    [[], LIMIT].map((limit) => {
      expect(run(['resample', input, '--seed', '1', '--strategy', '0.5', '-o', output, ...limit]).status).toBe(0);
      return readFileSync(path(output));
    });
  for (const [whole, inBlocks] of [both(EXAMPLE, 'a.parquet'), both('a.parquet', 'b.parquet')]) {
    expect(inBlocks.equals(whole)).toBe(true);
  }
});

test('a run that cannot fit is refused with a size that is enough', () => {
  const grow = ['resample', EXAMPLE, '--strategy', '1=200000', '-o', 'grown.csv', '--threads', '2', '--max-memory'];
  const { status, stderr } = run([...grow, '150MB']);
  const [, needed] = /holding the 50 rows .* needs about (\d+ MB) of memory, but --max-memory is 150 MB/.exec(stderr)!;
  expect([status, readdirSync(folder).includes('grown.csv')]).toEqual([1, false]);
  if (thorough) expect(run([...grow, needed]).status).toBe(0);
});

const EXITS = [
  [
    ['-m', 'smotenc', '--max-memory', '100MB'],
    1,
    /smotenc.* takes the whole table in memory. That needs about 15\d MB/,
  ],
  [['-o', 'out.jsonl', '--max-memory', '100MB'], 1, /Writing jsonl/],
  [['-o', 'out.jsonl', ...LIMIT], 0, /Wrote 1,900 rows/],
  [['--max-memory', '800'], 2, /with its unit/],
  [['-m', 'auto', ...LIMIT], 2, /Name a method/],
];

test.each(thinned(EXITS, 3))('%j exits with %d', (flags, status, message) => {
  expect(run(['resample', EXAMPLE, ...flags])).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

// A limit on the size of files stands in for a full disk. The lower one stops the temporary file, the higher the output.
const FULL_DISKS = [
  [16, /Cannot write a temporary file in .*TMPDIR/],
  [2000, /Cannot write .*old.csv/],
];

test.each(thinned(FULL_DISKS, 2))(
  'a disk that fills at %d blocks leaves the destination as it was',
  (blocks, message) => {
    const output = file('old.csv', 'old');
    const limited = ['-c', `trap "" XFSZ; ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, MAIN];
    const flags = ['resample', '-', '--strategy', '1=100000', '-o', output, ...LIMIT];
    const { status, stderr } = spawnSync('sh', [...limited, ...flags], { env, input: readFileSync(EXAMPLE) });
    expect([status, readFileSync(output, 'utf8'), leftovers()]).toEqual([1, 'old', []]);
    expect(String(stderr)).toMatch(message);
  },
);

const SIGNALS = thinned(['SIGTERM', 'SIGKILL'] as const, 2);

test.each(SIGNALS)('%s while writing leaves the destination, and no spool', async (signal) => {
  const output = file('kept.csv.gz', 'old');
  const flags = ['resample', '-', '--strategy', '1=500000', '-q', '-o', output, '--max-memory', '1GB'];
  const child = spawn(process.execPath, [MAIN, ...flags], { env });
  child.stdin.end(readFileSync(EXAMPLE));
  const watcher = watch(folder, (_, name) => name?.endsWith('.tmp') && (child.kill(signal), watcher.close()));
  expect([(await once(child, 'exit'))[1], readFileSync(output, 'utf8'), readdirSync(TEMP)]).toEqual([
    signal,
    'old',
    [],
  ]);
  // Nothing can remove the draft after a kill.
  expect(leftovers().length).toBe(signal === 'SIGKILL' ? 1 : 0);
  for (const draft of leftovers()) rmSync(path(draft));
});

test('a file that changes between passes is refused', () => {
  const opened = new OpenFile(file('moving.csv', 'a,b\n'));
  expect(opened.read(0, 9).length).toBe(4);
  appendFileSync(path('moving.csv'), '1,2\n');
  expect(() => opened.read(0, 4)).toThrow(/changed while it was being read/);
  opened.close();
});
