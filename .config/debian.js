// Gets the programs that the tests need from Debian: installed as root, and otherwise unpacked into a folder.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const INSTALL = ['install', '--yes', '--no-install-recommends'];

/** Opens a launcher that lies in the folder's usr/bin. */
const PREAMBLE = `#!/bin/sh
root=$(cd "$(dirname "$0")/../.." && pwd)
for folder in "$root"/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu*/*/; do
  export LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
`;

function run(command, ...words) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execFileSync(command, words, { env, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** With lists and a cache of its own, apt needs no privileges. It fetches only the libraries that the system lacks. */
function unpack({ packages, folder, launcher, script, check, files = {} }) {
  const partial = `${folder}.partial`;
  const apt = join(partial, 'apt');
  rmSync(partial, { recursive: true, force: true });
  for (const name of ['lists', 'archives']) mkdirSync(join(apt, name, 'partial'), { recursive: true });
  const settings = [`Dir::State::Lists=${join(apt, 'lists')}`, `Dir::Cache=${apt}`, 'Debug::NoLocking=true'];
  const options = settings.flatMap((setting) => ['-o', setting]);
  run('apt-get', ...options, 'update');
  run('apt-get', ...options, '--download-only', '--reinstall', ...INSTALL, ...packages);
  for (const name of readdirSync(join(apt, 'archives'))) {
    if (name.endsWith('.deb')) run('dpkg-deb', '--extract', join(apt, 'archives', name), partial);
  }
  rmSync(apt, { recursive: true });

  mkdirSync(join(partial, 'usr/bin'), { recursive: true });
  const program = join(partial, 'usr/bin', launcher);
  writeFileSync(program, `${PREAMBLE}${script}\n`, { mode: 0o755 });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(partial, name), text);
  run(program, ...check);
  rmSync(folder, { recursive: true, force: true });
  renameSync(partial, folder);
}

/**
 * Unpacked into `folder`, the `packages` are started by usr/bin/`launcher`, which runs `script` with `$root` set, and is
 * tried with the arguments `check`. Throws if they cannot be had.
 */
export function getFromDebian(recipe) {
  if (!existsSync('/etc/debian_version')) throw new Error('this is no Debian system');
  const isRoot = process.getuid() === 0;
  console.error(
    `The tests need ${recipe.packages.join(', ')}: ${isRoot ? 'installing' : 'unpacking into .cache'}…`,
  );
  if (!isRoot) return unpack(recipe);
  run('apt-get', 'update');
  run('apt-get', ...INSTALL, ...recipe.packages);
}
