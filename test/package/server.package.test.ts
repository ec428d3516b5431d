import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadModel } from '../../src/index.js';
import { scratch } from '../cli/run.js';

const { run, path } = scratch();

test('the example server scores records, and explains those that it cannot', async () => {
  run(['train', resolve('examples/transactions.csv'), '--seed', '1', '-o', 'model.json']);
  const server = spawn(process.execPath, ['--import', 'tsx', 'examples/server.ts', path('model.json'), '0']);
  onTestFinished(() => void server.kill());
  const [address] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  const post = async (body) => {
    const response = await fetch(String(address).trim(), { method: 'POST', body });
    return [response.status, await response.json()];
  };

  const record = { amount: 900, distance_km: 150, hour: 2, payments_today: 7, card_months: 3, channel: 'online' };
  const [[no, yes]] = loadModel(readFileSync(path('model.json'))).predictProba([Object.values(record)]);
  const predictions = [{ label: 1, probability: yes, probabilities: { 0: no, 1: yes } }];
  expect(await post(JSON.stringify(record))).toEqual([200, { predictions, warnings: [] }]);
  expect(await post('[{"amount":1}]')).toMatchObject([422, { code: 'MISSING_COLUMN' }]);
  expect([(await post('{'))[0], (await post(' '.repeat(2e6)))[0]]).toEqual([400, 413]);
});
