import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { toDense } from '../../src/core/features.js';
import { readFeatures } from '../../src/core/read-features.js';
import * as steps from '../../src/preprocess/index.js';
import { expectNear, failure, peer } from '../evaluate/peer.js';

const { HashingVectorizer, MinMaxScaler, OneHotEncoder, OrdinalEncoder, SimpleImputer, StandardScaler, tokenize } =
  steps;

function rowsOf(X) {
  const features = readFeatures(X, { allowMissing: true });
  return Array.from({ length: features.rows }, (_, row) => [...toDense(features, [row])]);
}

function csr(rows) {
  const cells = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const indptr = [0];
  for (const { length } of cells) indptr.push(indptr.at(-1) + length);
  const [indices, data] = [0, 1].map((part) => cells.flat().map((cell) => cell[part]));
  return { data, indices, indptr, rows: rows.length, cols: rows[0].length };
}
const dense = (rows) => ({ data: Float64Array.from(rows.flat()), rows: rows.length, cols: rows[0].length });

describe.each(peer.preprocessing)('$name $options', ({ name, options, train, test, result }) => {
  const make = () => new (Reflect.get(steps, name))(options);
  it("gives scikit-learn's values, also from its stored state", () => {
    const fitted = make().fit(train);
    expectNear(rowsOf(fitted.transform(test)), result, 1e-9);
    const state = JSON.parse(JSON.stringify(fitted.saveState()));
    expect(make().loadState(state).transform(test)).toEqual(fitted.transform(test));
    for (const key of Object.keys(state)) {
      expect(() => make().loadState({ ...state, [key]: 'x' })).toThrow(failure('DAMAGED_MODEL'));
    }
  });
});

it('gives the same values for every kind of X, and changes none', () => {
  const rows = [
    [0, -2, 1],
    [3, 0, 0],
    [0, NaN, 2],
    [5, 4, 0],
    [0, 0, 0],
    [1, -1, 1],
  ];
  const all = [
    new StandardScaler({ withMean: false }),
    new MinMaxScaler(),
    new MinMaxScaler({ columns: [2, 0] }),
    ...(['mean', 'median', 'most_frequent'] as const).map((strategy) => new SimpleImputer({ strategy })),
    new OrdinalEncoder({ columns: [1], encodedMissingValue: -1 }),
    new OneHotEncoder({ columns: [1] }),
    new OneHotEncoder({ columns: { from: 1 }, sparseOutput: false }),
  ];
  for (const step of all) {
    const expected = rowsOf(step.fitTransform(rows)).map((row) =>
      row.map((value) => (Number.isNaN(value) ? null : value)),
    );
    for (const kind of [csr, dense, (values) => new Matrix(values)]) {
      const X = kind(rows);
      expectNear(rowsOf(step.fitTransform(X)), expected);
      expect(X).toEqual(kind(rows));
    }
  }
});

it('passes other columns through, and takes a missing value for a category', () => {
  const X = [
    ['b', 1, 'x'],
    [null, 3, 'y'],
  ];
  expect(new StandardScaler({ columns: [1] }).fitTransform(X)).toEqual([
    ['b', -1, 'x'],
    [null, 1, 'y'],
  ]);
  expect(new OneHotEncoder({ columns: [0], sparseOutput: false }).fitTransform(X)).toEqual([
    [1, 'x', 1, 0],
    [3, 'y', 0, 1],
  ]);
});

it('scales huge and tiny columns, and keeps sparse rows sparse', () => {
  expectNear(
    new StandardScaler().fitTransform([
      [1e200, 1e-200],
      [3e200, 3e-200],
    ]),
    [
      [-1, -1],
      [1, 1],
    ],
  );
  const scaler = new StandardScaler();
  expect(scaler.fitTransform(csr([[0], [4]]))).toMatchObject({ data: Float64Array.of(2) });
  expect(scaler.warnings[0].code).toBe('SPARSE_NOT_CENTERED');
});

it('splits words in any script', () => {
  expect(tokenize('cafe\u0301, ＷＩＮ a नमस्ते 免费领取iPhone')).toEqual([
    'café',
    'WIN',
    'नमस्ते',
    '免费',
    '费领',
    '领取',
    'iPhone',
  ]);
  const terms = (options, text) => new HashingVectorizer(options).transform([text]).data.length;
  expect(terms({ stopWords: 'english' }, 'The cat and THE hat')).toBe(2);
  expect(terms({ tokenizer: (text) => [...text] }, 'abca')).toBe(3);
});

it('explains bad input', () => {
  expect(() => new StandardScaler().transform([[1]])).toThrow(failure('NOT_FITTED'));
  expect(() => new StandardScaler().fit([[1], ['a']])).toThrow(failure('NOT_A_NUMBER', /row 1, column 0/));
  expect(() => new StandardScaler().fit([[1]]).transform([[1, 2]])).toThrow(failure('COLUMN_MISMATCH'));
  expect(() => new StandardScaler({ columns: [1] }).fit([[1]])).toThrow(failure('INVALID_OPTION', /column 1/));
  expect(() => new OneHotEncoder().fit([['a']]).transform([['b']])).toThrow(failure('UNKNOWN_CATEGORY', /"b"/));
});
