import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { standardPipeline } from '../../src/evaluate/standard-pipeline.js';
import { createSampler, crossValidate, loadModel, LogisticRegression, saveModel } from '../../src/index.js';
import { TunedThresholdClassifierCV } from '../../src/index.js';
import { expectNear } from '../evaluate/peer.js';
import { scratch } from './run.js';
import { thorough } from '../support/suite.js';

const { run, file, path } = scratch();
const DATA = resolve('examples/transactions.csv');
const [header, ...lines] = readFileSync(DATA, 'utf8').trim().split('\n');
const cells = lines.map((line) =>
  line.split(',').map((cell) => (cell === '' ? null : Number.isNaN(+cell) ? cell : +cell)),
);
const [X, y] = [cells.map((row) => row.slice(0, 6)), cells.map((row) => row[6])] as [any[], number[]];

function json(args) {
  const { status, stdout, stderr } = run([...args, '--json']);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
const train = (...flags) => json(['train', DATA, '--seed', '1', '-o', 'other.json', ...flags]);
const predict = (text, ...flags) => run(['predict', 'model.json', '-', ...flags], text);
const lastCells = (text, delimiter = ',') =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(delimiter).slice(-2));

let trained;
beforeAll(() => void (trained = json(['train', DATA, '-m', 'smote+tomek', '--seed', '1', '-o', 'model.json'])));
const byHand = () =>
  standardPipeline(
    { cols: 6, categorical: [5] },
    createSampler('smote+tomek', { randomState: 1 }),
    new LogisticRegression(),
  );
const fitted = byHand().fit(X, y);
const expected = (rows) =>
  fitted
    .predictProba(rows)
    .map(([no, yes]) => [String(Number(yes > no)), String(Number(Math.max(no, yes).toPrecision(6)))]);

describe('train', () => {
  it("reports the library's held-out scores, and saves the model that the library fits", () => {
    const scores = crossValidate(byHand(), X, y, { randomState: 1 });
    expect(trained).toMatchObject({
      method: 'smote+tomek',
      model: 'logistic',
      target: 'fraud',
      positive: 1,
      rows: 1000,
    });
    expect(trained.scores.averagePrecision).toEqual(scores.averagePrecision);
    expect(trained.confusion).toEqual(scores.confusion.matrix);
    expect(loadModel(readFileSync(path('model.json'))).predictProba(X)).toEqual(fitted.predictProba(X));
  });

  it("gives a comparison's scores for its baselines", () => {
    const { results } = json([
      'benchmark',
      DATA,
      '--samplers',
      'smote',
      '--models',
      'logistic',
      '--folds',
      '3',
      '--repeats',
      '1',
      '--seed',
      '1',
    ]);
    const compared = (method) => results.find(({ sampler }) => sampler === method).scores.f1.folds;
    const own = (method) => train('-m', method, '--folds', '3', '--inner-folds', '3').scores.f1.folds;
    for (const method of ['class-weight', 'tuned-threshold', 'smote']) expectNear(own(method), compared(method), 1e-9);

    const estimator = standardPipeline({ cols: 6, categorical: [5] }, null, new LogisticRegression());
    const tuned = new TunedThresholdClassifierCV({ estimator, folds: 3, randomState: 1 });
    expectNear(compared('tuned-threshold'), crossValidate(tuned, X, y, { folds: 3, randomState: 1 }).f1.folds, 1e-9);
  });

  it.runIf(thorough)('searches, calibrates and chooses a threshold', () => {
    const flags = ['--grid', 'model.C=1e-9,1', '--grid-metric', 'brier', '--calibrate', '--costs', 'fp=1,fn=9'];
    const { bestParams, threshold, scores } = train(...flags, '--test-size', '0.3');
    expect(bestParams).toEqual({ 'model.C': 1 });
    // For true probabilities the cheapest threshold is 1 / (1 + 9), and calibration undoes what SMOTE did to them.
    expect(Math.abs(threshold.threshold - 0.1)).toBeLessThan(0.1);
    expect(scores.brier.mean).toBeLessThan(0.7 * trained.scores.brier.mean);
  });

  it.runIf(thorough)('puts no sampler before a model that resamples inside', () => {
    const flags = ['--model', 'balanced-forest', '--model-set', 'nEstimators=5', '--no-scores'];
    expect([train(...flags).method, train(...flags, '-m', 'tomek').method]).toEqual(['none', 'tomek']);
  });

  it("marks a warning whose figures are a fold's", () => {
    const text = `a,c\n${Array.from({ length: 30 }, (_, row) => `${(row * 7) % 31}.5,${row < 6 ? 'y' : 'x'}\n`).join('')}`;
    const { warnings } = json(['train', file('six.csv', text), '--seed', '1', '-o', 'six.json']);
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^While scoring on a part of the rows: /),
      expect.stringMatching(/^Resampling has inflated/),
    ]);
  });

  it('saves a model without scores where a class is too small to split', () => {
    const result = json(['train', file('tiny.csv', 'a,c\n1,x\n2,x\n3,x\n9,y\n'), '-o', 'tiny.json']);
    expect([result.scores, result.warnings[0].code]).toEqual([null, 'NO_HELD_OUT_SCORES']);
    expect(loadModel(readFileSync(path('tiny.json'))).predict([[1], [9]])).toEqual(['x', 'y']);
  });

  it.each([
    [['--model', 'logistik'], /Did you mean "logistic"/],
    [['--costs', '1,10'], /fp=1,fn=10/],
    [['--grid', 'model.c=1,2'], /Did you mean "C"/],
    [['-m', 'none', '--set', 'C=1'], /--model-set/],
  ])('refuses %j and keeps the old file', (flags, message) => {
    const { status, stderr } = run(['train', DATA, '-o', file('old.json', 'old'), ...flags]);
    expect([status, stderr, readFileSync(path('old.json'), 'utf8')]).toEqual([
      2,
      expect.stringMatching(message),
      'old',
    ]);
  });
});

