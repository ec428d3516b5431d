import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadModel, MODELS, saveModel, SmotekitError } from '../../src/index.js';
import { expectNear } from '../evaluate/peer.js';
import { thinned } from '../support/suite.js';
import { damagedCopies } from './damage.js';

const folder = new URL('fixtures/version-1/', import.meta.url);
const names = readdirSync(folder);

it('has a fixture of every model; record-fixtures.ts adds those that are missing', () => {
  expect(names).toEqual(expect.arrayContaining(MODELS.map(({ name }) => `${name}.json`)));
});

describe.each(names)('format version 1: %s', (name) => {
  const { rows, labels, probabilities, file } = JSON.parse(readFileSync(new URL(name, folder), 'utf8'));

  it('predicts what it did when it was saved, also after saving again', () => {
    for (const model of [loadModel(file), loadModel(saveModel(loadModel(file)))]) {
      expect(model.predict(rows)).toEqual(labels);
      expectNear(model.predictProba(rows), probabilities);
    }
  });

  it.runIf(thinned(names, 6, 3).includes(name))(
    'gives a clear error or real probabilities, whichever part is damaged',
    () => {
      const faults: string[] = [];
      for (const [text, damage] of damagedCopies(file)) {
        try {
          const model = loadModel(text);
          const isSound = model.predictProba(rows).every((row) => row.every((p) => p >= 0 && p <= 1 + 1e-9));
          if (!isSound || !model.predict(rows).every((label) => model.classes.includes(label)))
            throw new Error('nonsense');
        } catch (error) {
          if (!(error instanceof SmotekitError)) faults.push(`${damage}: ${error}`);
        }
      }
      expect(faults).toEqual([]);
    },
  );
});
