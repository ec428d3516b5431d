import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { SMOTEENN } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import {
  parseComparison,
  plotResampling,
  renderCsv,
  renderHtml,
  renderJson,
  renderMarkdown,
  renderText,
} from '../../src/report/index.js';
import { cellAt } from '../../src/table/table.js';
import { blobs, errorOf } from '../support/data.js';
import { HOSTILE, STORED, withHostileNames } from './stored.js';

describe('results of format version 1', () => {
  const stored = JSON.parse(STORED);

  it('still parse to the same scores, tests and advice', () => {
    const { results, differences, verdicts } = parseComparison(STORED);
    expect(results).toEqual(stored.results);
    differences.forEach(({ adjustedP }, i) => expect(adjustedP).toBeCloseTo(stored.differences[i].adjustedP, 9));
    expect(verdicts[0].outcome).toBe(stored.verdicts[0].outcome);
    expect(verdicts[0].recommended).toMatchObject({
      ...stored.verdicts[0].recommended,
      tuneThreshold: 'f1',
      expected: null,
    });
    expect(JSON.parse(renderJson(parseComparison(STORED))).results).toEqual(stored.results);
  });

  it.each([renderText, renderMarkdown, renderHtml])(
    'render with the verdict, every score and the failure (%#)',
    (render) => {
      const comparison = parseComparison(STORED);
      const text = render(comparison);
      expect(text).toContain(comparison.verdicts[0].headline);
      expect(text).toContain('smotekit train examples/transactions.csv -t fraud');
      expect(text).toContain('Failed (random-under');
      for (const { scores } of stored.results.filter(({ error }) => !error))
        expect(text).toContain(scores.mcc.mean.toFixed(3));
    },
  );

  it('render as CSV with unrounded scores, best first', async () => {
    const table = await readTable(new TextEncoder().encode(renderCsv(parseComparison(STORED))));
    const column = table.columns.find(({ name }) => name === 'averagePrecision')!;
    const means = stored.results.flatMap(({ scores }) => scores.averagePrecision.mean ?? []).sort((a, b) => b - a);
    expect(means.map((_, row) => cellAt(column, row))).toEqual(means);
    expect(table.rows).toBe(stored.results.length);
  });

  it.each([
    [STORED.slice(0, 500), 'DAMAGED_RESULTS', /cut short/],
    ['null', 'DAMAGED_RESULTS', /format/],
    [JSON.stringify({ ...stored, version: 2 }), 'NEWER_RESULTS', /Update smotekit/],
    [JSON.stringify({ ...stored, results: stored.results.slice(1) }), 'DAMAGED_RESULTS', /missing/],
    [STORED.replace(/"rows": 1000/, '"rows": "many"'), 'DAMAGED_RESULTS', /datasets\[0\].rows/],
    [
      JSON.stringify({ ...stored, results: stored.results.map((result) => ({ ...result, confusion: [[1]] })) }),
      'DAMAGED_RESULTS',
      /missing/,
    ],
  ])('are refused when damaged or too new (%#)', (text, code, message) => {
    expect(errorOf(() => parseComparison(text))).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('names from the data stay text', () => {
  const comparison = withHostileNames();

  it('in HTML', () => {
    const { document } = parseHTML(renderHtml(comparison));
    expect(document.querySelector('h1')!.textContent).toContain(HOSTILE);
    expect(document.querySelectorAll('img')).toHaveLength(0);
    expect(document.querySelectorAll('script')).toHaveLength(2);
  });

  it('in a terminal, Markdown and a spreadsheet', () => {
    expect(renderText(comparison)).not.toContain('\u001b');
    expect(renderMarkdown(comparison).replace(/```sh\n.*\n```/, '')).not.toMatch(/(?<!\\)<img/);
    expect(renderCsv(comparison)).not.toMatch(/(?:^|,)"?=/m);
  });
});

describe('plotResampling', () => {
  const { X, y } = blobs([300, 40], 4);
  const result = new SMOTEENN({ randomState: 1 }).fitResample(X, y);

  it('draws the same picture from the origin of rows as from their values alone', async () => {
    const svg = await plotResampling(X, y, result, { name: '<b>' });
    expect(svg).toContain(`${result.origin.kind.filter(Boolean).length} added, ${result.removed.length} removed`);
    expect(svg).not.toContain('<b>');
    expect(await plotResampling(X, y, { X: result.X }, { name: '<b>' })).toBe(svg);
  });

  it('refuses rows of another width', async () => {
    await expect(plotResampling(X, y, { X: [[1]] })).rejects.toThrow(/4 columns/);
  });
});
