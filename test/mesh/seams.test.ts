import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyze, checkOptions, detect, inspect, readMesh } from '../../src/index.js';
import { edgeDegrees } from '../../src/mesh/edges.js';
import { indexRange } from '../../src/mesh/indices.js';
import { PointTree, squaredDistance } from '../../src/support/point-tree.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { seededRandom } from '../../src/support/random.js';
import { cube, grid, mapPositions, merge, meshOf, revolve, soup, sphere } from '../support/shapes.js';
import { describeShared, sharedPath } from '../support/shared.js';

const CPU = { backend: 'cpu', threads: 1 };
const moved = (mesh, offset, factor = 1) =>
  mapPositions(mesh, (point) => point.map((x, axis) => factor * x + offset[axis]));
const sizes = ({ parts }) => parts.map(({ positions }) => positions.length / 3);
const CLOSED = { boundaryEdges: 0, nonManifoldEdges: 0, degenerateTriangles: 0 };
const advisedIn = (warning) => Number(/--weld-tolerance (\S+)/.exec(warning)[1]);
/** Two unit squares, side by side. */
const sheets = (gap, n = 8) => merge(grid(n), moved(grid(n), [1 + gap, 0, 0]));

/** `change` gets each coordinate and a random number from −1 to 1. */
function shaken(mesh, change, seed = 1) {
  const random = seededRandom(seed);
  return { ...mesh, positions: mesh.positions.map((x) => change(x, 2 * random() - 1)) };
}

