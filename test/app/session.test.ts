// What the app shows is current, is what it exports, and is kept for Back and in links.
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { parseDetection, regionMesh, writeMesh } from '../../src/index.js';
import { sphere } from '../support/shapes.js';
import { eventually } from './support/app-page.js';
import { upload } from './support/figures.js';
import { Picture } from './support/picture.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
const VIRIDIS_ENDS = [
  [68, 1, 84],
  [253, 231, 37],
];

/** Each array's shape, as NumPy prints it. */
function shapesIn({ bytes }) {
  const shapeOf = (array) =>
    Buffer.from(array.subarray(0, 128))
      .toString('latin1')
      .match(/'shape': (\(.*?\))/)[1];
  return Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([name, array]) => [name.replace('.npy', ''), shapeOf(array)]),
  );
}

describe('a session', () => {
  const open = useSite(built);

  it('exports what it shows, whatever has been computed since', async () => {
    const app = await open('region=2');
    const exported = async () => ({
      json: (await app.export('Regions, as JSON')).text,
      region: (await app.export('The selected region')).bytes,
      arrays: shapesIn(await app.export('for NumPy')),
    });
    const before = await exported();
    const { regions, options } = parseDetection(before.json);
    expect(await app.chosen()).toBe('Region 2');
    expect(before.region.equals(writeMesh(regionMesh(built.figures[0].mesh, regions[2]), 'ply'))).toBe(true);
    expect(before.arrays.eigenvalues).toBe(`(${options.k},)`);

    // This takes more eigenpairs than the regions did.
    await app.field('Colour by').selectOption('hks');
    const withDescriptor = shapesIn(await app.export('for NumPy'));
    expect(withDescriptor).toMatchObject({
      ...before.arrays,
      hks_0: before.arrays.mass,
      hks_6: before.arrays.mass,
    });
    const { name, bytes } = await app.download(() => app.button('Save a PNG').click());
    const picture = new Picture(bytes);
    const bottom = 3 * (await app.canvas().boundingBox()).height;
    expect(name).toBe('standing.hks-0.png');
    for (const color of VIRIDIS_ENDS)
      expect(picture.showing(color).filter(({ y }) => y > bottom).length).toBeGreaterThan(100);

    await app.field('Colour by').selectOption('regions');
    expect(await exported()).toEqual(before);
  });

  it('passes nothing off as fresh while work is under way', async () => {
    const app = await open();
    await app.rows.first().waitFor();
    const picture = await app.picture();
    const clickOn = async (row) =>
      app.canvas().click({ position: picture.middleOf(await app.colorOf(app.rows.nth(row))) });
    const card = app.view.getByLabel('Picked point');
    await clickOn(0);
    await card.getByText('Weight').waitFor();
    const heading = await card.getByRole('heading').textContent();

    let release = await app.holdWork();
    await clickOn(2);
    expect(await card.getByRole('heading').textContent()).not.toBe(heading);
    expect(await card.textContent()).toMatch(/Position…$/);
    await release();
    await card.getByText('Weight').waitFor();

    release = await app.holdWork();
    await app.type('Scale', 0.1);
    expect(await card.textContent()).toMatch(/Region…Position…$/);
    expect(await app.view.locator('canvas.stale, .stale[inert] [role=listbox]').count()).toBe(2);
    expect([await app.button('Export').isEnabled(), await app.button('Save a PNG').isEnabled()]).toEqual([
      false,
      false,
    ]);
    await release();
    await eventually(() => app.view.locator('.stale').count()).toBe(0);
  });

  it('drops a search’s hits with its query, and keeps the query when a hit is opened', async () => {
    const app = await open('view=batch');
    await app.pick(built.figures.map(({ path }) => path));
    await app.download(() => app.button('Start').click());
    await app.goTo('Match');
    await app.rows.first().click();
    await app.tiles.first().waitFor();
    const release = await app.holdWork();
    await app.rows.nth(1).click();
    expect(await app.tiles.count()).toBe(0);
    await release();

    await app.page.goto(app.page.url().replace(/region=\d+/, 'otherRegion=0'));
    const names = () => app.tiles.locator('.name').allTextContents();
    await eventually(names).toContain('standing.obj');
    const hits = await names();
    expect(hits).not.toContain('posed.obj');
    await app.tiles.filter({ hasText: 'dog.obj' }).first().click();
    await app.view.getByRole('heading', { name: /^dog\.obj/ }).waitFor();
    await app.settled();
    expect(await names()).toEqual(hits);
    expect(app.hash).toContain('otherRegion=0');
  });

  it('tells namesakes apart, and says why a shape has no regions', async () => {
    const app = await open('view=match');
    await app.pick(upload('scan.obj', built.figures[0].bytes));
    await app.view
      .locator('input[type=file]')
      .last()
      .setInputFiles(upload('scan.obj', writeMesh(sphere(2), 'obj')));
    await app.view.getByText('scan.obj (2) has no regions. No neck or limb was found').waitFor();
    expect(await app.view.locator('.caption').allTextContents()).toEqual(['scan.obj', 'scan.obj (2)']);
    expect(await app.view.getByText(/has no regions/).count()).toBe(1);
  });

  it('goes back a step at a time, with its files and its batch', async () => {
    const app = await open();
    await app.pick(upload('mine.obj', built.figures[2].bytes));
    await app.rows.first().click();
    await app.type('Scale', 0.1);
    await eventually(() => app.hash).toBe('#mesh=mine.obj&scale=0.1');
    await app.page.goBack();
    expect(await app.chosen()).toBe('Region 0');
    expect([app.hash, await app.field('Scale').inputValue()]).toEqual(['#mesh=mine.obj&region=0', '']);

    await app.goTo('Batch');
    await app.pick(built.figures[1].path);
    await app.tiles.first().click();
    await app.page.getByRole('main', { name: 'Explore' }).waitFor();
    await app.page.goBack();
    await app.page.getByRole('main', { name: 'Batch' }).waitFor();
    expect(await app.tiles.count()).toBe(1);
  });

  it('says that a link’s file is not here, and follows the link once it is', async () => {
    const app = await open();
    await app.rows.first().waitFor();
    await app.page.goto(`${app.page.url().split('#')[0]}#mesh=later.obj&up=-x&region=1`);
    expect(await app.page.getByRole('alert').textContent()).toContain('drop later.obj here again');
    expect(await app.field('Up axis').inputValue()).toBe('y');
    await app.pick(upload('later.obj', built.figures[2].bytes));
    expect(await app.chosen()).toBe('Region 1');
    expect(await app.field('Up axis').inputValue()).toBe('-x');
  });

  it('agrees between Explore and the sweep under the paper preset, or says why not', async () => {
    const app = await open();
    await app.field('Preset').selectOption('paper');
    await app.settled();
    const count = await app.rows.count();
    expect(count).toBeGreaterThan(3);
    await app.goTo('Scale sweep');
    await app.view.getByText('Scale 0.1', { exact: true }).waitFor();
    await eventually(() => app.rows.count()).toBe(count);
    expect(await app.view.locator('.notice').count()).toBe(0);

    // Without a scale the preset has the paper's time, which is far too long in these units.
    await app.goTo('Explore');
    await app.type('Scale', '');
    await app.settled();
    const scale = Number(await app.field('Scale').getAttribute('placeholder'));
    await app.goTo('Scale sweep');
    const notice = await app.view.locator('.notice').textContent();
    expect(notice).toMatch(/beyond the slider’s stops. This shows 0.5/);
    expect(notice.match(/scale ([\d,.]+),/)[1].replaceAll(',', '') / scale).toBeCloseTo(1, 1);
    await app.button('Use 0.5').click();
    await eventually(() => app.hash).toContain('scale=0.5');
  });

  it('lets the keyboard overrule a resting pointer, and takes numbers as people type them', async () => {
    const app = await open();
    await app.rows.first().click();
    await app.page.keyboard.press('End');
    const last = (await app.chosen()).toLowerCase();
    await eventually(() => app.view.getByText(/’s branch/).textContent()).toContain(`${last}’s`);

    await app.field('Scale').press('ArrowDown');
    await eventually(() => app.hash).toBe('#scale=0.04');
    await app.type('Scale', '0,02');
    await eventually(() => app.hash).toBe('#scale=0.02');
    await app.type('Scale', 'two');
    expect(await app.view.getByRole('alert').textContent()).toMatch(/^Type a number/);
    expect(app.hash).toBe('#scale=0.02');

    const buffers = [{ uri: 'box.bin', byteLength: 36 }];
    const gltf = {
      asset: { version: '2.0' },
      buffers,
      bufferViews: [{ buffer: 0, byteLength: 36 }],
      accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3' }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    };
    await app.pick(upload('box.gltf', JSON.stringify(gltf)));
    expect(await app.view.locator('.status.failed span').textContent()).toBe(
      'box.gltf: it needs the file "box.bin"; open or drop both files together',
    );
  });

  it('keeps every view’s picture and list on half a laptop’s screen', async () => {
    const app = await open();
    await app.page.setViewportSize({ width: 700, height: 720 });
    for (const view of ['Explore', 'Scale sweep', 'Match', 'Batch', 'Compare']) {
      await app.goTo(view);
      const hasList = !['Batch', 'Compare'].includes(view);
      for (const needed of hasList ? [app.rows.nth(3), app.canvas()] : []) {
        const { x, y, width, height } = await needed.boundingBox();
        expect([x >= 0, x + width <= 700, y + height <= 720, width > 200]).toEqual([true, true, true, true]);
      }
      const size = await app.page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight]);
      expect(size).toEqual([700, 720]);
    }
  });
});
