import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Picture } from './picture.js';

/** Waits for a value to pass a check. The limit is generous, as a busy machine is no failure. */
export const eventually = (read) => expect.poll(read, { timeout: 200_000, interval: 100 });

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

  async export(label) {
    await this.settled();
    await this.button('Export').click();
    return this.download(() => this.view.getByRole('button', { name: label }).click());
  }
}
