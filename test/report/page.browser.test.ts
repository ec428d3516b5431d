import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { compareTable, SMOTE } from '../../src/index.js';
import { parseComparison, plotResampling, renderHtml, renderJson } from '../../src/report/index.js';
import { scratch } from '../cli/run.js';
import { blobs } from '../support/data.js';
import { riskTable } from '../support/risk-table.js';
import { HOSTILE, repeated, STORED, withHostileNames } from './stored.js';

const { path } = scratch();
const comparison = parseComparison(STORED);
let browser: Browser;
const faults: string[] = [];

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(faults.splice(0)).toEqual([]);
});

/** Opens a file, and notes as a fault any console message, error or request for something else. */
async function open(text: string, options = {}, name = 'report.html') {
  writeFileSync(path(name), text);
  const url = pathToFileURL(path(name)).href;
  const page = await browser.newPage({ offline: true, ...options });
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  return page;
}

const undrawn = (page) =>
  page.$$eval('[data-chart]', (places) =>
    places
      .filter((place) => place.checkVisibility() && (!place.firstChild || /NaN|undefined/.test(place.innerHTML)))
      .map(({ dataset }) => dataset.chart),
  );

describe('the HTML report in Chromium', () => {
  it('puts the verdict first and draws every chart', async () => {
    const page = await open(renderHtml(comparison));
    expect(await page.locator('h2').first().textContent()).toBe(comparison.verdicts[0].headline);
    for (const kind of ['differences', 'precisionRecall', 'roc', 'calibration', 'threshold', 'projection', 'time']) {
      expect(await page.locator(`[data-chart=${kind}] svg`).count(), kind).toBeGreaterThan(0);
    }
    expect(await page.locator('table.confusion').count()).toBe(4);
    expect(await undrawn(page)).toEqual([]);
  });

  it('changes the counts and the command with the threshold, and with the costs', async () => {
    const measured = await compareTable(riskTable(1000, 1), { samplers: [], models: ['logistic'], randomState: 1 });
    measured.datasets[0].trainArguments = [`--tune-threshold f1 --smooth-threshold ${HOSTILE}`];
    const adviceFor = (goal?) => parseComparison(renderJson(measured), goal).verdicts[0].recommended!;
    const page = await open(renderHtml(parseComparison(renderJson(measured))));
    const shown = async () => {
      const [counts, command] = await page.locator('.advice .counts, .advice code').allTextContents();
      return [
        /found (\d+) .* with ([\d,]+) false/
          .exec(counts)!
          .slice(1)
          .map((count) => Number(count.replace(',', ''))),
        command,
      ];
    };
    const { command, expected } = adviceFor();
    const { thresholds, found, falseAlarms } = expected!.byThreshold;
    const countsAt = (cut) => [found[cut], falseAlarms[cut]].map(Math.round);
    expect(await shown()).toEqual([countsAt(expected!.chosen), command]);

    const cut = expected!.chosen + 10;
    await page.getByLabel('Threshold', { exact: true }).fill(String(cut));
    expect(await shown()).toEqual([
      countsAt(cut),
      command!.replace(/--tune-threshold f1 --smooth-threshold(?= --seed)/, `--threshold ${thresholds[cut]}`),
    ]);

    await page.getByLabel('A miss costs').fill('30');
    const priced = adviceFor({ costs: { falsePositive: 1, falseNegative: 30 } });
    expect(priced.expected!.chosen).toBeGreaterThan(expected!.chosen);
    expect(await shown()).toEqual([countsAt(priced.expected!.chosen), priced.command]);

    await page.getByRole('button', { name: 'Reset' }).click();
    expect(await shown()).toEqual([countsAt(expected!.chosen), command]);
  });

  it('sorts the table both ways, with failures last', async () => {
    const page = await open(renderHtml(comparison));
    const expected = comparison.results.flatMap(({ scores }) => scores.f1.mean ?? []).sort((a, b) => b - a);
    const shown = () =>
      page.$$eval('.ranking tbody td:nth-child(8)', (cells) => cells.map((cell) => cell.dataset.value));
    await page.getByRole('button', { name: 'F1' }).click();
    expect(await shown()).toEqual([...expected.map(String), '', '']);
    await page.getByRole('button', { name: 'F1' }).click();
    expect(await shown()).toEqual([...expected.toReversed().map(String), '', '']);
  });

  it('redraws for every choice in its menus', async () => {
    const page = await open(renderHtml(comparison));
    for (const [menu, chart] of [
      ['metric', 'differences'],
      ['model', 'roc'],
      ['sampler', 'confusion'],
    ]) {
      const options = await page.$$eval(`select[name=${menu}] option`, (all) => all.map(({ value }) => value));
      const drawings = new Set();
      for (const option of options) {
        await page.selectOption(`select[name=${menu}]`, option);
        drawings.add(await page.locator(`[data-chart=${chart}]`).first().innerHTML());
        expect(await undrawn(page)).toEqual([]);
      }
      expect(drawings.size, menu).toBeGreaterThan(1);
    }
  });

  it('fits a phone, is dark when asked, and prints light with the whole table', async () => {
    const page = await open(renderHtml(comparison), { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await background()).toBe('rgb(18, 22, 28)');
    await page.emulateMedia({ media: 'print' });
    expect(await background()).toBe('rgb(255, 255, 255)');
    expect(await page.$eval('.scroll', (box) => getComputedStyle(box).maxHeight)).toBe('none');
  });

  it('shows ranks over several data sets, and draws each when it is opened', async () => {
    const page = await open(renderHtml(repeated(3)));
    expect(await page.locator('[data-chart=ranks] svg').first().textContent()).toContain('critical difference');
    await page.locator('summary').nth(1).click();
    await page.locator('details[open] [data-chart=roc] svg').waitFor();
    expect(await undrawn(page)).toEqual([]);
  });

  it('runs nothing that names in the data hold', async () => {
    const page = await open(renderHtml(withHostileNames()), { viewport: { width: 360, height: 700 } });
    await page.selectOption('select[name=sampler]', HOSTILE);
    expect(await page.locator('[data-chart=key]').textContent()).toContain(HOSTILE);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.title()).toContain('Resampling on =1+1 </script>');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it('opens the picture of a resampling as well-formed SVG', async () => {
    const { X, y } = blobs([100, 20], 3);
    const svg = await plotResampling(X, y, new SMOTE().fitResample(X, y), { name: HOSTILE });
    const page = await open(svg, {}, 'plot.svg');
    expect(await page.locator('parsererror').count()).toBe(0);
    expect(await page.locator('circle').count()).toBeGreaterThan(200);
  });
});
