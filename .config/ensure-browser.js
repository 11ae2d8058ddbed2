// The tests run their shaders in Chromium, and in Node on its software adapter. This fetches Debian's build if need be.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { findChromium, UNPACKED_CHROMIUM, UNPACKED_ROOT } from '../test/support/chromium.js';

const INSTALL = ['install', '--yes', '--no-install-recommends', 'chromium', 'chromium-common'];

/** Stands in for Debian's launcher, which has absolute paths. */
const LAUNCHER = `#!/bin/sh
root=$(cd "$(dirname "$0")/../.." && pwd)
for folder in "$root"/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu* "$root"/usr/lib/*-linux-gnu*/pulseaudio; do
  export LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export FONTCONFIG_FILE="$root/fonts.conf"
exec "$root/usr/lib/chromium/chromium" "$@"
`;

const FONTS = `<fontconfig>
  <dir>/usr/share/fonts</dir>
  <dir prefix="relative">usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

function run(command, ...words) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execFileSync(command, words, { env, stdio: ['ignore', 'ignore', 'inherit'] });
}

function install() {
  run('apt-get', 'update');
  run('apt-get', ...INSTALL);
}

/** With lists and a cache of its own, apt needs no privileges. It fetches only the libraries that the system lacks. */
function unpack() {
  const partial = `${UNPACKED_ROOT}.partial`;
  const apt = join(partial, 'apt');
  rmSync(partial, { recursive: true, force: true });
  for (const folder of ['lists', 'archives']) mkdirSync(join(apt, folder, 'partial'), { recursive: true });
  const settings = [`Dir::State::Lists=${join(apt, 'lists')}`, `Dir::Cache=${apt}`, 'Debug::NoLocking=true'];
  const options = settings.flatMap((setting) => ['-o', setting]);
  run('apt-get', ...options, 'update');
  run('apt-get', ...options, '--download-only', '--reinstall', ...INSTALL);
  for (const name of readdirSync(join(apt, 'archives'))) {
    if (name.endsWith('.deb')) run('dpkg-deb', '--extract', join(apt, 'archives', name), partial);
  }
  rmSync(apt, { recursive: true });

  const launcher = join(partial, relative(UNPACKED_ROOT, UNPACKED_CHROMIUM));
  writeFileSync(launcher, LAUNCHER, { mode: 0o755 });
  writeFileSync(join(partial, 'fonts.conf'), FONTS);
  run(launcher, '--version');
  rmSync(UNPACKED_ROOT, { recursive: true, force: true });
  renameSync(partial, UNPACKED_ROOT);
}

function fail(reason) {
  console.error(`${reason} Install Google Chrome or Chromium, or set CHROME_PATH to its program.`);
  process.exit(1);
}

const found = findChromium();
if (found && !existsSync(found)) fail(`CHROME_PATH is ${found}, which does not exist.`);
if (!found) {
  if (!existsSync('/etc/debian_version')) fail('The tests need a browser, and none was found.');
  const isRoot = process.getuid() === 0;
  console.error(
    `The tests need a browser: ${isRoot ? 'installing' : 'unpacking into .cache'} Debian's Chromium.`,
  );
  try {
    (isRoot ? install : unpack)();
  } catch (error) {
    fail(`That failed (${error.message.split('\n')[0]}).`);
  }
}
