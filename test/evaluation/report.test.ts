import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { chromium } from 'playwright';
import { expect, it } from 'vitest';
import { evaluationCsv, evaluationReport, evaluationTables } from '../../src/evaluation/index.js';
import { chromiumLaunchOptions } from '../support/chromium.js';

const stored = () =>
  JSON.parse(readFileSync(new URL('../stored/v1/evaluation.json', import.meta.url), 'utf8'));
const rowsOf = (text) => Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

it('gives the figures of a stored evaluation as tables and as CSV', () => {
  const evaluation = stored();
  const [{ weight, regions, repeatability, curves, descriptors }] = evaluation.weights;
  const [first, , errors] = evaluationTables(evaluation);
  expect(first.rows[0]).toEqual([
    weight,
    '-',
    regions.toFixed(1),
    expect.any(String),
    `${Math.round(100 * repeatability)}%`,
  ]);
  expect(errors.rows[0]).toEqual([weight, descriptors[0].equalErrorRate.toFixed(3)]);
  const files = evaluationCsv(evaluation);
  expect(rowsOf(files.summary)).toMatchObject([
    { weight, regions, repeatability, maxScore: null, formatVersion: 1 },
  ]);
  const noise = rowsOf(files.repeatability).filter(({ transformation }) => transformation === 'noise');
  expect(noise.map((row) => row.repeatability)).toEqual(
    curves.find((curve) => curve.transformation === 'noise').repeatability,
  );
  expect(rowsOf(files.roc).map((row) => row.truePositiveRate)).toEqual(descriptors[0].roc.truePositiveRate);
});

it('refuses a newer format, and what is no evaluation', async () => {
  const newer = { ...stored(), formatVersion: 2 };
  expect(() => evaluationCsv(newer)).toThrow(/version 2/);
  await expect(evaluationReport(newer)).rejects.toThrow(/version 2/);
  expect(() => evaluationTables({ formatVersion: 1, regions: [] })).toThrow(/not an evaluation/);
});

it("draws every plot in Chromium without a request, and users' names stay text", async () => {
  const evaluation = stored();
  const name = '=1 </script><img src=x> & "$&" <!--';
  const odd = { ...structuredClone(evaluation.weights[0]), weight: name, repeatability: 0, histogram: [] };
  odd.curves[1].transformation = name;
  Object.assign(odd.descriptors[0], {
    equalErrorRate: null,
    roc: { falsePositiveRate: [], truePositiveRate: [] },
  });
  evaluation.weights.push(odd);
  evaluation.failures.push({ name, error: name });
  expect(rowsOf(evaluationCsv(evaluation).summary)[1].weight).toBe(`'${name}`);

  const browser = await chromium.launch(chromiumLaunchOptions());
  try {
    const page = await browser.newPage();
    const trouble = [];
    page.on('request', (request) => trouble.push(request.url()));
    page.on('pageerror', (error) => trouble.push(error.message));
    await page.setContent(await evaluationReport(evaluation));
    const plots = page.locator('svg:has([aria-label="frame"])');
    // Five plots for the open weight, and a histogram for each weight.
    expect(await plots.count()).toBe(7);
    expect(await plots.first().locator('path[aria-label]').count()).toBe(3);
    expect(await page.locator('[aria-label="rect"] rect').count()).toBe(
      evaluation.weights[0].histogram.length,
    );
    await page.locator('summary', { hasText: name }).click();
    await expect.poll(() => plots.count()).toBe(12);
    expect(await page.locator('img').count()).toBe(0);
    expect(trouble).toEqual([]);
  } finally {
    await browser.close();
  }
});
