// The tests run their shaders in Chromium, and in Node on its software adapter. NumPy and SciPy open their exports.
import { existsSync } from 'node:fs';
import { findChromium, UNPACKED_ROOT } from '../test/support/chromium.js';
import { findPython, IMPORTS, UNPACKED_PYTHON_ROOT } from '../test/support/python.js';
import { getFromDebian } from './debian.js';

const CHROMIUM = {
  packages: ['chromium', 'chromium-common'],
  folder: UNPACKED_ROOT,
  // Debian's own launcher has absolute paths.
  launcher: 'chromium',
  script: 'FONTCONFIG_FILE="$root/fonts.conf" exec "$root/usr/lib/chromium/chromium" "$@"',
  check: ['--version'],
  files: {
    'fonts.conf': `<fontconfig>
  <dir>/usr/share/fonts</dir>
  <dir prefix="relative">usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`,
  },
};

const SCIPY = {
  packages: ['python3-numpy', 'python3-scipy', 'python3-nibabel'],
  folder: UNPACKED_PYTHON_ROOT,
  launcher: 'python-with-scipy',
  script: 'PYTHONPATH="$root/usr/lib/python3/dist-packages" exec /usr/bin/python3 "$@"',
  check: ['-c', IMPORTS],
};

const firstLine = (error) => error.message.split('\n')[0];

try {
  const found = findChromium();
  if (!found) getFromDebian(CHROMIUM);
  else if (!existsSync(found)) throw new Error(`CHROME_PATH is ${found}, which does not exist`);
} catch (error) {
  console.error(
    `The tests have no browser (${firstLine(error)}). Install Google Chrome or Chromium, or set CHROME_PATH to its program.`,
  );
  process.exit(1);
}

try {
  if (!findPython()) getFromDebian(SCIPY);
} catch (error) {
  console.error(
    `The tests have no SciPy or nibabel (${firstLine(error)}). Set PYTHON to a Python that has both.`,
  );
}
