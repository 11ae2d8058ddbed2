// Segments, maps and point clouds, as the app shows and exports them.
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import {
  correspond,
  EXPORT_FORMATS,
  parseDetection,
  inspect,
  readMesh,
  regionColor,
  segment,
  SEGMENT_FORMATS,
  writeMesh,
} from '../../src/index.js';
import { drawCloud } from '../support/clouds.js';
import { soup } from '../support/shapes.js';
import { eventually } from './support/app-page.js';
import { upload } from './support/figures.js';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();
const ON_CPU = { backend: 'cpu', threads: 1 };

describe('the app', () => {
  const open = useSite(built);

  it('cuts loose triangles into segments at any count, and exports those on screen', async () => {
    const { mesh } = built.figures[2];
    const { naturalCount } = await segment(mesh, ON_CPU);
    const app = await open('mode=segments');
    await app.pick(upload('dog.off', writeMesh(soup(mesh), 'off')));
    await app.view.getByText(/^Welded/).waitFor();
    expect(await app.rows.count()).toBe(naturalCount);

    await app.view.getByRole('slider').fill('3');
    await eventually(() => app.rows.count()).toBe(3);
    const picture = await app.picture();
    const shares = [0, 1, 2].map((id) => picture.showing(regionColor(id)).length / picture.colored.length);
    expect(shares.reduce((sum, share) => sum + share)).toBeGreaterThan(0.97);

    // A segment stays chosen, and keeps its colour, as the count changes.
    await app.canvas().click({ position: picture.middleOf(regionColor(1)) });
    await app.view.getByRole('slider').press('ArrowRight');
    await eventually(() => app.rows.count()).toBe(4);
    const chosen = app.view.getByRole('listbox').getByRole('option', { selected: true });
    expect(await app.colorOf(chosen)).toEqual(regionColor(1));
    await eventually(() => app.hash).toContain('count=4&segment=1');

    const { name, text } = await app.export('Segments, as JSON');
    const { segments, faceLabels } = JSON.parse(text);
    expect([name, segments.length]).toEqual([`dog${SEGMENT_FORMATS.json}`, 4]);
    expect((await app.export('A label per triangle')).text).toBe(`${faceLabels.join('\n')}\n`);
    const solids = unzipSync((await app.export('as STL files')).bytes);
    expect(Object.keys(solids)).toEqual([0, 1, 2, 3].map((index) => `dog.segment-${index}.stl`));
    const one = await app.export('The selected segment');
    expect(one.name).toBe(`dog.segment-${segments.findIndex(({ id }) => id === 1)}.stl`);
    expect(one.bytes.equals(solids[one.name])).toBe(true);
    expect(inspect(await readMesh(one.bytes)).repairs.boundaryEdges).toBe(0);
  });

  it('carries a pattern and the pointer across, follows a pin, and says when shapes are unrelated', async () => {
    const { map } = await correspond(built.figures[0].mesh, built.figures[1].mesh, ON_CPU);
    const app = await open('view=match');
    await app.rows.first().waitFor();
    expect(await app.view.getByText(/unrelated/).count()).toBe(0);
    const pictures = [await app.picture(0), await app.picture(1)];
    const [left, right] = pictures.map(
      ({ colored }) => new Set(colored.map(({ hue }) => Math.round(hue / 30))),
    );
    expect(left.size).toBeGreaterThan(5);
    expect([...left].filter((hue) => right.has(hue)).length).toBeGreaterThan(0.8 * left.size);

    await app.field('Colour by').selectOption('matches');
    const color = await app.colorOf(app.rows.first());
    const places = [(await app.picture(0)).middleOf(color), (await app.picture(1)).middleOf(color)];
    const pointed = async (side) => {
      await app.canvas(side).hover({ position: places[side] });
      const captions = app.view.locator('.caption').getByText(/^Vertex/);
      await eventually(() => captions.count()).toBe(2);
      return (await captions.allTextContents()).map((caption) => Number(caption.split(' ')[1]));
    };
    const [vertex, image] = await pointed(0);
    const apart = [0, 1, 2].map((axis) => {
      const { positions } = built.figures[1].mesh;
      return positions[3 * image + axis] - positions[3 * map[vertex] + axis];
    });
    expect(Math.hypot(...apart)).toBeLessThan(0.05 * Math.sqrt(inspect(built.figures[1].mesh).area));

    places[1].y += 4;
    await app.button('Pin a pair of points').click();
    for (const side of [0, 1]) await app.canvas(side).click({ position: places[side] });
    const pin = (await app.view.getByLabel('Pinned pairs').textContent()).match(/\d+/g).map(Number);
    await app.settled();
    expect([pin[0], await pointed(0)]).toEqual([vertex, pin]);
    expect(app.hash).toContain(`pins=${pin.join('-')}`);
    expect((await app.export('The map, as CSV')).text).toContain(`\n${pin.join()},`);

    await app.field('Right mesh').selectOption('dog.obj');
    await app.view.getByText('These shapes seem unrelated').waitFor();
    expect(await app.view.getByText('doubtful').count()).toBe(await app.rows.count());
    expect(await app.rows.count()).toBeGreaterThan(0);
    expect(app.hash).not.toContain('pins');
  });

  it('opens a point cloud, draws and picks its points, and exports by them', async () => {
    const cloud = drawCloud(built.figures[0].mesh, 4000);
    // One stray lies so far out that it would leave the rest a speck.
    const lines = Array.from({ length: 4000 }, (_, point) =>
      cloud.positions.slice(3 * point, 3 * point + 3).join(' '),
    );
    const app = await open();
    await app.pick(upload('scan.xyz', [...lines, '1e4 0 0'].join('\n')));
    await app.view.getByText('A cloud of 4,001 points').waitFor();
    await app.view
      .getByLabel('Regions')
      .getByText(/a surface that was estimated/)
      .waitFor();
    const picture = await app.picture();
    expect(picture.heightFilled).toBeGreaterThan(0.75);

    const { labels, regions } = parseDetection((await app.export('Regions, as JSON')).text);
    expect(labels.length).toBe(4001);
    await app.canvas().click({ position: picture.middleOf(regionColor(0)) });
    const heading = await app.view.getByLabel('Picked point').getByRole('heading').textContent();
    expect([labels[heading.match(/\d+/)[0]], await app.chosen()]).toEqual([0, 'Region 0']);
    const part = await readMesh((await app.export('The selected region')).bytes);
    expect([part.positions.length / 3, part.triangles.length]).toEqual([regions[0].vertices.length, 0]);
    for (const suffix of Object.values(EXPORT_FORMATS))
      expect((await app.export(new RegExp(`${suffix}$`))).name).toBe(`scan${suffix}`);

    await app.goTo('Match');
    await eventually(() => app.rows.count()).toBeGreaterThan(3);
    await app.view.getByText(/a surface that was estimated/).waitFor();
  });
});
