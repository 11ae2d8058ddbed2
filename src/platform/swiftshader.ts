// Chrome and Chromium bring a Vulkan driver that runs on the CPU. This finds it.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const MANIFEST = 'vk_swiftshader_icd.json';
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];
const FOLDERS = [
  '/opt/google/chrome',
  '/opt/microsoft/msedge',
  '/usr/lib64/chromium-browser',
  '/snap/chromium/current/usr/lib/chromium-browser',
];

/** A command is either a link into the browser's folder, or a script in bin/ whose browser is in lib/. */
function foldersOf(command: string): string[] {
  if (!existsSync(command)) return [];
  const folder = dirname(realpathSync(command));
  return [folder, join(folder, '../lib/chromium'), join(folder, '../lib/chromium-browser')];
}

/** The path of the driver's manifest. */
export function findSwiftShader(): string | undefined {
  const { CHROME_PATH, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter)
    .filter(Boolean)
    .flatMap((folder) => COMMANDS.map((command) => join(folder, command)));
  return [...(CHROME_PATH ? [CHROME_PATH] : []), ...onPath]
    .flatMap(foldersOf)
    .concat(FOLDERS)
    .map((folder) => join(folder, MANIFEST))
    .find((manifest) => existsSync(manifest));
}