describe('predict', () => {
  it('appends to the rows as they were written', () => {
    const { stdout } = run(['predict', 'model.json', DATA]);
    const added = expected(X);
    expect(stdout.trim().split('\n')).toEqual([
      `${header},prediction,probability`,
      ...lines.map((line, row) => `${line},${added[row]}`),
    ]);
  });

  it('matches columns by name, in another order, case and dialect', () => {
    const { stdout } = predict(
      'Channel;note;card months;payments_today;hour;distance_km;AMOUNT\nONLINE;hi;3;7;2;150,5;900,25\n',
    );
    expect(stdout.split('\n')[1]).toBe(
      `ONLINE;hi;3;7;2;150,5;900,25;${expected([[900.25, 150.5, 2, 7, 3, 'online']])[0]
        .join(';')
        .replace('.', ',')}`,
    );
  });

  it('matches by position without a header, and says so', () => {
    const { stdout, stderr } = predict(`${X[0]}\n`);
    expect([lastCells(stdout), stderr]).toEqual([expected([X[0]]), expect.stringMatching(/by position/)]);
  });

  it.runIf(thorough)('writes and reads another format', () => {
    const { columns, rows } = json(['predict', 'model.json', DATA, '-o', 'scored.parquet', '--probabilities']);
    expect([rows, columns]).toEqual([1000, ['prediction', 'probability', 'probability_0', 'probability_1']]);
    expect(run(['predict', 'model.json', 'scored.parquet', '-o', 'again.jsonl']).status).toBe(0);
    const again = readFileSync(path('again.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(again.map((row) => [String(row.prediction_2), String(row.probability_2)])).toEqual(expected(X));
  });

  it('takes an unseen category for none of the known ones, and fills a missing value', () => {
    const { stdout, stderr } = predict(`${header}\n20,,3,1,5,fax,\n${lines[0].replace(/,[^,]*/, ',')}\n`);
    expect(lastCells(stdout).slice(1)).toEqual(expected([[20, null, 3, 1, 5, 'never seen'], X[0].with(1, null)]));
    expect(stderr).toMatch(/"distance_km" has no values/);
    expect(stderr).toMatch(/"channel" has a category that training did not see in 1 row: "fax" at line 2/);
  });

  it('refuses a missing column, unless it may stand for missing values', () => {
    const text = 'amount,distanse_km,hour,payments_today,card_months,channel\n20,4,3,1,5,store\n';
    expect(predict(text, '-o', 'none.csv')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/"distance_km".*Is it "distanse_km"/),
    });
    expect(existsSync(path('none.csv'))).toBe(false);
    expect(lastCells(predict(text, '--allow-missing').stdout).slice(1)).toEqual(
      expected([[20, null, 3, 1, 5, 'store']]),
    );
  });

  it('warns when two columns have the name of a feature', () => {
    const { stdout, stderr } = predict(`${header},amount\n20,4,3,1,5,store,0,900\n`);
    expect(stderr).toContain('several columns named "amount"');
    expect(lastCells(stdout).slice(1)).toEqual(expected([[20, 4, 3, 1, 5, 'store']]));
  });

  it('names text where a number belongs, and passes a table with no rows', () => {
    expect(predict(`${header}\n${lines[0]}\n20,far,3,1,5,store,0\n`).stderr).toMatch(
      /"distance_km" has "far" at line 3/,
    );
    expect(predict(`${header}\n`).stdout).toBe(`${header},prediction,probability\n`);
  });

  it.runIf(thorough)('reads a model that PowerShell saved as UTF-16', () => {
    const wide = file('wide.json', Buffer.from(`\ufeff${readFileSync(path('model.json'), 'utf8')}`, 'utf16le'));
    const [plain, fromWide] = ['model.json', wide].map((model) => run(['predict', model, DATA]).stdout);
    expect(plain).toContain('prediction');
    expect(fromWide).toBe(plain);
  });

  it.each([
    ['cut short', (text) => text.slice(0, -40), /damaged/],
    ['newer', (text) => text.replace('"version":1', '"version":2'), /version 2.*Update smotekit/],
    ['a table', () => header, /not a smotekit model/],
  ])('explains a model file that is %s', (_, change, message) => {
    const { status, stderr } = run([
      'predict',
      file('bad.json', change(readFileSync(path('model.json'), 'utf8'))),
      DATA,
    ]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });

  it('does not write over the model', () => expect(predict(header, '-o', 'model.json').status).toBe(2));

  it('uses a model that the library saved, whose column names look like data', () => {
    const model = new LogisticRegression().fit(
      [
        [0, 5],
        [5, 0],
      ],
      ['down', 'up'],
    );
    file('own.json', saveModel(model, { featureNames: ['2024', '2023'] }));
    expect(run(['predict', 'own.json', '-'], '2023,2024\n0,5\n').stdout).toMatch(
      /^2023,2024,prediction,probability\n0,5,up,/,
    );
  });
});

describe('--text', () => {
  const words = { spam: ['win', 'free', 'prize', 'cash'], ham: ['lunch', 'see', 'you', 'soon'] };
  const mail = Array.from({ length: 60 }, (_, row) => {
    const label = row % 5 ? 'ham' : 'spam';
    return `${label}\t${words[label][row % 4]}, ${words[label][(row + 1) % 4]} number${row}\n`;
  });
  beforeAll(() => {
    const { scores } = json([
      'train',
      file('mail.tsv', mail.join('')),
      '--no-header',
      '-t',
      '1',
      '--text',
      '2',
      '--seed',
      '1',
      '-o',
      'mail.json',
    ]);
    expect(scores.f1.mean).toBe(1);
  });

  it.each(['win cash, see\n', 'free prize now\n', 'spam\twin, "free\n'])('reads each line as one text: %j', (line) => {
    const { stdout, stderr } = run(['predict', 'mail.json', '-'], line);
    expect(stdout.split('\t').slice(0, -1).join('\t'), stderr).toBe(`${line.trim()}\tspam`);
  });
});
