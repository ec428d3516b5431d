import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { NumberWriter } from '../../src/io/delimited/format-number.js';
import { NumberParser } from '../../src/io/delimited/parse-number.js';
import { columnPrecision, roundTo } from '../../src/table/precision.js';
import { bySuite } from '../support/suite.js';

/** A tenth of the trials in `npm test`. */
const trials = (count) => bySuite(count / 10, count);

function parse(text) {
  const out = new Float64Array(1);
  const end = new NumberParser(new TextEncoder().encode(text), false).parse(0, text.length, out, 0);
  return end === text.length ? out[0] : undefined;
}

const out = new Uint8Array(128);
const writer = new NumberWriter(out);
function write(value, precision, padding = 0) {
  const end = writer.write(Float64Array.of(value), 0, 0, precision, padding, 46);
  return end < 0 ? undefined : String.fromCharCode(...out.subarray(0, end));
}

const digits = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength });

test('digits of any length parse as Number parses them', () => {
  const exponent = fc.oneof(
    fc.constant(''),
    fc.integer({ min: -30, max: 30 }).map((e) => `e${e}`),
  );
  fc.assert(
    fc.property(fc.constantFrom('', '-', '+'), digits(1, 20), digits(0, 26), exponent, (sign, whole, fraction, e) => {
      const text = `${sign}${whole}${fraction && '.'}${fraction}${e}`;
      return Object.is(parse(text), Number(text));
    }),
    { seed: 1, numRuns: trials(10_000) },
  );
});

test('doubles survive their 17- and 19-digit forms, and near-ties round as Number rounds them', () => {
  const random = new Random(2);
  const wrong = [];
  for (let i = 0; i < trials(20_000); i++) {
    const value = (random.uniform() - 0.5) * 10 ** ((i % 24) - 8);
    // An odd integer above 2^53 lies exactly between two doubles.
    const tie = `${2n ** 53n + BigInt(2 * i + 1)}${['', '.0', '.000001'][i % 3]}`;
    for (const text of [String(value), value.toPrecision(17), value.toExponential(18), tie]) {
      if (parse(text) !== Number(text)) wrong.push(text);
    }
  }
  expect(wrong).toEqual([]);
});

test.each(['', '-', '.', 'e5', '1e', '1e+', '1.2.3', '0x10', '1_000', '--1', '1.23:5', '1.23/5'])(
  '%j is no number',
  (text) => {
    expect(parse(text)).toBeUndefined();
  },
);

test('written digits are those of toFixed', () => {
  const random = new Random(3);
  const wrong = [];
  let done = 0;
  for (let i = 0; i < trials(60_000); i++) {
    const raw = (random.uniform() - 0.5) * 10 ** ((i % 23) - 8);
    const value = [
      raw,
      Math.round(raw * 64) / 64,
      Number(raw.toFixed(3)),
      10 ** ((i % 17) - 5) * (1 - (i % 5) * 2 ** -52),
    ][i % 4];
    const precision = { decimals: Math.floor(random.uniform() * 23), digits: 6 + Math.floor(random.uniform() * 12) };
    const exponent = Number(value.toExponential().split('e')[1]);
    const fixed = value.toFixed(Math.max(0, Math.min(precision.decimals, precision.digits - 1 - exponent)));
    const expected = fixed
      .replace(/(\.\d*?)0*$/, '$1')
      .replace(/\.$/, '')
      .replace(/^-0$/, '0');
    const text = write(value, precision);
    if (text !== undefined) done++;
    if (text !== undefined && (text !== expected || Number(text) !== roundTo(value, precision)))
      wrong.push([value, precision, text]);
  }
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(done).toBeGreaterThan(trials(59_000));
});

test('padding keeps the zeros that the column has', () => {
  expect(write(2.4, { decimals: 0, digits: 6 }, 1)).toBe('2.0');
  expect(write(-9.996, { decimals: 2, digits: 6 }, 2)).toBe('-10.00');
  expect(write(-0.001, { decimals: 2, digits: 6 })).toBe('0');
});

test('rounding and measuring agree with the digits that a number is spelled with', () => {
  const random = new Random(3);
  const spelled = (value) => Math.abs(value).toExponential().replace('.', '').split('e');
  for (let i = 0; i < trials(4000); i++) {
    const [size, most] = [random.below(56) - 28, 1 + random.below(17)];
    const values = Float64Array.from({ length: 6 }, () =>
      Number((random.normal() * 10 ** (size + random.below(3))).toPrecision(1 + random.below(most))),
    );
    const own = Array.from(values, spelled);
    const decimals = Math.max(0, ...own.map(([digits, exponent]) => digits.length - 1 - Number(exponent)));
    const digits = Math.min(
      17,
      Math.max(6, ...own.flatMap(([{ length }, exponent]) => [length, Number(exponent) + 1])),
    );
    expect(columnPrecision({ name: 'x', type: 'number', values })).toEqual({ decimals, digits });

    for (const value of [(values[0] + values[1]) / 2, values[2] * random.uniform(), values[3]]) {
      const places = Math.max(0, Math.min(decimals, digits - 1 - Number(spelled(value)[1])));
      expect(roundTo(value, { decimals, digits })).toBe(Number(value.toFixed(places)) + 0);
    }
  }
});
