import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { trainCommand } from '../../src/compare/train-command.js';
import { viewDatasets } from '../../src/report/wording.js';
import { blobs } from '../support/data.js';
import { bySuite, thinned, thorough } from '../support/suite.js';
import { MAIN, scratch } from './run.js';

const { folder, path, file, run } = scratch();
const EXAMPLE = resolve('examples/transactions.csv');
const QUICK = '--samplers smote --models logistic --folds 3 --repeats 1 --seed 1 --threads 1'.split(' ');
const read = (name) => readFileSync(path(name), 'utf8');
const scoresOf = ({ results }) => results.map(({ sampler, model, scores }) => ({ sampler, model, scores }));

function json(args, input?) {
  const { status, stdout, stderr } = run([...args, '--json'], input);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A table with an awkward name, a group, free text and three classes. */
function patients() {
  const { X, y } = blobs([90, 36, 24], 2, 3, 2.5);
  const words = ['calm and well', 'cough and fever', 'rash and fever'];
  const lines = X.map((row, i) =>
    [`p${i % 50}`, ...row, `${words[i % 4 ? y[i] : 0]} on day ${i}`, 'abc'[y[i]]].join(';'),
  );
  return file(`it's $(echo) data.csv`, ['patient;x;y;note;the "class"', ...lines].join('\n'));
}

describe('smotekit benchmark', () => {
  it('writes every format, which smotekit report makes again from the JSON', () => {
    const names = ['html', 'md', 'csv', 'txt', 'json'];
    const outputs = (stem) => names.flatMap((name) => ['-o', `${stem}.${name}`]);
    const { status, stdout } = run(['benchmark', EXAMPLE, ...QUICK, ...outputs('first')]);
    expect(status).toBe(0);
    expect(stdout).toBe(read('first.txt'));
    expect(stdout).toMatch(/smote +logistic[^]*no clear difference[^]*smotekit train /);
    expect(existsSync(path('first.html.checkpoint'))).toBe(false);

    expect(run(['report', 'first.json', '-q', ...outputs('again')]).stdout).toBe('');
    for (const name of names) expect(read(`again.${name}`)).toBe(read(`first.${name}`));
    const fromPowerShell = Buffer.from(`\uFEFF${read('first.json')}`, 'utf16le');
    expect(run(['report', '-', '--metric', 'mcc'], fromPowerShell).stdout).toContain('Ranked by MCC');
  });

  it('prints train commands that a shell runs, and that fit the very strategies that were scored', () => {
    const config = {
      samplers: [{ name: 'smote', grid: { kNeighbors: [2] } }],
      models: [{ name: 'logistic', options: { C: 0.5 } }],
      folds: 5,
      metric: 'f1',
    };
    file('config.json', JSON.stringify(config));
    const flags = '--config config.json --group patient --text note --folds 3 --repeats 1 --seed word'.split(' ');
    const comparison = json(['benchmark', patients(), ...flags]);
    expect(comparison.settings).toMatchObject({ folds: 3, metric: 'f1' });
    expect(comparison.datasets[0]).toMatchObject({ columns: 3, averaged: true });

    const [view] = viewDatasets(comparison);
    expect(view.rows.map(({ result }) => result.sampler).sort()).toEqual([
      'class-weight',
      'none',
      'smote(kNeighbors=2)',
      'tuned-threshold',
    ]);
    const sampled = view.rows.filter(({ result }) => result.sampler.startsWith('smote'));
    for (const { result } of bySuite(sampled, view.rows)) {
      const [sampler, model] = [result.sampler, result.model];
      const tuning = sampler === 'tuned-threshold' ? ' --tune-threshold f1 --inner-folds 3' : '';
      const command = trainCommand({ sampler, model, calibrate: false }, view.dataset, comparison.settings) + tuning;
      const line = `${command.replace('smotekit', `"${process.execPath}" "${MAIN}"`)} --folds 3 --json -q`;
      const { scores } = JSON.parse(execSync(line, { cwd: folder, encoding: 'utf8' }));
      expect(scores.f1.folds, command).toEqual(result.scores.f1.folds);
      expect(scores.averagePrecision.folds, command).toEqual(result.scores.averagePrecision.folds);
    }
  });

  it.runIf(thorough)('ranks over several files, one of them on stdin', () => {
    const { datasets, overall } = json(['benchmark', EXAMPLE, '-', '--positive', '0', ...QUICK], readFileSync(EXAMPLE));
    expect(datasets.map(({ name, positive }) => [name, positive])).toEqual([
      ['transactions.csv', 0],
      ['standard input', 0],
    ]);
    expect(overall.rankings[0].meanRanks).toHaveLength(4);
  });

  it.runIf(thorough)('continues after being killed, and refuses to with other data or settings', async () => {
    file('data.csv', readFileSync(EXAMPLE));
    const args = ['benchmark', 'data.csv', ...QUICK, '--repeats', '8', '--checkpoint', 'saved'];
    const child = spawn(process.execPath, [MAIN, ...args], { cwd: folder, stdio: 'ignore' });
    while (!existsSync(path('saved')) || !read('saved').includes('"split":1')) await setTimeout(5);
    child.kill('SIGKILL');
    await once(child, 'exit');
    const saved = file('saved', read('saved').slice(0, -20));

    expect(run([...args, '--resume', '--seed', '2'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('seed is 1, not 2'),
    });
    expect(run([...args, '--resume', '--ignore', 'hour']).stderr).toContain('has changed');
    const resumed = json([...args, '--resume']);
    expect(existsSync(saved)).toBe(false);
    const afresh = run([...args, '--resume', '--json']);
    expect(afresh.stderr).toContain('starts afresh');
    expect(scoresOf(resumed)).toEqual(scoresOf(JSON.parse(afresh.stdout)));
  });

  const refusals = [
    [['--folds', '51'], 1, /class 1 has 50 rows, too few for 51 folds/],
    [['--models', 'forrest'], 2, /Did you mean "forest"/],
    [['-o', 'report.pdf'], 2, /must end in .html/],
    [['-o', EXAMPLE], 2, /is the input file/],
    [['--checkpoint', EXAMPLE], 2, /is not a checkpoint/],
    [['--config', file('typo.json', '{"fold": 3}')], 2, /Did you mean "folds"/],
  ];
  it.each(thinned(refusals, 3))('refuses %j', (flags, status, message) => {
    expect(run(['benchmark', EXAMPLE, ...flags])).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });
});

describe('-m auto', () => {
  it.runIf(thorough)('writes the table unchanged where no method helps', () => {
    const { method, auto } = json(['resample', EXAMPLE, '-m', 'auto', '--seed', '1', '-o', 'same.csv']);
    expect([method, auto.reason]).toEqual(['none', expect.stringContaining('no sampler clearly beats')]);
    expect(read('same.csv')).toBe(readFileSync(EXAMPLE, 'utf8'));
  });

  it.runIf(thorough)('writes the rows of the method that it names, and train picks the same', () => {
    const shared = ['--strategy', '0.5', '--seed', '1'];
    const flags = ['-m', 'auto', '--auto-metric', 'g-mean', ...shared];
    const { method, auto } = json(['resample', '-', ...flags, '-o', 'auto.csv'], readFileSync(EXAMPLE));
    expect(method).not.toBe('none');
    expect(run(['resample', EXAMPLE, '-m', method, '--scale', 'standard', ...shared]).stdout).toBe(read('auto.csv'));
    if (!thorough) return;
    expect(json(['train', EXAMPLE, ...flags, '--no-scores', '-o', 'model.json'])).toMatchObject({ method, auto });
  });

  it.each(thinned([[['--set', 'kNeighbors=3']], [['--strategy', '1=500']]], 2))('refuses %j', (flags) => {
    expect(run(['resample', EXAMPLE, '-m', 'auto', ...flags])).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('resample --plot', () => {
  it('draws both sides with the counts of the summary', () => {
    const { rows } = json(['resample', EXAMPLE, '-m', 'smote-enn', '-o', 'out.csv', '--plot', 'out.svg']);
    const { document } = parseHTML(read('out.svg'));
    expect(read('out.svg')).toContain(`${rows.added} added, ${rows.removed} removed`);
    const marks = (kind) =>
      [...document.querySelectorAll(`[aria-description="${kind}"]`)].map(({ children }) => children.length > 0);
    expect([marks('added').at(-1), marks('removed').at(-1)]).toEqual([true, true]);
    expect(run(['resample', EXAMPLE, '--plot', 'out.png'])).toMatchObject({ status: 2, stdout: '' });
  });
});
