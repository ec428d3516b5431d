// The tables on which advice is followed, each cut into a half to learn from and a half that is never seen.
import { existsSync, mkdirSync } from 'node:fs';
import { holdOut } from '../../src/evaluate/splits.js';
import { readTable, type ReadOptions, writeTable } from '../../src/io/index.js';
import { columnFromCells, textColumn } from '../../src/table/columns.js';
import { encodeTable } from '../../src/table/encode.js';
import { cellAt, cellText, type Table } from '../../src/table/table.js';

interface Source extends ReadOptions {
  path: string;
  target?: string;
  /** Columns that give the target away, or are no features. */
  ignore?: string[];
}

const keel = (name: string): Source => ({ path: `data/keel/${name}.dat` });

/** One table from each source. The rule was chosen on those at even positions, and the others are held back. */
const SOURCES: Source[] = [
  { path: 'tables/stroke.csv', target: 'stroke' },
  { path: 'tables/framingham.csv', target: 'TenYearCHD' },
  { path: 'tables/telco.csv', target: 'Churn' },
  { path: 'tables/churn-modelling.csv', target: 'Exited', ignore: ['Surname'] },
  { path: 'tables/ibm-hr.csv', target: 'Attrition', ignore: ['EmployeeNumber'] },
  { path: 'tables/insurance-claims.csv', target: 'fraud_reported', ignore: ['policy_number'] },
  { path: 'tables/ai4i.csv', target: 'Machine_failure', ignore: ['TWF', 'HDF', 'PWF', 'OSF', 'RNF'] },
  { path: 'tables/bank-marketing.csv', target: 'y' },
  { path: 'tables/cervical.csv', target: 'Biopsy' },
  { path: 'tables/aps.csv', target: 'class', na: ['na'] },
  { path: 'tables/credit-default.csv', target: 'default payment next month', skip: 1 },
  { path: 'tables/give-me-credit.csv', target: 'SeriousDlqin2yrs' },
  { path: 'tables/titanic.csv', target: 'Survived', ignore: ['Ticket'] },
  { path: 'tables/bank-loan.xlsx', target: 'Personal Loan', sheet: '2' },
  { path: 'data/oil-spill.csv' },
  { path: 'data/mammography.csv' },
  { path: 'data/phoneme.csv' },
  { path: 'data/pima.csv' },
  { path: 'data/german.csv' },
  { path: 'data/cm1.arff' },
  ...['abalone9-18', 'winequality-red-4', 'yeast4', 'ecoli3', 'glass2', 'car-good', 'vehicle1', 'page-blocks0'].map(
    keel,
  ),
];

export interface Halves {
  name: string;
  /** Whether the rule was chosen with this table. */
  isTuning: boolean;
  /** Files with the features, then the column `rare`: 1 for the smaller class. */
  seen: string;
  unseen: string;
}

async function writeHalves({ path, target, ignore, ...reading }: Source, files: string[], seed: number): Promise<void> {
  const { table, features, rows, y } = encodeTable(await readTable(`../shared/${path}`, reading), { target, ignore });
  const rare = 2 * y.filter((label) => label === y[0]).length < y.length ? y[0] : y.find((label) => label !== y[0]);
  const { train, test } = holdOut(y, { testSize: 0.5, randomState: seed });
  for (const [side, chosen] of [train, test].entries()) {
    const columns = features.map(({ name, column, levels }) => {
      const cells = Array.from(chosen, (row) => cellAt(table.columns[column], rows[row]));
      return levels
        ? textColumn(
            name,
            cells.map((cell) => (cell === null ? null : `is ${cellText(cell)}`)),
          )
        : columnFromCells(name, cells);
    });
    const half: Table = {
      rows: chosen.length,
      columns: [
        ...columns,
        columnFromCells(
          'rare',
          Array.from(chosen, (row) => Number(y[row] === rare)),
        ),
      ],
    };
    await writeTable(files[side], half);
  }
}

/** Every table's halves, which are written on first use. */
export async function listHalves(seed: number): Promise<Halves[]> {
  const folder = `benchmarks/.data/advice/${seed}`;
  mkdirSync(folder, { recursive: true });
  const all: Halves[] = [];
  for (const [position, source] of SOURCES.entries()) {
    const name = /([^/]+)\.\w+$/.exec(source.path)![1];
    const [seen, unseen] = ['seen', 'unseen'].map((side) => `${folder}/${name}.${side}.csv`);
    if (!existsSync(unseen)) await writeHalves(source, [seen, unseen], seed);
    all.push({ name, isTuning: position % 2 === 0, seen, unseen });
  }
  return all;
}
