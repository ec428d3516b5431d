import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { scratch } from './run.js';

const { file, path, run } = scratch();
const random = new Random(1);
const lines = Array.from({ length: 9000 }, () => {
  const [a, b, c] = [random.normal(), random.normal(), random.normal()];
  const cells = Array.from({ length: 24 }, (_, j) => Math.sin(a + j) + Math.cos(0.1 * b * j) + c * (j % 3));
  return `${cells.map((cell) => cell.toFixed(4))},${Number(a + random.normal() > 1.5)}`;
});
const table = file('sheet.csv', `${[...Array(24).keys()].map((j) => `x${j}`)},y\n${lines.join('\n')}\n`);

function clean(...flags: string[]) {
  const { stdout, stderr, status } = run(['resample', table, '-m', 'enn', '-o', 'out.csv', '--json', ...flags]);
  expect(status, stderr).toBe(0);
  const kept = new Set(readFileSync(path('out.csv'), 'utf8').split('\n'));
  return { ...JSON.parse(stdout), stderr, gone: lines.filter((line) => !kept.has(line)) };
}

test.each([[[]], [['--max-memory', '800MB']]])(
  '--search approximate reports its recall, on any threads %j',
  (flags) => {
    const exact = new Set(clean().gone);
    const [one, three] = ['1', '3'].map((threads) => clean('--search', 'approximate', '--threads', threads, ...flags));
    expect(one.gone).toEqual(three.gone);
    expect(one.approximation.checkedRows).toBeGreaterThan(0);
    expect(one.approximation.recall).toBeGreaterThan(0.95);
    const both = one.gone.filter((line) => exact.has(line)).length;
    expect(both / (exact.size + one.gone.length - both)).toBeGreaterThan(0.95);
  },
);

test('train and benchmark say what recall the search reached, and nothing after an exact one', () => {
  const recalls = (warnings) =>
    warnings
      .filter(({ code }) => code === 'APPROXIMATE_SEARCH')
      .map(({ message }) => /recall of (\S+)/.exec(message)![1]);
  const train = (...flags: string[]) =>
    JSON.parse(run(['train', table, '-m', 'enn', '--no-scores', '-o', 'model.json', '--json', ...flags]).stdout);
  expect(recalls(train().warnings)).toEqual([]);
  const { recall } = clean('--search', 'approximate', '--scale', 'standard').approximation;
  expect(recalls(train('--search', 'approximate').warnings)).toEqual([recall.toFixed(3)]);

  const samplers = [{ name: 'enn', options: { search: 'approximate' } }];
  const config = file('config.json', JSON.stringify({ samplers, models: ['logistic'], folds: 4, repeats: 1 }));
  const { results } = JSON.parse(run(['benchmark', table, '--config', config, '--json']).stdout);
  const told = results.filter(({ warnings }) => recalls(warnings).length > 0);
  expect(told.map(({ sampler }) => sampler)).toEqual([expect.stringMatching(/^enn/)]);
});
