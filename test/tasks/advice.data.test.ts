import { expect, it } from 'vitest';
import * as kit from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { SHARED_FILES, sharedTable } from '../support/shared-tables.js';

it('finds the four leaks of ai4i, and none in any other shared table', async () => {
  const alarms: string[] = [];
  for (const file of SHARED_FILES) {
    const { path, target, reading, ignore } = sharedTable(file);
    if (file === 'tables/cicids.csv') continue;
    const { warnings } = await kit.inspectTable(await readTable(path, reading), { target, ignore });
    for (const { code, message } of warnings)
      if (code === 'LIKELY_LEAK') alarms.push(`${file} ${/"(.*?)"/.exec(message)![1]}`);
  }
  expect(alarms).toEqual(['TWF', 'HDF', 'PWF', 'OSF'].map((name) => `tables/ai4i.csv ${name}`));
});

it('recommends a model that finds strokes, and warns of one that does not', async () => {
  const table = await readTable('../shared/tables/stroke.csv');
  const options = { target: 'stroke', randomState: 1 };
  const { verdicts } = await kit.compareTable(table, { ...options, samplers: ['smote'], models: ['logistic', 'svm'] });
  const { expected: _counts, command: _command, ...advice } = verdicts[0].recommended!;
  expect((await kit.trainTable(table, { ...options, ...advice })).scores!.recall.mean).toBeGreaterThan(0.3);
  const { warnings } = await kit.trainTable(table, { ...options, sampler: 'none', model: 'svm' });
  expect(warnings.map(({ code }) => code)).toContain('RARE_CLASS_MISSED');
});

it('warns of the duplicates of hr-left, which flatter a forest', async () => {
  const table = await readTable('../shared/tables/hr-left.csv');
  const options = { target: 'left', sampler: 'none', model: 'forest', randomState: 1, importance: false };
  const [split, grouped] = [
    await kit.trainTable(table, options),
    await kit.trainTable(table, { ...options, groupDuplicates: true }),
  ];
  expect([split, grouped].map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([
    ['DUPLICATES_ACROSS_FOLDS'],
    [],
  ]);
  expect(split.scores!.f1.mean - grouped.scores!.f1.mean).toBeGreaterThan(0.015);
});
