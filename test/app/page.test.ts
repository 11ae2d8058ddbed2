import { describe, expect, it } from 'vitest';
import { EXPORT_FORMATS, parseDetection, readMesh, regionColor, writeMesh } from '../../src/index.js';
import { mapPositions, soup, sphere } from '../support/shapes.js';
import { eventually } from './support/app-page.js';
import { upload } from './support/figures.js';
import { Picture } from './support/picture.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();

/** Runs in the page: counts WebGL draw calls and messages to workers. */
function countWork() {
  window.work = { drawElements: 0, postMessage: 0 };
  for (const [{ prototype }, name] of [
    [WebGL2RenderingContext, 'drawElements'],
    [Worker, 'postMessage'],
  ]) {
    const original = prototype[name];
    prototype[name] = function (...values) {
      window.work[name]++;
      return original.apply(this, values);
    };
  }
}

async function drop(app, name, bytes) {
  const dataTransfer = await app.page.evaluateHandle(
    ([name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name));
      return data;
    },
    [name, [...bytes]],
  );
  await app.view.dispatchEvent('drop', { dataTransfer });
}

describe('the page, from the command’s server', () => {
  const open = useSite(built);

  it('keeps its settings in the address', async () => {
    const app = await open('preset=nonsense&scale=');
    await app.field('Mesh').getByRole('combobox').selectOption('dog.obj');
    await app.field('Weight').selectOption('inverse-heat');
    await app.type('Scale', 0.02);
    await app.field('Colour by').selectOption('eigenfunction');
    await app.type('Index', 4);
    const hash = '#mesh=dog.obj&show=eigenfunction&component=4&weight=inverse-heat&scale=0.02';
    await eventually(() => new URL(app.page.url()).hash).toBe(hash);

    await app.page.reload();
    await app.view.getByLabel('Colour bar').getByText('Eigenfunction 4').waitFor();
    const { name, text } = await app.export('Regions, as JSON');
    expect(name).toBe('dog.regions.json');
    expect(parseDetection(text).options).toMatchObject({ weight: 'inverse-heat', scale: 0.02 });

    await app.goTo('Batch');
    await app.page.goBack();
    await app.button('Reset to the defaults').click();
    await eventually(() => new URL(app.page.url()).hash).toBe('#mesh=dog.obj&show=eigenfunction&component=4');
    expect(await app.field('Scale').inputValue()).toBe('');
  });

  it('gives every export, a region as a mesh, and a PNG', async () => {
    const app = await open();
    await app.rows.first().click();
    const files = {};
    for (const suffix of Object.values(EXPORT_FORMATS))
      files[suffix] = await app.export(new RegExp(`${suffix}$`));
    for (const [suffix, { name, bytes }] of Object.entries(files)) {
      expect(name).toBe(`standing${suffix}`);
      expect(bytes.length).toBeGreaterThan(100);
    }
    const { triangles } = built.figures[0].mesh;
    expect((await readMesh(files['.regions.ply'].bytes)).triangles).toEqual(triangles);

    const [region] = parseDetection(files['.regions.json'].text).regions;
    const part = await readMesh((await app.export('The selected region')).bytes);
    expect(part.positions.length / 3 / region.vertices.length).toBeCloseTo(1, 1);

    const picture = new Picture((await app.download(() => app.button('Save a PNG').click())).bytes);
    expect(picture.width).toBeGreaterThan(2000);
    expect(picture.data[3]).toBe(0);
    expect(picture.showing(regionColor(0)).length).toBeGreaterThan(1000);
  });

  it('works by keyboard alone, within 1280 × 720', async () => {
    const app = await open();
    const { keyboard } = app.page;
    const tabTo = async (target) => {
      for (
        let presses = 0;
        !(await target.evaluate((element) => element === document.activeElement));
        presses++
      ) {
        expect(presses).toBeLessThan(60);
        await keyboard.press('Tab');
      }
    };
    await app.rows.first().waitFor();
    await tabTo(app.canvas());
    const front = await app.picture();
    await keyboard.press('ArrowLeft');
    expect((await app.picture()).data.equals(front.data)).toBe(false);
    await keyboard.press('Home');
    await keyboard.press('+');
    expect((await app.picture()).colored.length).toBeGreaterThan(1.1 * front.colored.length);
    await keyboard.press('Enter');
    await app.view.getByLabel('Picked point').waitFor();
    await keyboard.press('Escape');

    await tabTo(app.view.getByRole('listbox'));
    await keyboard.press('ArrowDown');
    await keyboard.press('ArrowDown');
    expect(await app.rows.nth(1).getAttribute('aria-selected')).toBe('true');

    for (const name of ['Scale sweep', 'Match', 'Batch', 'Compare']) {
      await tabTo(app.page.getByRole('link', { name }));
      await keyboard.press('Enter');
      await app.page.getByRole('main', { name }).waitFor();
      const size = await app.page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight]);
      expect(size).toEqual([1280, 720]);
    }
  });

  it('draws only on demand, and takes slider steps without computing', async () => {
    const app = await open('view=sweep', countWork);
    await app.rows.first().waitFor();
    const work = async () => {
      await app.settled();
      return app.page.evaluate(() => window.work);
    };
    const ready = await work();
    expect(await work()).toEqual(ready);

    const slider = app.view.getByRole('slider');
    await slider.press('Home');
    const counts = new Set();
    for (let step = 0; step < Number(await slider.getAttribute('max')); step += 3) {
      await slider.fill(String(step));
      counts.add(await app.rows.count());
    }
    const moved = await work();
    expect(counts.size).toBeGreaterThan(1);
    expect(moved.drawElements).toBeGreaterThan(ready.drawElements);
    expect(moved.postMessage).toBe(ready.postMessage);
  });

  it('cancels, explains a bad file or setting in a line, and carries on', async () => {
    const app = await open();
    await app.rows.first().waitFor();
    // The click comes as soon as the button does, so that the work cannot win the race.
    await app.view.evaluate((view) => {
      const cancels = new MutationObserver(() => {
        const cancel = view.querySelector('.status.busy button');
        if (cancel) cancels.disconnect();
        cancel?.click();
      });
      cancels.observe(view, { childList: true, subtree: true });
    });
    await app.type('Scale', 0.01);
    await app.view.getByText('Cancelled.').waitFor();
    expect(await app.rows.count()).toBe(0);
    await app.button('Try again').click();
    await app.rows.first().waitFor();

    const alert = () => app.view.getByRole('alert').textContent();
    await app.type('Scale', -1);
    await eventually(alert).toMatch(/scale must be/);
    await app.button('Reset to the defaults').click();
    await app.pick(upload('broken.obj', 'v 0 0 0\nf 1 2 3\n'));
    await eventually(alert).toMatch(/^broken\.obj: line 2/);
    await app.pick(upload('lone.vert', '0 0 0\n1 0 0\n0 1 0\n'));
    await eventually(alert).toMatch(/lone\.tri/);

    await app.pick(upload('ball.ply', writeMesh(sphere(2), 'ply')));
    await app.view.getByText('No neck or limb was found').waitFor();
  });

  it('fills the view whatever the units, origin and up axis, and reports its repairs', async () => {
    const app = await open();
    await app.rows.first().waitFor();
    const upright = await app.picture();
    const far = mapPositions(built.figures[0].mesh, ([x, y, z]) => [1e9 + x, 2e9 - z, 3e9 + y]);
    await drop(app, 'far.off', writeMesh(soup(far), 'off'));
    await app.view.getByText(/^Welded/).waitFor();
    expect(await app.field('Up axis').inputValue()).toBe('z');
    expect((await app.picture()).colored.length / upright.colored.length).toBeCloseTo(1, 1);
  });
});

describe('the page, from a folder of a static host', () => {
  const open = useSite(built, { staticHost: true });

  it('opens on a sample with its regions showing, on one thread', async () => {
    const app = await open('mesh=gone.obj');
    await eventually(() => app.rows.count()).toBeGreaterThan(5);
    expect(await app.page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(await app.page.getByRole('alert').textContent()).toContain('drop gone.obj here again');
    await app.button('CPU, 1 thread').waitFor();
    const picture = await app.picture();
    expect(picture.heightFilled).toBeGreaterThan(0.75);

    await app.goTo('Batch');
    await app.pick(built.figures[2].path);
    await app.download(() => app.button('Start').click());
    await app.tiles.locator('img').waitFor();
  });
});
