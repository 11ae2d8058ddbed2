// Results are indexed by the mesh's own vertices, whatever was welded, dropped, split off or simplified on the way.
import { describe, expect, it } from 'vitest';
import { detect, inspect } from '../../src/index.js';
import { mapPositions, merge, meshOf, soup, sphere } from '../support/shapes.js';
import { overlap, relativeError, sharedBackend, starfish, withShape } from './support.js';

const mesh = starfish();
const count = mesh.positions.length / 3;
const cpu = sharedBackend();
const moved = (source, factor, shift) =>
  mapPositions(source, (point) => point.map((x) => factor * x + shift));

function expectOrthonormal({ eigenvalues: { length: k }, eigenvectors, mass }) {
  const pairs = Array.from({ length: k * k }, (_, cell) => [Math.floor(cell / k), cell % k]);
  const products = pairs.map(([i, j]) =>
    mass.reduce((sum, area, v) => sum + area * eigenvectors[v * k + i] * eigenvectors[v * k + j], 0),
  );
  expect(
    relativeError(
      products,
      pairs.map(([i, j]) => Number(i === j)),
    ),
  ).toBeLessThan(1e-5);
}

describe('loose triangles', () => {
  const loose = soup(mesh);

  it('give every copy of a vertex its result', async () => {
    const heat = (source) => withShape(source, { ...cpu, weight: 'heat' }, (shape) => shape.weights());
    const { vertices } = await heat(mesh);
    expect(
      relativeError(
        (await heat(loose)).vertices,
        Array.from(mesh.triangles, (v) => vertices[v]),
      ),
    ).toBeLessThan(1e-4);
    const { labels, regions } = await detect(loose, cpu);
    const labelOfOriginal = new Map(Array.from(mesh.triangles, (vertex, copy) => [vertex, labels[copy]]));
    expect(regions.length).toBeGreaterThan(1);
    expect([...labels]).toEqual(Array.from(mesh.triangles, (vertex) => labelOfOriginal.get(vertex)));
  });

  it('keep the eigenvectors orthonormal, and list each edge once by first copies', () =>
    withShape(loose, { ...cpu, k: 8 }, async (shape) => {
      expectOrthonormal(await shape.spectrum());
      expect(shape.edges).toHaveLength(mesh.triangles.length);
      expect(shape.edges.every((copy) => mesh.triangles.indexOf(mesh.triangles[copy]) === copy)).toBe(true);
    }));

  it('are reported as stored', () => {
    expect(inspect(loose)).toMatchObject({
      vertices: 3840,
      triangles: 1280,
      components: 1,
      repairs: { weldedVertices: 3840 - count },
    });
    expect(inspect(loose).area).toBe(inspect(mesh).area);
  });
});

describe('several parts and unused vertices', () => {
  // An unused vertex, a half-size copy, a crumb of 12 vertices, and the mesh itself.
  const scene = merge(meshOf([9, 9, 9], []), moved(mesh, 0.5, 20), moved(sphere(0), 0.01, -20), mesh);
  const starts = [1 + count + 12, 1];

  it('give each large part the regions that it has alone', async () => {
    const alone = (await detect(mesh, cpu)).regions;
    const { regions, labels } = await detect(scene, cpu);
    for (const part of [0, 1]) {
      const own = regions.filter((region) => region.part === part);
      expect(own).toHaveLength(alone.length);
      for (const { vertices } of alone) {
        const shifted = vertices.map((vertex) => vertex + starts[part]);
        expect(Math.max(...own.map((region) => overlap(region.vertices, shifted)))).toBeGreaterThan(0.95);
      }
    }
    expect(regions.map(({ area }) => area)).toEqual(regions.map(({ area }) => area).sort((a, b) => b - a));
    expect([labels[0], labels[1 + count]]).toEqual([-1, -1]);
  });

  it('keep each parent on its own part, around its child', async () => {
    const { regions } = await detect(scene, {
      ...cpu,
      preset: 'paper',
      weight: 'diffusion',
      scale: 0.1,
      k: 20,
    });
    const children = regions.filter(({ parent }) => parent !== null);
    expect(new Set(children.map(({ part }) => part)).size).toBe(2);
    for (const { vertices, parent } of children) {
      expect(overlap(vertices, regions[parent].vertices)).toBe(
        vertices.length / regions[parent].vertices.length,
      );
    }
  });

  it('mark what was left out, and give the spectrum and the tree of each part', () =>
    withShape(scene, { ...cpu, k: 8 }, async (shape) => {
      const leftOut = (values, stride = 1) =>
        [...Array(values.length / stride).keys()].filter((v) => Number.isNaN(values[v * stride]));
      const expected = [0, ...Array.from({ length: 12 }, (_, i) => 1 + count + i)];
      expect(leftOut((await shape.weights()).vertices)).toEqual(expected);
      expect(leftOut(await shape.eigenfunction(2))).toEqual(expected);
      expect(leftOut((await shape.pointDescriptors({ descriptor: 'hks' })).values, 7)).toEqual(expected);
      const small = await shape.spectrum({ part: 1 });
      expectOrthonormal(small);
      expect(
        relativeError(
          small.eigenvalues,
          shape.eigenvalues.map((value) => 4 * value),
        ),
      ).toBeLessThan(1e-5);
      const { parent, area, nodeOfVertex } = await shape.tree();
      const rootOf = (node) => (parent[node] < 0 ? node : rootOf(parent[node]));
      expect(
        relativeError(
          starts.map((v) => area[rootOf(nodeOfVertex[v])]),
          shape.parts.map((part) => part.area),
        ),
      ).toBeLessThan(1e-12);
    }));

  it('take own edge weights in the order of the edges of all parts', () =>
    withShape(scene, { ...cpu, preset: 'paper', scale: 0.1, k: 20 }, async (shape) => {
      const { edges } = await shape.weights();
      expect((await shape.detect({ weight: { edges } })).regions).toEqual((await shape.detect()).regions);
    }));
});

describe('maxVertices', () => {
  const fine = starfish(5);

  it('maps regions back to the full mesh, with their areas there', async () => {
    const { mass } = await withShape(fine, { ...cpu, k: 2 }, (shape) => shape.spectrum());
    const full = await detect(fine, cpu);
    await withShape(fine, { ...cpu, maxVertices: 2500 }, async (shape) => {
      const { regions, labels } = await shape.detect();
      expect(shape.parts[0].vertices).toBeLessThanOrEqual(2500);
      expect(labels).toHaveLength(mass.length);
      expect(
        Math.max(...regions.map(({ vertices }) => overlap(vertices, full.regions[0].vertices))),
      ).toBeGreaterThan(0.8);
      const areas = regions.map(({ vertices }) => vertices.reduce((sum, vertex) => sum + mass[vertex], 0));
      expect(
        relativeError(
          regions.map(({ area }) => area),
          areas,
        ),
      ).toBeLessThan(1e-9);
      expectOrthonormal(await shape.spectrum());
    });
  });

  it('leaves a mesh that is small enough alone', async () => {
    expect((await detect(mesh, { ...cpu, maxVertices: count })).regions).toEqual(
      (await detect(mesh, cpu)).regions,
    );
  });
});