describe('seams that differ by rounding', () => {
  it.each([
    ['f64', 1, 0, (x, r) => x + 1e-15 * r],
    ['f32', 1, 0, (x, r) => Math.fround(x * (1 + 2e-7 * r))],
    ['f32, in tiny units', 1e-20, 0, (x, r) => Math.fround(x * (1 + 2e-7 * r))],
    ['f32, far from the origin', 1, 5000, (x, r) => Math.fround(x * (1 + 1e-7 * r))],
    ['f32 as 9 digits, far away', 1, 5000, (x, r) => Number(Math.fround(x * (1 + 1e-7 * r)).toPrecision(9))],
    ['6 digits', 120, 0, (x, r) => Number((x * (1 + 2e-6 * r)).toPrecision(6))],
    ['6 digits, far away', 1, 150, (x, r) => Number((x * (1 + 2e-6 * r)).toPrecision(6))],
    ['6 digits, read as f32', 1, 150, (x, r) => Math.fround(Number((x * (1 + 2e-6 * r)).toPrecision(6)))],
    ['6 decimals, in metres', 0.004, 0, (x, r) => Number((x + 3e-7 * r).toFixed(6))],
  ])('are welded: %s', (_, size, offset, round) => {
    const mesh = shaken(soup(moved(sphere(2), [offset, offset, -offset], size)), round);
    expect(repairMesh(mesh, { weldTolerance: 0 }).repairs.boundaryEdges).toBeGreaterThan(0);
    const repaired = repairMesh(mesh);
    expect(sizes(repaired)).toEqual([162]);
    expect(repaired).toMatchObject({ caveat: undefined, repairs: CLOSED });
    expect(repaired.repairs.notes).toEqual([expect.stringMatching(/^Welded 798 vertices .* up to \S+ away/)]);
  });

  it('give the triangles that equal positions give, wherever the model lies', () => {
    const hub = revolve(
      [
        [0, -1],
        [1, 0],
        [0, 1],
      ],
      60,
    );
    const touching = [
      [1, 1, 1],
      [1, 1, 0],
    ].map((offset) => merge(cube(2), moved(cube(2), offset, 0.5)));
    const shapes = fc.constantFrom(sphere(1), grid(4), hub, ...touching);
    const [power, offset] = [fc.integer({ min: -12, max: 12 }), fc.integer({ min: -500, max: 500 })];
    const property = fc.property(shapes, power, offset, fc.nat(), (shape, power, offset, seed) => {
      const exact = soup(moved(moved(shape, [offset, 3, -7]), [0, 0, 0], 10 ** power));
      const rounded = shaken(exact, (x, r) => Math.fround(x * (1 + 1e-7 * r)), seed);
      const [expected, found] = [exact, rounded].map((mesh) =>
        repairMesh(mesh).parts.map((part) => part.triangles),
      );
      expect(found).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('are measured against the surface, not against an unused vertex', () => {
    expect(repairMesh(merge(sheets(1e-3), meshOf([1e9, 0, 0], []))).components).toBe(2);
  });

  it('are not assumed of a real gap, only because the model lies far away', () => {
    expect(repairMesh(moved(sheets(1e-3), [1e6 * Math.PI, 0, 0])).components).toBe(2);
    expect(repairMesh(moved(sheets(0.01, 1), [100, 0, 0], 100)).components).toBe(2);
  });

  it('leave closed surfaces apart, under any tolerance', () => {
    const mesh = merge(cube(2), moved(cube(2), [1 + 1e-9, 0, 0]));
    for (const given of [mesh, soup(mesh)]) {
      expect(repairMesh(given, { weldTolerance: 0.1 })).toMatchObject({ components: 2, caveat: undefined });
    }
  });
});

describe('tiny real edges', () => {
  // The middle columns of a grid, 10⁻⁷ apart.
  const squeezed = mapPositions(grid(4), ([x, y, z]) => [
    x > 0.2 && x < 0.8 ? 0.5 + 4e-7 * (x - 0.5) : x,
    y,
    z,
  ]);

  it('leave a clean mesh untouched, under any tolerance', () => {
    const ribbon = mapPositions(grid(4, 1), ([x, y, z]) => [x, 1e-7 * y, z]);
    for (const mesh of [squeezed, ribbon]) {
      for (const weldTolerance of [undefined, 10]) {
        const repaired = repairMesh(mesh, { weldTolerance });
        expect(repaired.parts[0].triangles).toBe(mesh.triangles);
        expect(repaired.caveat).toBeUndefined();
      }
    }
  });

  it('survive in loose triangles', () => {
    const repaired = repairMesh(shaken(soup(squeezed), (x, r) => x + 1e-12 * r));
    expect(sizes(repaired)).toEqual([25]);
    expect(repaired.repairs).toMatchObject({ boundaryEdges: 16, degenerateTriangles: 0 });
  });

  it('do not hold a seam open', () => {
    const repaired = repairMesh(merge(squeezed, moved(squeezed, [0, 1 + 1e-6, 0])));
    expect(repaired).toMatchObject({ components: 1, repairs: { nonManifoldEdges: 0 } });
    const [{ positions, edges }] = repaired.parts;
    const openLength = edgeDegrees(repaired.parts[0]).reduce(
      (sum, degree, edge) =>
        sum +
        (degree === 1 ? Math.sqrt(squaredDistance(positions, edges[2 * edge], edges[2 * edge + 1])) : 0),
      0,
    );
    expect(openLength).toBeCloseTo(6, 4);
  });
});

describe('a wider crack', () => {
  it.each([1e-4, 1e-3, 0.02])('of %f is named, with a tolerance that closes it', (gap) => {
    const { components, warnings } = inspect(sheets(gap));
    expect([components, warnings]).toEqual([
      2,
      [expect.stringContaining(`up to ${gap} wide runs between 16 open`)],
    ]);
    const closed = inspect(sheets(gap), { weldTolerance: advisedIn(warnings[0]) });
    expect(closed).toMatchObject({ components: 1, repairs: { weldedVertices: 9, boundaryEdges: 48 } });
    expect(closed.warnings).toBeUndefined();
    expect(inspect(sheets(gap), { weldTolerance: 0.9 * gap }).warnings).toEqual(warnings);
  });

  it('is named around every one of many loose triangles', () => {
    const mesh = shaken(soup(sphere(2)), (x, r) => x + 1e-3 * r);
    const closed = repairMesh(mesh, { weldTolerance: advisedIn(repairMesh(mesh).caveat) });
    expect(closed).toMatchObject({ components: 1, repairs: CLOSED });
  });

  it('is named where its sides have different vertices', () => {
    const mesh = merge(grid(4), moved(grid(12), [1, 0, 0]));
    expect(inspect(mesh).warnings).toEqual([expect.stringMatching(/along 4 open edges .*T-junctions/)]);
    const zigzag = mapPositions(grid(6, 2), ([x, y, z]) => [x + y / 6, y / 1000, z]);
    expect(inspect(zigzag).warnings).toBeUndefined();
  });

  it('is not a hole, a distant sheet, a gap between crumbs, or anything once welding is off', () => {
    const holed = { ...sphere(3), triangles: sphere(3).triangles.slice(30) };
    const crumbs = merge(cube(), moved(sheets(1e-2), [2, 0, 0], 0.2));
    for (const mesh of [holed, sheets(0.2), crumbs]) expect(inspect(mesh).warnings).toBeUndefined();
    expect(inspect(sheets(1e-3), { weld: false }).warnings).toBeUndefined();
  });

  it('is a warning of the shape and of each result, and the tolerance is recorded', async () => {
    const crack = expect.stringContaining('--weld-tolerance 0.002');
    expect((await detect(sheets(1e-3), CPU)).warnings).toContainEqual(crack);
    const open = await analyze(sheets(1e-3), CPU);
    expect(open.warnings).toEqual([crack]);
    expect((await open.detect()).warnings).toContainEqual(crack);
    await expect(open.detect({ weldTolerance: 1 })).rejects.toThrow(/fixed when a shape is made/);
    const closed = await analyze(sheets(1e-3), { ...CPU, weldTolerance: 0.002 });
    // The first mode of a 2 × 1 rectangle.
    expect(closed.eigenvalues[1] / (Math.PI / 2) ** 2).toBeCloseTo(1, 1);
    expect((await closed.detect()).options.weldTolerance).toBe(0.002);
    expect((await closed.describe([{ vertices: [0, 1, 9, 10] }])).options.weldTolerance).toBe(0.002);
    for (const shape of [open, closed]) shape.dispose();
  });

  it.each([{ weldTolerance: -1 }, { weldTolerance: Infinity }, { weldTolerance: 1, weld: false }])(
    'is not closed by %o',
    (options) => expect(() => checkOptions(options)).toThrow(/weldTolerance/),
  );
});

it('finds the nearest points as a search of all does', () => {
  const points = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 300, maxLength: 300 });
  const property = fc.property(points, fc.nat(99), fc.nat(6), (coordinates, vertex, radius) => {
    const positions = Float64Array.from(coordinates);
    const [found, squares] = [new Uint32Array(5), new Float64Array(5)];
    const count = new PointTree(positions, indexRange(100)).nearest(vertex, radius, found, squares);
    const squaresTo = (others) => Array.from(others, (other) => squaredDistance(positions, vertex, other));
    const all = squaresTo(indexRange(100).filter((other) => other !== vertex)).sort((a, b) => a - b);
    expect(squaresTo(found.subarray(0, count))).toEqual(
      all.filter((square) => square <= radius ** 2).slice(0, 5),
    );
  });
  fc.assert(property, { seed: 1 });
});

describeShared('a hairline seam from a CAD program', () => {
  it('gives the spectrum of the closed surface', async () => {
    const shape = await analyze(await readMesh(readFileSync(sharedPath('cases', 'hairline.stl'))), {
      ...CPU,
      k: 3,
    });
    expect(shape.repairs).toMatchObject(CLOSED);
    expect([...shape.eigenvalues]).toEqual([0, expect.closeTo(1.347137, 5), expect.closeTo(1.909508, 5)]);
    shape.dispose();
  });
});
