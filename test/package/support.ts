import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { afterAll } from 'vitest';

export const root = join(import.meta.dirname, '../..');
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Less what npm and the test runner add, so that the project under test is on its own. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache))|VITEST|NODE_ENV$)/.test(name),
  ),
);

/** Rejects on failure, with the command's output in the message. */
export function run(cwd, command, ...words) {
  return promisify(execFile)(command, words, { cwd, env, maxBuffer: 2 ** 28 }).catch((error) => {
    error.message += error.stdout;
    throw error;
  });
}

/** An empty project, removed after the suite. */
export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'mesh-mser-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);
  return folder;
}

/** Packs dist/ as `npm test` built it. */
export async function pack(folder) {
  await run(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
  return join(folder, `${manifest.name}-${manifest.version}.tgz`);
}

export const install = (folder, ...words) =>
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...words);

/** Starts one of the project's installed commands, and lends the local address that it prints. */
export async function withServer(cwd, [command, ...words], use) {
  const server = spawn(join(cwd, 'node_modules/.bin', command), words, { cwd, env });
  const exited = once(server, 'exit');
  try {
    let output = '';
    const url = await new Promise((resolve, reject) => {
      for (const stream of [server.stdout, server.stderr]) {
        stream.on('data', (chunk) => {
          output += stripVTControlCharacters(String(chunk));
          const found = /http:\/\/127\.0\.0\.1:\d+\/\S*/.exec(output);
          if (found) resolve(found[0]);
        });
      }
      exited.then(() => reject(new Error(`${command} ended: ${output}`)));
    });
    return await use(url, () => output);
  } finally {
    server.kill();
    await exited;
  }
}

/** The manual's code blocks in one language. */
export function examples(language) {
  const pages = [
    'README.md',
    ...readdirSync(join(root, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  return pages.flatMap((page) =>
    [
      ...readFileSync(join(root, page), 'utf8').matchAll(
        new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'),
      ),
    ].map(([, code], index) => ({ page, number: index + 1, code })),
  );
}
