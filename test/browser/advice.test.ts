import { expect, it } from 'vitest';
import { forThePage } from '../../playground/worker/advice.js';
import { parseTable } from '../../src/io/codec.js';
import { encodeTable } from '../../src/table/encode.js';

it("points to the page's control in place of a flag", async () => {
  const rows = Array.from({ length: 40 }, (_, i) => `${i},${i % 7},${i % 4 ? 'a' : 'b'}`);
  const table = await parseTable(new TextEncoder().encode(['id,x,y', ...rows].join('\n')), 'rows.csv', {});
  expect(encodeTable(table, {}).warnings.map(({ message }) => forThePage(message))).toContain(
    'Not used as features: "id" (an ID). To use one, click the file\'s name and change its role.',
  );
});

it('says when a flag has no control, and leaves other warnings alone', () => {
  expect(forThePage('If not, give --skip.')).toBe('If not, give --skip. (That needs the command line.)');
  expect(forThePage('One row has no label.')).toBe('One row has no label.');
});
