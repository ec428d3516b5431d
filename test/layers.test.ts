// Imports point one way, as docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const SAMPLERS = ['sampling', 'oversample', 'undersample', 'combined'];
const ESTIMATORS = [...SAMPLERS, 'registry', 'models', 'ensemble', 'preprocess', 'evaluate'];

/** What each part of src/ may import, beside itself and core. */
const MAY_IMPORT = {
  core: [],
  compute: [],
  neighbors: ['compute'],
  models: ['compute', 'neighbors'],
  sampling: ['neighbors'],
  oversample: ['sampling', 'neighbors', 'models'],
  undersample: ['sampling', 'neighbors', 'models'],
  combined: ['sampling', 'oversample', 'undersample', 'neighbors', 'models'],
  registry: SAMPLERS,
  ensemble: ['models', ...SAMPLERS],
  'model-registry': ['models', 'ensemble'],
  preprocess: [],
  evaluate: ['models', 'preprocess'],
  store: ESTIMATORS,
  async: ['compute', ...ESTIMATORS],
  compare: ['compute', 'model-registry', ...ESTIMATORS],
  report: ['compare'],
  table: ['compute'],
  io: ['compute', 'table'],
  tasks: ['table', 'registry', 'sampling'],
  stream: ['compute', 'neighbors', 'table', 'io', 'registry', ...SAMPLERS],
};

const partOf = (path) => path.split('/')[0].replace(/\.[jt]s$/, '');

const imports = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !['generated', 'index'].includes(partOf(file)))
  .flatMap((file) =>
    Array.from(readFileSync(`src/${file}`, 'utf8').matchAll(/(?:from |import\()'([^' ]+)'/g), ([, target]) => ({
      file,
      target,
    })),
  );

test('each part imports only the parts below it', () => {
  const local = imports.filter(({ target }) => target.startsWith('.'));
  const wrong = local.filter(({ file, target }) => {
    const allowed = [partOf(file), 'core', 'generated', ...MAY_IMPORT[partOf(file)]];
    return !allowed.includes(partOf(posix.join(posix.dirname(file), target)));
  });
  expect(local.length).toBeGreaterThan(500);
  expect(wrong).toEqual([]);
});

test('only io and the host adapter touch Node', () => {
  const users = imports
    .filter(({ target }) => target.startsWith('node:'))
    .map(({ file }) => (partOf(file) === 'io' ? 'io' : file));
  expect([...new Set(users)].sort()).toEqual(['core/host.ts', 'io']);
});
