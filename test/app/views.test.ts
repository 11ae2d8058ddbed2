import { csvParse } from 'd3';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { detect, parseDetection, regionColor } from '../../src/index.js';
import { eventually } from './support/app-page.js';
import { Picture } from './support/picture.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
/** Descriptors would otherwise take 200 eigenpairs, which is slow on a software GPU. */
const K = 32;

function overlap(one, other) {
  const members = new Set(one.vertices);
  const shared = other.vertices.filter((vertex) => members.has(vertex)).length;
  return shared / (one.vertices.length + other.vertices.length - shared);
}

describe.each([
  { title: 'without WebGPU', webgpu: false, backend: 'cpu', settings: `k=${K}` },
  { title: 'with WebGPU', webgpu: true, backend: 'gpu', settings: `k=${K}&backend=gpu` },
])('the app $title', ({ webgpu, backend, settings }) => {
  const open = useSite(built, { webgpu });
  let expected;
  beforeAll(async () => {
    expected = await Promise.all(
      built.figures.map(({ mesh }) => detect(mesh, { k: K, backend: 'cpu', threads: 1 })),
    );
  });

  it('says why it computes on the CPU', async () => {
    const app = await open();
    const remark = webgpu ? 'WebGPU is only software here' : 'No WebGPU here';
    await eventually(() => app.page.getByRole('banner').textContent()).toMatch(
      new RegExp(`${remark}.*CPU, \\d+ thread`),
    );
  });

  it('explores a mesh and sweeps its scale', async () => {
    const app = await open(settings);
    const { regions } = expected[0];
    await eventually(() => app.rows.count()).toBe(regions.length);
    const exported = parseDetection((await app.export('Regions, as JSON')).text);
    expect(exported.backend).toBe(backend);
    for (const region of regions) {
      expect(Math.max(...exported.regions.map((found) => overlap(region, found)))).toBeGreaterThan(0.95);
    }

    const whole = await app.picture();
    expect(whole.heightFilled).toBeGreaterThan(0.75);
    for (const region of [0, 1, 2, 3]) expect(whole.showing(regionColor(region)).length).toBeGreaterThan(100);

    // The picture and the list point at each other.
    await app.canvas().click({ position: whole.middleOf(regionColor(1)) });
    const probe = app.view.getByLabel('Picked point');
    await probe.getByText('Eigenfunction 3').waitFor();
    const vertex = Number((await probe.getByRole('heading').textContent()).match(/\d+/)[0]);
    const chosen = app.view.getByRole('listbox').getByRole('option', { selected: true });
    expect(await chosen.locator('.grow').textContent()).toBe(`Region ${exported.labels[vertex]}`);
    expect((await app.picture()).colored.length).toBeLessThan(0.8 * whole.colored.length);
    expect(await app.view.getByLabel('Component tree').locator('circle').count()).toBe(regions.length);
    await app.view.getByText(`region ${exported.labels[vertex]}’s branch`).waitFor();

    await app.field('Colour by').selectOption('hks');
    await app.view.getByLabel('Colour bar').getByText('HKS 0').waitFor();
    await probe.getByText('HKS 6').waitFor();
    const viridisLow = [68, 1, 84];
    expect((await app.picture()).showing(viridisLow).length).toBeGreaterThan(
      whole.showing(viridisLow).length + 100,
    );

    await app.goTo('Scale sweep');
    await eventually(() => app.rows.count()).toBe(regions.length);
    const longestLived = app.rows.filter({ has: app.page.getByText('Track 0', { exact: true }) });
    const color = await app.colorOf(longestLived);
    const before = await app.picture();
    await app.view.getByRole('slider').press('End');
    await eventually(() => app.page.url()).toContain('scale=0.5');
    const coarse = await detect(built.figures[0].mesh, { k: K, scale: 0.5, backend: 'cpu', threads: 1 });
    expect(await app.rows.count()).toBe(coarse.regions.length);
    const after = await app.picture();
    expect(after.data.equals(before.data)).toBe(false);
    expect(await app.colorOf(longestLived)).toEqual(color);
    expect(after.showing(color).length).toBeGreaterThan(100);
    expect(await app.view.getByLabel('Lifetimes').locator('title').count()).toBeGreaterThanOrEqual(
      regions.length,
    );
  });

  it('runs a batch, and matches and searches regions', async () => {
    const app = await open(`view=batch&${settings}`);
    await app.pick(built.figures.map(({ path }) => path));
    const zip = unzipSync((await app.download(() => app.button('Start').click())).bytes);
    built.figures.forEach(({ name }, index) => {
      const stored = parseDetection(strFromU8(zip[name.replace('.obj', '.regions.json')]));
      expect([stored.backend, stored.regions.length]).toEqual([backend, expected[index].regions.length]);
    });
    const summary = csvParse(strFromU8(zip['summary.csv']));
    expect(summary.map(({ file, status }) => `${file} ${status}`)).toEqual([
      'dog.obj done',
      'posed.obj done',
      'standing.obj done',
    ]);
    const thumbnail = new Picture(await app.tiles.first().locator('img').screenshot());
    expect(thumbnail.showing(regionColor(0)).length).toBeGreaterThan(20);

    await app.goTo('Match');
    await eventually(() => app.rows.count()).toBeGreaterThan(0.7 * expected[0].regions.length);
    await app.rows.first().click();
    const color = await app.colorOf(app.rows.first());
    for (const side of [0, 1]) expect((await app.picture(side)).showing(color).length).toBeGreaterThan(100);

    // The nearest region lies on the other pose, not on the dog, and never on the query's own mesh.
    await app.tiles.first().locator('img').waitFor();
    const names = await app.tiles.locator('.name').allTextContents();
    expect(names[0]).toBe('posed.obj');
    expect(names).not.toContain('standing.obj');
    const portrait = new Picture(await app.tiles.first().locator('img').screenshot());
    expect(portrait.showing(color).length).toBeGreaterThan(20);
    expect(portrait.showing(await app.colorOf(app.rows.nth(1)))).toEqual([]);
  });

  it('compares the back ends', async () => {
    const app = await open(`view=compare&compareK=20&runs=1&subdivisions=${webgpu ? 0 : 1}`);
    await app.field('Whole batches too').uncheck();
    await app.button('Run the comparison').click();
    const { rows, notes } = JSON.parse((await app.download(() => app.button('JSON').click())).text);
    const summaries = rows.filter(({ weightError }) => weightError !== null);
    const contenders = [...(webgpu ? ['gpu'] : []), 'cpu-f32', 'cpu-f64', 'gpu.js'];
    expect(new Set(summaries.map(({ contender }) => contender))).toEqual(new Set(contenders));
    for (const { weightError, regionAgreement, median } of summaries) {
      expect(weightError).toBeLessThan(1e-4);
      expect(regionAgreement).toBeGreaterThan(0.8);
      expect(median).toBeGreaterThan(0);
    }
    expect(notes.join()).toMatch(webgpu ? /software adapter/ : /WebGPU/);
    expect(await app.view.getByRole('columnheader', { name: /software/ }).count()).toBe(webgpu ? 2 : 1);

    const csv = csvParse((await app.download(() => app.button('CSV').click())).text);
    expect(csv.map(({ stage }) => stage)).toEqual(rows.map(({ stage }) => stage));
    const chart = new Picture(await app.view.getByLabel('Weights alone against mesh size').screenshot());
    for (const line of [
      [230, 159, 0],
      [0, 158, 115],
    ])
      expect(chart.showing(line).length).toBeGreaterThan(5);
  });

  if (!webgpu) {
    it('has no GPU for the doctor to check', async () => {
      const app = await open();
      await app.page.getByRole('button', { name: /^CPU/ }).click();
      await app.button('Run the checks').click();
      await app.page.getByText(/^There is no GPU to check/).waitFor();
      expect(await app.page.getByRole('cell', { name: 'pass' }).count()).toBe(0);
    });

    it('says so when WebGPU is asked for, and goes on with the CPU', async () => {
      const app = await open('backend=gpu');
      expect(await app.view.getByRole('alert').textContent()).toMatch(/WebGPU is not available/);
      await app.button('No device').click();
      await app.page.getByLabel('Backend').selectOption('cpu');
      await app.page.keyboard.press('Escape');
      await eventually(() => app.rows.count()).toBeGreaterThan(3);
    });
    return;
  }

  it('recovers from a lost device and a lost WebGL context', async () => {
    const app = await open(`k=${K}`);
    await eventually(() => app.rows.count()).toBe(expected[0].regions.length);
    const [worker] = app.page.workers();
    await worker.evaluate(() => {
      const { requestDevice } = GPUAdapter.prototype;
      self.devices = [];
      GPUAdapter.prototype.requestDevice = async function (descriptor) {
        self.devices.push(await requestDevice.call(this, descriptor));
        return self.devices.at(-1);
      };
    });
    await app.page.getByRole('button', { name: /^CPU/ }).click();
    await app.page.getByLabel('Backend').selectOption('gpu');
    await app.page.keyboard.press('Escape');
    await app.settled();

    await worker.evaluate(() => self.devices[0].destroy());
    await app.type('Scale', 0.1);
    await app.page.getByText('The GPU device was lost').waitFor();
    const recovered = parseDetection((await app.export('Regions, as JSON')).text);
    expect([recovered.backend, recovered.options.scale]).toEqual(['gpu', 0.1]);
    expect(recovered.regions.length).toBeGreaterThan(3);
    expect(await worker.evaluate(() => self.devices.length)).toBe(2);

    const before = await app.picture();
    await app.canvas().evaluate(async (canvas) => {
      const extension = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
      const next = (type) =>
        new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve)));
      await Promise.all([next('webglcontextlost'), extension.loseContext()]);
      await Promise.all([next('webglcontextrestored'), extension.restoreContext()]);
    });
    expect((await app.picture()).colored.length).toBe(before.colored.length);
  });
});
