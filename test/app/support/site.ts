// Builds the app, serves it and opens it in Chromium, for the tests of one suite.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright';
import { build } from 'vite';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import appConfig from '../../../.config/vite-app.js';
import { root } from '../../../.config/vite-base.js';
import { serveApp } from '../../../src/cli/server/serve-app.js';
import { chromiumLaunchOptions } from '../../support/chromium.js';
import { AppPage, PATIENCE } from './app-page.js';
import { trustingProfile } from './disk.js';
import { writeFigures } from './figures.js';

const SUB_FOLDER = '/some/folder/';
const CONTENT_TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** A host that knows nothing of the app: no isolation headers, and the files are not at its root. */
async function serveStatic(appFolder) {
  const server = createServer(({ url }, response) => {
    try {
      if (!url.startsWith(SUB_FOLDER)) throw new Error('outside the site');
      const file = url.slice(SUB_FOLDER.length) || 'index.html';
      const content = readFileSync(join(appFolder, file));
      response.writeHead(200, { 'Content-Type': CONTENT_TYPES[extname(file)] ?? 'text/plain' }).end(content);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}${SUB_FOLDER}`, close: () => server.close() };
}

/** Call it at the top of a test file. */
export function useBuild() {
  const built = {};
  beforeAll(async () => {
    mkdirSync(join(root, '.cache'), { recursive: true });
    built.folder = mkdtempSync(join(root, '.cache/app-test-'));
    built.appFolder = join(built.folder, 'site');
    await build({
      ...appConfig,
      configFile: false,
      logLevel: 'error',
      build: { ...appConfig.build, outDir: built.appFolder },
    });
    built.figures = await writeFigures(built.folder);
  });
  afterAll(() => rmSync(built.folder, { recursive: true, force: true }));
  return built;
}

/**
 * Call it in a suite. The product's own server lists the figures, unless `staticHost` is set. A test fails if a page
 * logs an error, opens a dialog, or asks anything of another host.
 */
export function useSite(built, { webgpu = false, staticHost = false } = {}) {
  const problems = [];
  let server;
  let context;

  beforeAll(async () => {
    const meshes = built.figures.map(({ path }) => path);
    server = await (staticHost
      ? serveStatic(built.appFolder)
      : serveApp({ appFolder: built.appFolder, meshes, port: 0 }));
    // A profile on disk, as users have: an incognito one keeps files and blobs in memory.
    context = await chromium.launchPersistentContext(trustingProfile(built.folder, server.url), {
      ...chromiumLaunchOptions({ webgpu }),
      viewport: { width: 1280, height: 720 },
    });
    context.setDefaultTimeout(PATIENCE);
    context.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    context.on('weberror', (failure) => problems.push(failure.error().message));
    context.on('dialog', (dialog) => {
      problems.push(`a ${dialog.type()} dialog opened`);
      void dialog.dismiss();
    });
    context.on('request', (request) => {
      if (!request.url().includes(new URL(server.url).origin) && !request.url().startsWith('data:')) {
        problems.push(`a request left for ${request.url()}`);
      }
    });
  });

  afterEach(async () => {
    // The first page is the browser's own, and keeps it open.
    for (const page of context.pages().slice(1)) await page.close();
    expect(problems.splice(0)).toEqual([]);
  });

  afterAll(async () => {
    await context?.close();
    server?.close();
  });

  /** `prepare` runs in the page before the app does. */
  async function open(hash = '', prepare = null) {
    const page = await context.newPage();
    if (prepare) await page.addInitScript(prepare);
    await page.goto(`${server.url}#${hash}`);
    return new AppPage(page);
  }
  // A test that provokes a problem takes it from the list.
  return Object.assign(open, { problems });
}
