import { describe, expect, it } from 'vitest';
import { surfaceOf } from '../../src/mesh/edges.js';
import { vertexAreas } from '../../src/mesh/geometry.js';
import { buildComponentTree } from '../../src/regions/component-tree.js';
import { crossSections } from '../../src/regions/cross-sections.js';
import { seededRandom } from '../../src/support/random.js';
import { mapPositions, sphere, torus } from '../support/shapes.js';

/** The sections of `mesh` by height, from the top down. Heights are taken on `plain`, and areas are shares. */
function sectionsOf(mesh, plain = mesh, heightOf = (x, y, z) => z + 0.01 * x + 0.003 * y) {
  const surface = surfaceOf(mesh.positions, mesh.triangles);
  const mass = vertexAreas(mesh);
  const heights = mass.map((_, vertex) => heightOf(...plain.positions.subarray(3 * vertex, 3 * vertex + 3)));
  const full = buildComponentTree(mass.length, surface.edges, { values: heights, growFrom: 'maxima' }, mass);
  const { tree, sections } = crossSections(surface, full, 0.01 * full.area.at(-1));
  return sections.map((section, node) => ({ ...section, height: -tree.level[node], area: tree.area[node] }));
}
const between = (sections, low, high) => {
  const found = sections.filter(({ height }) => height > low && height < high);
  expect(found.length).toBeGreaterThan(2);
  return found;
};
const girthError = ({ girth, height }) => Math.abs(girth / (2 * Math.PI * Math.sqrt(1 - height ** 2)) - 1);

describe('cross-sections', () => {
  const ball = sphere(4);

  it('measure the circles of a sphere, and the caps above them', () => {
    for (const section of between(sectionsOf(ball), -0.8, 0.8)) {
      expect(section).toMatchObject({ isSound: true, missing: 0 });
      expect(girthError(section)).toBeLessThan(0.005);
      expect(section.stoutness / Math.sqrt(2 * Math.PI * (1 + section.height))).toBeCloseTo(1, 1);
    }
  });

  it('lose no digits far from the origin', () => {
    const far = mapPositions(ball, (point) => point.map((coordinate) => coordinate + 1e9));
    for (const section of between(sectionsOf(far, ball), -0.8, 0.8))
      expect(girthError(section)).toBeLessThan(0.005);
  });

  it('see through noise', () => {
    const random = seededRandom(1);
    const noisy = mapPositions(ball, (point) =>
      point.map(
        (
          (stretch) => (x) =>
            x * stretch
        )(0.94 + 0.12 * random()),
      ),
    );
    for (const section of between(sectionsOf(noisy, ball), -0.5, 0.5)) {
      const capArea = 2 * Math.PI * (1 - section.height);
      expect(girthError(section)).toBeLessThan(0.02);
      expect(section.area / capArea).toBeGreaterThan(1.2);
      expect(Math.abs(section.smoothArea / capArea - 1)).toBeLessThan(0.1);
    }
  });

  it('are unsound where they have two loops', () => {
    const ring = torus(48, 16, 0.35);
    const sections = sectionsOf(ring, ring, (x) => x);
    expect(between(sections, 0.8, 1.3).every(({ isSound }) => isSound)).toBe(true);
    expect(between(sections, -0.5, 0.5).some(({ isSound }) => isSound)).toBe(false);
  });
});
