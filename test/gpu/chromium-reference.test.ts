// The reference values in Chromium. Node drives it, because a page cannot read the folder of test meshes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { build } from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { root, sourceConfig } from '../../.config/vite-base.js';
import { overlap, relativeError } from '../shape/support.js';
import { eigenvalueError } from '../eigen/measures.js';
import { chromiumLaunchOptions } from '../support/chromium.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';

async function bundlePage() {
  const [{ output }] = await build({
    ...sourceConfig('web'),
    root,
    configFile: false,
    logLevel: 'error',
    build: {
      write: false,
      minify: false,
      lib: { entry: join(import.meta.dirname, 'reference-page.ts'), formats: ['es'] },
    },
  });
  return output;
}

describeShared('WebGPU in Chromium against an independent f64 implementation', () => {
  let browser, chunks;
  beforeAll(async () => {
    [browser, chunks] = await Promise.all([chromium.launch(chromiumLaunchOptions()), bundlePage()]);
  });
  afterAll(() => browser?.close());

  async function measureInPage(reference) {
    const page = await browser.newPage();
    const messages = [];
    page.on('console', (message) => messages.push(message.text()));
    // Every request is answered from here. The name only has to make the page a secure context.
    await page.route('**/*', (route) => {
      const name = new URL(route.request().url()).pathname.slice(1);
      if (name === 'mesh') return route.fulfill({ path: sharedPath(reference.mesh) });
      const chunk = chunks.find(({ fileName }) => fileName === name);
      if (chunk) return route.fulfill({ contentType: 'text/javascript', body: chunk.code });
      const entry = chunks.find(({ isEntry }) => isEntry).fileName;
      return route.fulfill({
        contentType: 'text/html',
        body: `<script type="module" src="${entry}"></script>`,
      });
    });
    await page.goto('http://localhost/');
    const measured = await page.evaluate((expected) => globalThis.measure(expected), reference);
    expect(messages).toEqual([]);
    return measured;
  }

  const meshes = FULL ? ['human_man', '0002.null.0', 'michael1'] : ['human_man'];
  it.each(meshes)('matches on %s at k = 200', { timeout: 1_800_000 }, async (name) => {
    const reference = JSON.parse(readFileSync(sharedPath('reference', `${name}.json`), 'utf8'));
    const { eigenvalues, orthogonality, weights, descriptors, regions, work, warnings } =
      await measureInPage(reference);
    expect(warnings).toEqual([]);
    expect(eigenvalues).toHaveLength(200);
    expect(eigenvalueError(eigenvalues, reference.eigenvalues)).toBeLessThan(1e-5);
    expect(orthogonality).toBeLessThan(1e-5);
    expect(work.dispatches).toBeGreaterThan(0);
    expect(work.readBacks).toBeLessThanOrEqual(12);
    for (const [weight, expected] of Object.entries(reference.weights)) {
      const error = relativeError(weights[weight], expected, reference.weightMaxima[weight]);
      expect(error, weight).toBeLessThan(weight.endsWith('-diff') ? 1e-3 : 1e-4);
    }
    for (const descriptor of ['hks', 'sihks']) {
      expect(relativeError(descriptors[descriptor], reference[descriptor].flat()), descriptor).toBeLessThan(
        1e-4,
      );
    }
    for (const [weight, lists] of Object.entries(reference.regions)) {
      for (const expected of lists) {
        expect(Math.max(...regions[weight].map((found) => overlap(found, expected))), weight).toBeGreaterThan(
          0.95,
        );
      }
    }
  });
});
