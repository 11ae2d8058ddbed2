import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Where .config/set-up-tests.js unpacks a browser when it may not install one. */
export const UNPACKED_ROOT = join(import.meta.dirname, '../../.cache/chromium');
const UNPACKED_CHROMIUM = join(UNPACKED_ROOT, 'usr/bin/chromium');

const COMMANDS = ['chromium', 'google-chrome', 'google-chrome-stable', 'chromium-browser'];

function usualPlaces() {
  const { PATH = '', PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': oldProgramFiles } = process.env;
  const within = (folders, names) =>
    folders.filter(Boolean).flatMap((folder) => names.map((name) => join(folder, name)));
  return [
    ...within([...PATH.split(delimiter), '/usr/bin', '/snap/bin'], COMMANDS),
    '/opt/google/chrome/chrome',
    ...within(
      ['/Applications', join(homedir(), 'Applications')],
      ['Google Chrome', 'Chromium'].map((name) => `${name}.app/Contents/MacOS/${name}`),
    ),
    ...within(
      [PROGRAMFILES, oldProgramFiles, LOCALAPPDATA],
      ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
    ),
    UNPACKED_CHROMIUM,
  ];
}

export function findChromium() {
  return process.env.CHROME_PATH || usualPlaces().find((path) => existsSync(path));
}

/** Playwright's launch options for the Chromium that the tests drive. */
export function chromiumLaunchOptions({ webgpu = true } = {}) {
  const executablePath = findChromium();
  // The test processes inherit this, so that those in Node use the same browser's software adapter.
  if (executablePath) process.env.CHROME_PATH = executablePath;
  return {
    executablePath,
    args: [
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--enable-unsafe-swiftshader',
      ...(webgpu ? ['--enable-unsafe-webgpu'] : []),
      // SwiftShader then compiles the solve five times as fast, as in src/platform/dawn.ts.
      '--disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension',
    ],
  };
}
