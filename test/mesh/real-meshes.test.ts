import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  analyze,
  createBackend,
  detect,
  inspect,
  isMeshFileName,
  readMesh,
  writeMesh,
} from '../../src/index.js';
import { vertexAreas } from '../../src/mesh/geometry.js';
import { seededRandom } from '../../src/support/random.js';
import { mapPositions } from '../support/shapes.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';

const load = (name) => readMesh(readFileSync(sharedPath('data', name)), { name });

function shuffledRange(length, seed) {
  const random = seededRandom(seed);
  const keys = Array.from({ length }, random);
  return Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
}

function shuffle({ positions, triangles }) {
  const sources = shuffledRange(positions.length / 3, 1);
  const targets = sources.slice();
  sources.forEach((source, vertex) => (targets[source] = vertex));
  const order = shuffledRange(triangles.length / 3, 2);
  const mesh = {
    positions: positions.map((_, at) => positions[3 * sources[Math.floor(at / 3)] + (at % 3)]),
    triangles: triangles.map(
      (_, corner) => targets[triangles[3 * order[Math.floor(corner / 3)] + (corner % 3)]],
    ),
  };
  return { mesh, sources };
}

function flip({ positions, triangles }, every) {
  const flipped = triangles.slice();
  for (let corner = 0; corner < flipped.length; corner += 3 * every)
    flipped.subarray(corner, corner + 3).reverse();
  return { mesh: { positions, triangles: flipped } };
}

const move = (mesh, factor, offset) => ({
  mesh: mapPositions(mesh, (point) => point.map((x) => factor * x + offset)),
});

/** Each gives the changed mesh and, where the order changes, the original of each vertex. */
const CHANGES = {
  'saved as binary STL': async (mesh) => ({
    mesh: await readMesh(writeMesh(mesh, 'stl')),
    sources: mesh.triangles,
  }),
  shuffled: shuffle,
  'turned inside out': (mesh) => flip(mesh, 1),
  'flipped in every third triangle': (mesh) => flip(mesh, 3),
  'moved far from the origin': (mesh) => move(mesh, 1, 1e7),
  'scaled by 10⁶': (mesh) => move(mesh, 1e6, 0),
  'scaled by 10⁻⁶': (mesh) => move(mesh, 1e-6, 0),
};

describeShared('real meshes', () => {
  let backend;
  beforeAll(async () => {
    backend = await createBackend({ backend: 'cpu', threads: 1 });
  });
  afterAll(() => backend.dispose());

  const files = existsSync(sharedPath('data'))
    ? readdirSync(sharedPath('data'), { recursive: true }).filter(isMeshFileName)
    : [];
  it.each(files.filter((name) => FULL || /^(open|dirty)|[a-z]0\.(mat|off)$/.test(name)))(
    '%s gives finite results by default',
    async (name) => {
      const shape = await analyze(await load(name), { backend });
      const { regions } = await shape.detect();
      const { eigenvalues, eigenvectors } = await shape.spectrum();
      shape.dispose();
      expect(eigenvalues[1]).toBeGreaterThan(0);
      expect(eigenvalues.every(Number.isFinite) && eigenvectors.every(Number.isFinite)).toBe(true);
      expect(
        regions.flatMap(({ area, score, confidence }) => [area, score, confidence]).every(Number.isFinite),
      ).toBe(true);
      const hasLimbs = !/igea|bun_zipper|teapot|truck|thingi/.test(name);
      if (hasLimbs) expect(regions.length).toBeGreaterThan(0);
    },
  );

  it.each([
    ['dirty/gorilla1.mat', { components: 38, repairs: { unusedVertices: 1328 } }],
    ['open/CesiumMan.glb', { components: 1, repairs: { boundaryEdges: 0 } }],
    ['open/human_man.obj', { components: 1, repairs: { notes: [] } }],
  ])('%s is repaired as expected', async (name, expected) => {
    expect(inspect(await load(name))).toMatchObject(expected);
  });

  describe('human_man', () => {
    let original;
    let expected;
    beforeAll(async () => {
      original = await load('open/human_man.obj');
      expected = (await detect(original, { backend })).regions.map(({ vertices }) => new Set(vertices));
      expect(expected.length).toBeGreaterThan(4);
    });

    it.each(Object.keys(CHANGES))('gives the same regions when %s', async (change) => {
      const { mesh, sources } = await CHANGES[change](original);
      const { regions } = await detect(mesh, { backend });
      const found = regions.map(
        ({ vertices }) => new Set(vertices.map((vertex) => sources?.[vertex] ?? vertex)),
      );
      const areas = vertexAreas(original);
      const areaOf = (vertices) => vertices.reduce((sum, vertex) => sum + areas[vertex], 0);
      const overlap = (a, b) =>
        areaOf([...a].filter((vertex) => b.has(vertex))) / areaOf([...new Set([...a, ...b])]);
      expect(found).toHaveLength(expected.length);
      for (const region of expected)
        expect(Math.max(...found.map((other) => overlap(region, other)))).toBeGreaterThan(0.95);
    });
  });

  it.each([
    ['human_man', 'eigenvaluesVoronoiMass', { mass: 'voronoi' }],
    ['human_man', 'eigenvaluesIntrinsicDelaunay', { laplacian: 'delaunay' }],
    ['0002.null.0', 'eigenvaluesVoronoiMass', { mass: 'voronoi' }],
    ['0002.null.0', 'eigenvaluesIntrinsicDelaunay', { laplacian: 'delaunay' }],
    ['michael1', 'eigenvaluesVoronoiMass', { mass: 'voronoi' }],
  ])('%s matches the reference %s', async (name, key, options) => {
    const reference = JSON.parse(readFileSync(sharedPath('reference', `${name}.json`), 'utf8'));
    const shape = await analyze(await load(reference.mesh.replace('data/', '')), {
      backend,
      k: 20,
      ...options,
    });
    const errors = shape.eigenvalues
      .map((value, index) => Math.abs(value / reference[key][index] - 1))
      .subarray(1);
    shape.dispose();
    expect(errors).toHaveLength(19);
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  });
});
