import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { Box3, PerspectiveCamera, Ray, Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { ZipFolder, zipOf } from '../../src/app/batches/zip-folder.js';
import { FIELD_COLORS, toField } from '../../src/app/explore/field.js';
import { layOutTree } from '../../src/app/explore/tree-layout.js';
import { parseSettings, settingsHash, VIEWS, withChanges } from '../../src/app/state/settings.js';
import { listMeshes } from '../../src/app/state/sources.js';
import { readNumber, stepNumber } from '../../src/app/ui/numbers.js';
import { borderGeometry, faceBorders } from '../../src/app/viewer/borders.js';
import { toDisplayMesh } from '../../src/app/viewer/display-mesh.js';
import { broadsideDirection, frameCamera, uprightRotation } from '../../src/app/viewer/framing.js';
import { spotOnRay } from '../../src/app/viewer/picking.js';
import { nestedOrder, regionMask } from '../../src/app/viewer/region-paint.js';
import { guessUpAxis, UP_AXES } from '../../src/app/viewer/up-axis.js';
import { readSource } from '../../src/app/workers/read-source.js';
import { meshOf, soup, sphere } from '../support/shapes.js';

const SEEDED = { seed: 5, numRuns: 100 };

describe('settings', () => {
  it('come back from the address as they were', () => {
    const settings = fc.record(
      {
        view: fc.constantFrom(...VIEWS),
        mesh: fc.string({ unit: 'grapheme' }),
        scale: fc.double({ min: 1e-9, noNaN: true }),
        weld: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(settings, (given) => void expect(parseSettings(settingsHash(given))).toEqual(given)),
      SEEDED,
    );
  });

  it('leave out what cannot be read', () => {
    expect(parseSettings('#view=x&k=&scale=1,5&weld=no&weight=constructor&other%=%&time=1e3')).toEqual({
      time: 1000,
    });
  });
});

describe('a change of settings', () => {
  it('drops the choices that it leaves without a meaning, and no others', () => {
    const before = { mesh: 'a', up: 'x', region: 1, otherRegion: 2, track: 3 };
    const after = (changes) => settingsHash(withChanges(before, changes));
    expect(after({ mesh: 'b' })).toBe('#mesh=b&otherRegion=2');
    expect(after({ scale: 0.1 })).toBe('#mesh=a&up=x&track=3&scale=0.1');
    expect(after({ mesh: 'a', view: 'match' })).toBe(settingsHash({ ...before, view: 'match' }));
  });
});

describe('a number field', () => {
  it.each([
    ['0,02', 0.02, NaN],
    ['0,020', 0.02, NaN],
    ['1e-3', 0.001, NaN],
    ['2.048', 2.048, 2048],
    ['50,000', NaN, 50000],
    ['50 000', 50000, 50000],
    ['0x10', NaN, NaN],
    ['1,2,3', NaN, NaN],
  ])('reads %s as %d, or as the whole number %d', (text, real, whole) => {
    expect([readNumber(text, null), readNumber(text, { min: 0 })]).toEqual([real, whole]);
  });

  it('steps a real number by at most a third of itself, and a whole one within its range', () => {
    const property = fc.property(fc.double({ min: 1e-9, max: 1e9, noNaN: true }), (from) => {
      const [down, up] = [-1, 1].map((direction) => stepNumber(from, direction, null) / from);
      expect([down >= 0.749 && down < 1, up > 1 && up <= 1.334]).toEqual([true, true]);
    });
    fc.assert(property, SEEDED);
    expect([NaN, 2, 6].map((from) => stepNumber(from, 1, { min: 1, max: 6 }))).toEqual([1, 3, 6]);
  });
});

describe('picked files', () => {
  it('are meshes with their side files, in natural order', async () => {
    const files = { 'a10.vert': '0 0 0\n1 0 0\n0 1 0\n', 'a10.tri': '1 2 3\n', 'a9.obj': '' };
    const sources = await listMeshes(Object.entries(files).map(([name, text]) => new File([text], name)));
    expect(sources.map(({ name }) => name)).toEqual(['a9.obj', 'a10.vert']);
    expect([...(await readSource(sources[1])).triangles]).toEqual([0, 1, 2]);
  });

  it('are judged by their content where no name tells', async () => {
    const [source] = await listMeshes([new File(['OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n'], 'scan.dat')]);
    expect((await readSource(source)).positions).toHaveLength(9);
  });
});

describe('the viewer', () => {
  it('frames every point, and tightly', () => {
    const coordinate = fc.integer({ min: -50, max: 50 }).map((step) => step / 100);
    const point = fc.tuple(coordinate, coordinate, coordinate).map((xyz) => new Vector3(...xyz));
    const aspect = fc.double({ min: 0.4, max: 3, noNaN: true });
    const property = fc.property(fc.array(point), aspect, (inner, ratio) => {
      const points = [new Vector3(-0.5, -0.5, -0.5), new Vector3(0.5, 0.5, 0.5), ...inner];
      const camera = new PerspectiveCamera(26, ratio);
      frameCamera(camera, points, broadsideDirection(points));
      camera.updateMatrixWorld();
      const seen = points.map((each) => each.clone().project(camera));
      expect(Math.max(...seen.flatMap(({ x, y }) => [Math.abs(x), Math.abs(y)]))).toBeCloseTo(0.88, 6);
    });
    fc.assert(property, SEEDED);
  });

  it('picks the near side of a ball from any direction, and nothing beside it', () => {
    const ball = toDisplayMesh(sphere(3), 'ball.obj');
    const coordinate = fc.integer({ min: -9, max: 9 });
    const property = fc.property(fc.tuple(coordinate, coordinate, coordinate), ([x, y, z]) => {
      const outwards = new Vector3(x + 0.3, y + 0.2, z + 0.1).normalize();
      const ray = new Ray(outwards.clone().multiplyScalar(3), outwards.clone().negate());
      const { vertex, triangle } = spotOnRay(ball, ray);
      expect(new Vector3().fromArray(ball.positions, 3 * vertex).angleTo(outwards)).toBeLessThan(0.12);
      expect([...ball.triangles.subarray(3 * triangle, 3 * triangle + 3)]).toContain(vertex);
      expect(spotOnRay(ball, new Ray(ray.origin, outwards))).toBeNull();
    });
    fc.assert(property, SEEDED);
  });

  it.each(UP_AXES)('turns %s upwards', (up) => {
    const axis = new Vector3();
    axis[up.at(-1)] = up.startsWith('-') ? -1 : 1;
    expect(axis.applyQuaternion(uprightRotation(up)).y).toBeCloseTo(1);
  });

  it('guesses the up axis from the ground, else from the format', () => {
    const from = (y, z) => new Box3(new Vector3(-1, y, z), new Vector3(1, 1, 1));
    expect([guessUpAxis(from(-1, -1), 'a.obj'), guessUpAxis(from(-1, -1), 'a.STL.gz')]).toEqual(['y', 'z']);
    expect([guessUpAxis(from(-1, 0), 'a.obj'), guessUpAxis(from(0, -1), 'a.stl')]).toEqual(['z', 'y']);
    expect(guessUpAxis(from(-1, 0), 'a.glb')).toBe('y');
    const sized = (...size) => new Box3().setFromCenterAndSize(new Vector3(), new Vector3(...size));
    const [person, cat] = [sized(0.9, 1.8, 0.4), sized(0.2, 1, 0.5)];
    expect([guessUpAxis(person, 'a.off'), guessUpAxis(cat, 'a.off')]).toEqual(['y', 'z']);
  });

  it('ignores unused vertices, and keeps detail far from the origin', () => {
    const far = 1e12;
    const { positions } = toDisplayMesh(
      meshOf([far, 0, 0, far + 6, 0, 0, far, 8, 0, 0, 0, 0], [0, 1, 2]),
      'a.obj',
    );
    expect(positions).toEqual(Float32Array.of(-0.6, -0.8, 0, 0.6, -0.8, 0, -0.6, 0.8, 0, 0, 0, 0));
  });

  it('draws borders on the triangles between regions, and only there', () => {
    const square = toDisplayMesh(meshOf([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [0, 1, 2, 0, 2, 3]), 'a.obj');
    const { rivals, claim } = borderGeometry(square, Int32Array.of(4, 4, 4, -1)).attributes;
    expect([...rivals.array]).toEqual([4, 4, -1, 4, 4, -1, 4, 4, -1]);
    expect([...claim.array]).toEqual([1, 0, 0, 1, 0, 0, 0, 0, 1]);
  });

  it('outlines segments along their shared edge, also between loose triangles', () => {
    const square = meshOf([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [0, 1, 2, 0, 2, 3]);
    for (const mesh of [square, soup(square)]) {
      const { rivals, claim } = faceBorders(toDisplayMesh(mesh, 'a.obj'), [4, 7]).geometry.attributes;
      expect(rivals.array.join('')).toBe('444444444777777777');
      expect(claim.array.join('')).toBe('101111101110110111');
    }
  });

  it('lays a cloud’s discs in its surface', () => {
    const { positions } = sphere(4);
    const cloud = toDisplayMesh({ positions, triangles: new Uint32Array(0) }, 'ball.xyz');
    const at = (triples, point) => new Vector3().fromArray(triples, 3 * point).normalize();
    const tilts = Array.from(cloud.radii, (_, point) =>
      Math.abs(at(cloud.normals, point).dot(at(cloud.positions, point))),
    );
    // Ten degrees change the shading by a few per cent.
    expect(Math.acos(Math.min(...tilts))).toBeLessThan(Math.PI / 18);
    // The ball's radius is 1 / √3, and the discs cover it about twice.
    const covered = cloud.radii.reduce((sum, radius) => sum + radius ** 2, 0) / (4 / 3);
    expect([covered > 1, covered < 3]).toEqual([true, true]);
  });

  it('lists a hand under its arm, and masks both', () => {
    const regions = [{ parent: null }, { parent: null }, { parent: 0 }];
    expect(nestedOrder(regions)).toEqual([0, 2, 1]);
    expect([...regionMask({ regions, labels: Int32Array.of(0, 1, 2, -1) }, 0)]).toEqual([0, -1, 0, -1]);
  });
});

describe('a field', () => {
  it('is not flattened by a spike, and leaves missing values bare', () => {
    const values = Float64Array.from([...Array(1001).keys(), 1e9, Infinity, NaN]);
    const { levels, high, histogram } = toField('', values, false);
    expect(high).toBeLessThan(1000);
    expect([...levels.subarray(-3)]).toEqual([FIELD_COLORS - 1, FIELD_COLORS - 1, -1]);
    expect(histogram.reduce((total, count) => total + count)).toBe(1003);
  });

  it('has zero in the middle when it is signed', () => {
    expect(toField('', Float64Array.of(-1, 0, 9), true).levels[1]).toBe((FIELD_COLORS - 1) / 2);
  });
});

describe('the tree’s layout', () => {
  it('follows the largest child, and puts the limbs that join first nearest to it', () => {
    // Leaves 0, 1 and 2. Leaf 1 joins leaf 0 at node 3, and leaf 2 joins those at the root.
    const tree = {
      parent: [3, 3, 4, 4, -1],
      area: [30, 10, 20, 50, 100],
      score: [Infinity, 2, Infinity, 1, Infinity],
    };
    const { limbs, branches } = layOutTree(tree, [{ nodes: [1, 3, 4], position: 0 }]);
    expect(limbs).toEqual([
      { row: 0, from: 0.3, to: 1, joins: 0 },
      { row: 1, from: 0.1, to: 0.5, joins: 0 },
      { row: 2, from: 0.2, to: 1, joins: 0 },
    ]);
    expect(branches[0]).toMatchObject({ row: 1, share: 0.1 });
    expect(branches[0].stability.map(({ score }) => score)).toEqual([2, NaN, 1]);

    const necks = layOutTree({ ...tree, stoutness: [NaN, 0.7, NaN, NaN, NaN] }, [
      { nodes: [1, 3, 4], position: 0 },
    ]);
    expect([necks.curve, necks.branches[0].stability]).toMatchObject([
      'stoutness',
      [{ share: 0.1, score: 0.7 }],
    ]);
  });
});

describe('a ZIP of results', () => {
  it('refuses a file that would overflow it, and still opens', async () => {
    const packed = new Map();
    const output = new ZipFolder(packed, () => {});
    await output.write('é.json', '{}');
    await expect(output.write('huge.npz', { length: 2 ** 32 })).rejects.toMatchObject({
      code: 'write-failed',
    });
    await output.write('summary.csv', 'a');
    const files = unzipSync(new Uint8Array(await (await zipOf(packed)).arrayBuffer()));
    expect(Object.entries(files).map(([name, bytes]) => name + strFromU8(bytes))).toEqual([
      'é.json{}',
      'summary.csva',
    ]);
  });
});
