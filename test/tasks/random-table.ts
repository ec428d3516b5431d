// Seeded tables with the kinds of column that people have, as records and as the text of a CSV file.
import { Random } from '../../src/index.js';

export function randomTable(seed: number) {
  const random = new Random(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  const labels = pick<any[]>([
    [0, 1],
    ['no', 'yes'],
    ['low', 'mid', 'top'],
  ]);
  const size = 90 + random.below(60);
  const codes = Array.from({ length: size }, (_, row) => (row % 4 ? 0 : 1 + ((row / 4) % (labels.length - 1))));
  const sometimes = (make) => (code, row) => (row % 11 === 5 ? null : make(code, row));
  const makers = {
    id: (_, row) => `k${seed}-${row}`,
    amount: (code) => Number((50 + 20 * code + 15 * random.normal()).toFixed(2)),
    'Visit Count': sometimes((code) => random.below(6 + 4 * code)),
    income: () => Math.round(40_000 + 9000 * random.normal()),
    plan: sometimes((code) => pick(code ? ['Gold', 'Gold', 'Basic'] : ['Basic', 'Basic', 'Gold', 'Très bon'])),
    member: (code) => random.uniform() < 0.3 + 0.3 * code,
    day: () => `2024-0${1 + random.below(9)}-1${random.below(10)}`,
    note: (code, row) => `${pick(code ? ['late again', 'angry call'] : ['all fine', 'paid early'])} case ${row}`,
  };
  const names = Object.keys(makers).filter((name) => name === 'amount' || random.uniform() < 0.7);
  const records: Record<string, any>[] = codes.map((code, row) => ({
    ...Object.fromEntries(names.map((name) => [name, makers[name](code, row)])),
    outcome: seed % 3 === 0 && row === 7 ? null : labels[code],
  }));
  return { records, names, pick, random };
}

/** No cell of these tables needs quotes. */
export const asCsv = (records: object[]) =>
  [Object.keys(records[0]), ...records.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
