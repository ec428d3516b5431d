import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const SHARED = resolve('../shared');
export const SHARED_FILES = ['data', 'tables']
  .flatMap((folder) =>
    readdirSync(join(SHARED, folder), { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`),
  )
  .filter((name) => /\.(csv|dat|arff|xlsx)$|SMS/.test(name))
  .sort();

/** Each table's target is in the second column of its README's list. */
const TARGETS = new Map(
  Array.from(
    readFileSync(join(SHARED, 'tables/README.md'), 'utf8').matchAll(/^\| `(.+?)` \| `(.+?)`/gm),
    ([, name, target]) => [`tables/${name}`, target],
  ),
);

/** What it takes to read a file at all. */
const READING = {
  'tables/aps.csv': { na: ['na'] },
  'tables/bank-loan.xlsx': { sheet: '2' },
  'tables/credit-default.csv': { skip: 1 },
};

export const sharedTable = (file: string) => ({
  path: join(SHARED, file),
  target: file.includes('SMS') ? 1 : TARGETS.get(file),
  ignore: file.includes('titanic') ? ['Ticket'] : undefined,
  reading: READING[file] ?? {},
});
