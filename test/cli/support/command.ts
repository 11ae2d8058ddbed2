// Runs the real command. It is bundled once per state of the sources, into a folder that no build touches.
import { spawn } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { bundleScript } from '../../../.config/bundle-script.js';

const root = join(import.meta.dirname, '../../..');
const bundles = join(root, '.cache/run/command');
const STALE_MILLISECONDS = 20 * 60_000;

function stateOfSources() {
  const hash = createHash('sha256');
  for (const folder of ['src', 'shaders', '.config']) {
    for (const file of readdirSync(join(root, folder), { recursive: true }).sort()) {
      if (!file.startsWith('app')) hash.update(`${file} ${statSync(join(root, folder, file)).mtimeMs}\n`);
    }
  }
  return hash.digest('hex').slice(0, 16);
}

async function bundle() {
  const folder = join(bundles, stateOfSources());
  if (!existsSync(folder)) {
    const built = dirname(await bundleScript(join(root, 'src/cli/main.ts'), `command/${randomUUID()}`));
    // `view` looks for the app beside the command.
    mkdirSync(join(built, 'app'));
    writeFileSync(join(built, 'app/index.html'), '<title>stand-in</title>');
    for (const old of readdirSync(bundles).map((name) => join(bundles, name))) {
      const age = Date.now() - (statSync(old, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
      if (age > STALE_MILLISECONDS) rmSync(old, { recursive: true, force: true });
    }
    try {
      renameSync(built, folder);
    } catch {
      // Another test file was quicker.
      rmSync(built, { recursive: true });
    }
  }
  return join(folder, 'main.js');
}

let script;
export const commandScript = () => (script ??= bundle());

/**
 * Starts the command. `nodeFlags` go to Node, and `wrapper` is a program with arguments that runs what follows them.
 * `ended` gives its `status`, `signal`, `stdout`, `stderr`, and the lines of `stdout` parsed as `json`.
 */
export async function start(args, { cwd, env, input = '', nodeFlags = [], wrapper = [] } = {}) {
  const [program, ...rest] = [...wrapper, process.execPath, ...nodeFlags, await commandScript(), ...args];
  const child = spawn(program, rest, {
    cwd,
    env: { ...process.env, ...env },
    timeout: 280_000,
    killSignal: 'SIGKILL',
  });
  child.stdin.on('error', () => undefined).end(input);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) =>
      resolve({
        status,
        signal,
        ...output,
        get json() {
          return linesOf(output.stdout).map((line) => JSON.parse(line));
        },
      }),
    );
  });
  return { child, ended };
}

export const run = async (args, options) => (await start(args, options)).ended;

export const linesOf = (text) => text.split(/\r?\n/).filter(Boolean);

const scratch = mkdtempSync(join(tmpdir(), 'mesh-mser-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files in it, removed when the test file ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
