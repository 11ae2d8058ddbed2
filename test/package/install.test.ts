import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright';
import { beforeAll, describe, expect, it } from 'vitest';
import { chromiumLaunchOptions } from '../support/chromium.js';
import { FULL } from '../support/shared.js';
import { emptyProject, examples, install, manifest, pack, root, run, withServer } from './support.js';

const tools = ['vite', 'three', 'typescript'].map((name) => `${name}@${manifest.devDependencies[name]}`);

const PAGE = `<!doctype html><link rel="icon" href="data:," /><script type="module">
  import { createBackend, detect, readMesh, sampleMesh, writeMesh } from 'mesh-mser';
  const mesh = await readMesh(writeMesh(sampleMesh('animal-0'), 'obj'));
  const backend = await createBackend({ backend: 'cpu', threads: 2 });
  const { regions } = await detect(mesh, { backend, maxVertices: 3000 });
  window.result = { regions: regions.length, threads: backend.threads };
</script>`;

const VITE_CONFIG = `const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
export default { server: { headers }, preview: { headers } };`;

/** Opens a page, and returns what `read` finds once it is truthy. Any error on the page fails. */
async function visit(url, read) {
  const browser = await chromium.launch(chromiumLaunchOptions());
  try {
    const page = await browser.newPage();
    const failed = new Promise((_, reject) => {
      page.on('pageerror', reject);
      page.on(
        'console',
        (message) => /externalized|Failed to load/.test(message.text()) && reject(new Error(message.text())),
      );
    });
    const found = page.goto(url).then(() => page.waitForFunction(read, null, { timeout: 200_000 }));
    return await (await Promise.race([found, failed])).jsonValue();
  } finally {
    await browser.close();
  }
}

// From git, npm first installs every development package and builds. It sees only what is committed.
describe.each(FULL ? ['a tarball', 'a git URL'] : ['a tarball'])('installed from %s', (source) => {
  const folder = emptyProject();
  beforeAll(async () => {
    await install(
      folder,
      source === 'a tarball' ? await pack(folder) : `git+${pathToFileURL(root)}`,
      ...tools,
    );
  }, 900_000);

  it('detects with the command', async () => {
    const { stdout } = await run(folder, 'npx', '--no', 'mesh-mser', 'detect', 'sample:animal-1', '--json');
    expect(JSON.parse(stdout).regions.length).toBeGreaterThan(5);
  });

  it('runs a batch on threads, from a glob', async () => {
    await run(folder, 'npx', '--no', 'mesh-mser', 'samples', '--out', 'samples');
    const words = ['detect', 'samples/animal-[01].*', '--threads', '2', '--max-vertices', '2000', '--json'];
    const { stdout } = await run(folder, 'npx', '--no', 'mesh-mser', ...words);
    expect(stdout.trim().split('\n')).toHaveLength(2);
  });

  it('serves the app', async () => {
    await withServer(folder, ['mesh-mser', 'view', '--no-open', '--port', '0'], async (url) => {
      const script = /src="(.*?\.js)"/.exec(await (await fetch(url)).text())[1];
      const response = await fetch(new URL(script, url));
      expect([response.status, response.headers.get('content-type')]).toEqual([
        200,
        expect.stringContaining('javascript'),
      ]);
    });
  });

  it.each(examples('js'))('runs example $number of $page', async ({ code }) => {
    writeFileSync(join(folder, 'example.js'), code);
    const before = readdirSync(folder).length;
    const { stdout } = await run(folder, process.execPath, 'example.js');
    expect(stdout).not.toMatch(/undefined|NaN/);
    expect(stdout.length + readdirSync(folder).length - before).toBeGreaterThan(0);
  });

  it('has types that need no other package', async () => {
    const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith('.json'));
    writeFileSync(
      join(folder, 'user.ts'),
      entries
        .map((entry, index) => `export * as entry${index} from '${join('mesh-mser', entry)}';\n`)
        .join(''),
    );
    const { stdout } = await run(
      folder,
      'npx',
      '--no',
      '--',
      'tsc',
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
      'user.ts',
    );
    expect(stdout).toBe('');
  });

  it('works on threads in a Vite page, served and built', async () => {
    mkdirSync(join(folder, 'page'));
    writeFileSync(join(folder, 'page/index.html'), PAGE);
    writeFileSync(join(folder, 'page/vite.config.js'), VITE_CONFIG);
    const { stderr } = await run(folder, 'npx', '--no', 'vite', 'build', 'page');
    expect(stderr).not.toContain('externalized');
    const assets = join(folder, 'page/dist/assets');
    for (const name of readdirSync(assets)) {
      expect(
        readFileSync(join(assets, name), 'utf8').match(/["'`]node:\w+["'`]|WebGLRenderer|createKernel\(/),
        name,
      ).toBeNull();
    }
    for (const mode of ['dev', 'preview']) {
      const result = await withServer(folder, ['vite', mode, 'page', '--host', '127.0.0.1'], (url) =>
        visit(url, () => window.result),
      );
      expect(result.threads).toBe(2);
      expect(result.regions).toBeGreaterThan(5);
    }
  });

  it("runs the manual's three.js page on a shared device", async () => {
    const [{ code }] = examples('html');
    mkdirSync(join(folder, 'three-page'));
    const page = code
      .replace('<body>', '<link rel="icon" href="data:," /><body>')
      .replace('</script>', 'window.result = new Set(labels).size;</script>');
    writeFileSync(join(folder, 'three-page/index.html'), page);
    const labels = await withServer(folder, ['vite', 'three-page', '--host', '127.0.0.1'], (url) =>
      visit(url, () => window.result),
    );
    expect(labels).toBeGreaterThan(5);
  });
});

describe('the tarball', () => {
  const folder = emptyProject();
  let tarball;
  beforeAll(async () => {
    tarball = await pack(folder);
  });

  it('is clean by publint and attw', async () => {
    expect((await run(root, 'npx', '--no', 'publint', 'run', tarball, '--strict')).stdout).toContain(
      'All good',
    );
    const { stdout } = await run(root, 'npx', '--no', 'attw', tarball, '--profile', 'esm-only');
    expect(stdout).toContain('mesh-mser/evaluation');
  });

  it('runs on the CPU without the optional package, and says how to get the GPU', async () => {
    await install(folder, tarball, '--omit=optional');
    const detect = (...flags) =>
      run(folder, 'npx', '--no', 'mesh-mser', 'detect', 'sample:animal-1', '--json', ...flags);
    const { stdout, stderr } = await detect();
    expect(JSON.parse(stdout).backend).toBe('cpu');
    // A GPU would change nothing for one small mesh.
    expect(stderr).toBe('');
    await expect(detect('--backend', 'gpu')).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npm install webgpu'),
    });
  });
});
