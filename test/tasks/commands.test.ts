// For seeded random tables and options, each library call gives what its command gives.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compareTable, inspectTable, loadTableModel, resampleTable, trainTable } from '../../src/index.js';
import { readTable, resampleFile, writeTable } from '../../src/io/index.js';
import { inLibraryTerms } from '../../src/tasks/library-terms.js';
import { scratch } from '../cli/run.js';
import { bySuite } from '../support/suite.js';
import { asCsv, randomTable } from './random-table.js';

const { run, file, path } = scratch();
const text = (name) => readFileSync(path(name), 'utf8');

function flagsOf(options) {
  return Object.entries<any>(options).flatMap(([name, value]) => {
    const flag = { sampler: '-m', randomState: '--seed' }[name] ?? `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
    if (value === true) return flag;
    if (value === false) return flag.replace('--', '--no-');
    if (name === 'costs') return [flag, `fp=${value.fp},fn=${value.fn}`];
    if (value.constructor === Object) return Object.entries(value).flatMap(([key, own]) => [flag, `${key}=${own}`]);
    return [flag, String(value)];
  });
}

/** The command's JSON, with its warnings in the library's terms. */
function command(args, options) {
  const { status, stdout, stderr } = run([...args, ...flagsOf(options), '--json']);
  expect(status, stderr).toBe(0);
  const result = JSON.parse(stdout);
  result.warnings ??= Array.from(stderr.matchAll(/^warning: (.*)/gm), ([, message]) => ({
    code: expect.any(String),
    message,
  }));
  return {
    ...result,
    warnings: result.warnings.map(({ code, message }) => ({ code, message: inLibraryTerms(message) })),
  };
}

/** Records have no lines: the row after the header is `rows[0]`. */
const forRecords = (warnings) =>
  warnings.map(({ code, message }) => ({
    code,
    message: message.replace(/line (\d+)/g, (_, line) => `rows[${line - 2}]`),
  }));

describe.each(Array.from({ length: bySuite(1, 16) }, (_, i) => i + 3))('table %i', (seed) => {
  const { records, names, pick, random } = randomTable(seed);
  const input = file(`${seed}.csv`, asCsv(records));
  const some = (options) => Object.fromEntries(Object.entries(options).filter(() => random.uniform() < 0.4));
  const columns = {
    target: 'outcome',
    ...(names.includes('income') && some({ ignore: ['income'] })),
    ...(names.includes('Visit Count') && some({ categorical: ['visit count'] })),
  };
  const learning = { ...columns, randomState: seed, ...(names.includes('note') && some({ text: ['note'] })) };

  const inspecting = { ...columns, ...some({ scale: 'standard', metric: 'manhattan' }) };
  it(`inspect ${flagsOf(inspecting).join(' ')}`, async () => {
    const expected = command(['inspect', input], inspecting);
    expect(await inspectTable(await readTable(input), inspecting)).toEqual(expected);
    expect(await inspectTable(records, inspecting)).toEqual({
      ...expected,
      format: 'records',
      dialect: {},
      warnings: forRecords(expected.warnings),
    });
  });

  const sampler = pick(['smote', 'adasyn', 'random-over', 'random-under', 'smote-enn', 'tomek', 'smote+tomek', 'auto']);
  const resampling = {
    ...columns,
    sampler,
    randomState: pick([seed, 'a word']),
    ...some({ neighbors: 3, provenance: true, precision: 'full', ...(sampler !== 'auto' && { scale: 'minmax' }) }),
  };
  it(`resample ${flagsOf(resampling).join(' ')}`, async () => {
    const expected = command(['resample', input, '-o', path('out.csv')], resampling);
    const written = text('out.csv');
    expect([await resampleFile(input, path('out.csv'), resampling), text('out.csv')]).toEqual([expected, written]);

    const { input: _, output: __, rows: counts, ...summary } = expected;
    const ofTable = await resampleTable(await readTable(input), resampling);
    await writeTable(path('table.csv'), ofTable.table);
    expect(text('table.csv')).toBe(written);
    expect(ofTable).toMatchObject({ ...summary, counts });

    const ofRecords = await resampleTable(records, resampling);
    expect(ofRecords).toMatchObject({
      ...summary,
      counts,
      warnings: forRecords(summary.warnings),
      origin: ofTable.origin,
    });
    const cells = (csv) => csv.split(/[,\n]/).map((cell) => (cell === '' || Number.isNaN(+cell) ? cell : +cell));
    expect(cells(asCsv(ofRecords.rows))).toEqual(cells(written));
    expect(cells(asCsv(ofTable.rows))).toEqual(cells(written));
  });

  const comparing = {
    ...learning,
    samplers: [pick(['smote', 'enn'])],
    models: [pick(['logistic', 'tree'])],
    folds: 3,
    repeats: 1,
    ...some({ metric: 'f1' }),
  };
  it(`benchmark ${flagsOf(comparing).join(' ')}`, async () => {
    const expected = command(['benchmark', input], comparing);
    const measured = ({ settings, results, differences, verdicts }) => ({
      settings,
      results: results.map(({ dataset: _name, seconds: __, ...result }) => result),
      differences: differences.map(({ dataset: _name, ...difference }) => difference),
      verdicts: verdicts.map(({ dataset: _name, recommended, ...verdict }) => [
        verdict,
        // Only a file has a command.
        recommended && { ...recommended, command: null },
      ]),
    });
    const [ofTable, ofRecords] = [
      await compareTable(await readTable(input), comparing),
      await compareTable(records, comparing),
    ];
    expect([measured(ofTable), ofTable.warnings]).toEqual([measured(expected), expected.warnings]);
    expect([measured(ofRecords), ofRecords.warnings]).toEqual([measured(expected), forRecords(expected.warnings)]);
  });

  const model = ['logistic', 'forest', 'svm', 'knn', 'boosting', 'svc', 'tree', 'balanced-forest', 'rusboost'][
    seed % 9
  ];
  const training = {
    ...learning,
    model,
    ...(/forest|boost/.test(model) && { modelSet: { nEstimators: 8 } }),
    ...some({
      sampler: pick(['none', 'random-under', 'smote-enn', 'auto']),
      calibrate: true,
      classWeight: 'balanced',
      neighbors: 3,
    }),
    ...pick<object>([
      {},
      { tuneThreshold: 'f1' },
      { costs: { fp: 1, fn: 5 } },
      { grid: { 'model.classWeight': ['balanced'] } },
    ]),
    ...pick<object>([{ folds: 3 }, { testSize: 0.3 }, { scores: false }]),
  };
  it(`train ${flagsOf(training).join(' ')}, and predict`, async () => {
    const {
      input: _,
      output: __,
      model: modelName,
      ...expected
    } = command(['train', input, '-o', 'model.json'], training);
    const ofTable = await trainTable(await readTable(input), training);
    expect({ ...ofTable, model: ofTable.model.save() }).toEqual({ ...expected, modelName, model: text('model.json') });
    const { model: trained, ...ofRecords } = await trainTable(records, training);
    expect(ofRecords).toEqual({ ...expected, modelName, warnings: forRecords(expected.warnings) });

    // Another order and spelling of the keys, an extra one, and a category that is new.
    const fresh = records.slice(0, 30).map((record, row) => ({
      extra: row,
      ...Object.fromEntries(
        Object.entries({ ...record, ...(record.plan && row % 9 === 1 && { plan: 'Platinum' }) })
          .map(([key, cell]) => [key.toUpperCase(), cell])
          .reverse(),
      ),
    }));
    const { warnings } = command(['predict', 'model.json', file('new.csv', asCsv(fresh)), '-o', 'scored.csv'], {
      probabilities: true,
    });
    const width = Object.keys(fresh[0]).length;
    const scored = text('scored.csv')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) =>
        line
          .split(',')
          .slice(width)
          .map((cell, j) => (j ? +cell : cell)),
      );
    const loaded = loadTableModel(text('model.json'));
    for (const [served, data, said] of [
      [loaded, await readTable(path('new.csv')), warnings],
      [loaded, fresh, forRecords(warnings)],
      [trained, fresh, forRecords(warnings)],
    ]) {
      const result = served.predict(data);
      const asWritten = result.predictions.map(({ label, probability, probabilities }) => [
        String(label),
        ...[probability, ...served.classes.map((known) => probabilities[known])].map((p) => +p.toPrecision(6)),
      ]);
      expect([asWritten, result.warnings]).toEqual([scored, said]);
    }
  });
});
