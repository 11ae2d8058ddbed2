import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Picture } from './picture.js';

/** In milliseconds. It is generous, as a busy machine is no failure; MESH_MSER_PATIENCE shortens it while a test is written. */
export const PATIENCE = Number(process.env.MESH_MSER_PATIENCE ?? 200_000);

/** Waits for a value to pass a check. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 100 });

/** The app, in the words of someone who uses it. */
export class AppPage {
  constructor(page) {
    this.page = page;
    this.view = page.locator('main:not([hidden])');
    this.rows = this.view.getByRole('listbox').getByRole('option');
    this.tiles = this.view.locator('.tile');
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  field(name) {
    return this.view.getByLabel(name, { exact: true });
  }

  canvas(side = 0) {
    return this.view.locator('canvas').nth(side);
  }

  async goTo(view) {
    await this.page.getByRole('link', { name: view }).click();
    await this.page.getByRole('main', { name: view }).waitFor();
  }

  async type(name, value) {
    await this.field(name).fill(String(value));
    await this.field(name).press('Enter');
  }

  pick(files) {
    return this.view.locator('input[type=file]').first().setInputFiles(files);
  }

  get hash() {
    return decodeURIComponent(new URL(this.page.url()).hash);
  }

  /** The name in the chosen row of the list. */
  chosen() {
    return this.view
      .getByRole('listbox')
      .getByRole('option', { selected: true })
      .locator('.grow')
      .textContent();
  }

  /** Holds back all that the page asks of its workers until the returned function is called, to see what shows meanwhile. */
  async holdWork() {
    await this.page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      const held = [];
      Worker.prototype.postMessage = function (...message) {
        held.push(() => postMessage.apply(this, message));
      };
      window.releaseWork = () => {
        Worker.prototype.postMessage = postMessage;
        for (const send of held) send();
      };
    });
    return () => this.page.evaluate(() => window.releaseWork());
  }

  /** Until the view has had nothing to compute for some frames on end, and so has drawn its results. */
  async settled() {
    await this.view.waitFor();
    await this.view.evaluate(async (view) => {
      for (let calm = 0; calm < 8; calm = view.querySelector('.status.busy') ? 0 : calm + 1) {
        await new Promise(requestAnimationFrame);
      }
    });
  }

  /** What a viewer shows, without the cards that float over it. */
  async picture(side = 0) {
    // A pointer that rests on the list would single out a region.
    await this.page.mouse.move(0, 0);
    await this.settled();
    return new Picture(
      await this.canvas(side).screenshot({ style: '.card, .tools { display: none !important }' }),
    );
  }

  /** The colour beside a row of the list. */
  async colorOf(row) {
    const color = await row.locator('.swatch').evaluate((swatch) => swatch.style.backgroundColor);
    return color.match(/\d+/g).map(Number);
  }

  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    const bytes = readFileSync(await download.path());
    return { name: download.suggestedFilename(), bytes, text: bytes.toString() };
  }

  /** Presses a button once so many meshes have ended, from within the page, where no delay lets the batch run on. */
  pressAfter(meshes, label) {
    return this.view.evaluate(
      (view, [meshes, label]) =>
        new Promise((resolve) => {
          const progress = new MutationObserver(() => {
            const button = [...view.querySelectorAll('button')].find(
              ({ textContent }) => textContent === label,
            );
            if (!button || view.querySelector('progress[aria-label=Batch]').value < meshes) return;
            progress.disconnect();
            resolve(button.click());
          });
          progress.observe(view, { subtree: true, attributes: true });
        }),
      [meshes, label],
    );
  }

  async runAndPause(start, meshes) {
    await Promise.all([this.pressAfter(meshes, 'Pause'), this.button(start).click()]);
    await this.settled();
    await eventually(() => this.view.locator('.tile.working').count()).toBe(0);
  }

  async export(label) {
    await this.settled();
    await this.button('Export').click();
    return this.download(() => this.view.getByRole('button', { name: label }).click());
  }
}
