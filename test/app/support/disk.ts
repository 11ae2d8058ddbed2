// Real folders for the app. The origin's private file system would hide what Chrome does to names on a disk.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A new profile in which the user has allowed a site to edit what is dropped on it: no test can answer that prompt. */
export function trustingProfile(parent, url) {
  const profile = mkdtempSync(join(parent, 'profile-'));
  const allowed = { [`${new URL(url).origin},*`]: { setting: 1 } };
  const exceptions = { file_system_write_guard: allowed, file_system_read_guard: allowed };
  writeFiles(profile, {
    'Default/Preferences': JSON.stringify({ profile: { content_settings: { exceptions } } }),
  });
  return profile;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Drops files or folders from the disk on the page, as the system would. */
export async function dropPaths(page, ...files) {
  await page.locator('main:not([hidden])').waitFor();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 500, y: 400, data });
  await session.detach();
}

/** Makes the folder dialog give this folder, by way of a drop that the app does not see. */
export async function answerDialogWith(page, folder) {
  mkdirSync(folder, { recursive: true });
  await page.evaluate(() => {
    const dropped = new Promise((resolve) => {
      function take(event) {
        event.preventDefault();
        event.stopImmediatePropagation();
        resolve(event.dataTransfer.items[0].getAsFileSystemHandle());
        dispatchEvent(new DragEvent('dragleave', event));
      }
      addEventListener('drop', take, { capture: true, once: true });
    });
    window.showDirectoryPicker = () => dropped;
  });
  await dropPaths(page, folder);
}
