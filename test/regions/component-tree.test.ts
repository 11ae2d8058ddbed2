import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildComponentTree } from '../../src/regions/component-tree.js';
import { regionsOfNodes } from '../../src/regions/surface-regions.js';
import { pathTree } from './trees.js';

describe('the order in which edges join', () => {
  const byComparison = (values) =>
    [...values.keys()].sort((a, b) => (values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : 0));
  const anyNumber = fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, Infinity, -Infinity));
  const nearlyEqual = (centre) => fc.integer({ min: 0, max: 99 }).map((step) => centre + step * 1e-15);

  it.each([
    ['any numbers', anyNumber],
    ['numbers that differ only in their last bits', fc.oneof(nearlyEqual(1.5), nearlyEqual(-1.5))],
    ['numbers of few bits, as rounded levels are', fc.integer({ min: 1, max: 5000 }).map((n) => -n / 4096)],
    ['numbers that differ in their sign alone', fc.constantFrom(-2, 2)],
  ])('is that of a stable comparison sort on %s', (_, number) => {
    // Edges that share no vertex are a node each.
    const sorts = (values) => {
      const mass = new Float64Array(2 * values.length).fill(1);
      const edges = Uint32Array.from(mass.keys());
      const { nodeOfVertex } = buildComponentTree(mass.length, edges, Float64Array.from(values), mass);
      expect(byComparison(values).map((edge) => nodeOfVertex[2 * edge])).toEqual([...values.keys()]);
    };
    fc.assert(fc.property(fc.array(number, { maxLength: 300, size: 'max' }), sorts), { seed: 1 });
  });
});

/** Every distinct component of two or more vertices at every level, found by flooding. */
function bruteForceNodes(mass, edges) {
  const nodes = new Map();
  for (const level of edges.map((edge) => edge[2]).sort((a, b) => a - b || 0)) {
    for (const start of mass.keys()) {
      const reached = new Set([start]);
      for (const vertex of reached) {
        for (const [a, b, at] of edges)
          if (at <= level && (a === vertex || b === vertex)) reached.add(a).add(b);
      }
      const vertices = [...reached].sort((a, b) => a - b);
      const area = vertices.reduce((sum, vertex) => sum + mass[vertex], 0);
      if (reached.size > 1 && !nodes.has(String(vertices)))
        nodes.set(String(vertices), { vertices, area, level });
    }
  }
  const all = [...nodes.values()];
  const above = (node) =>
    all.find((other) => other.level > node.level && other.vertices.includes(node.vertices[0]));
  return new Map(
    [...nodes].map(([key, node]) => [
      key,
      { area: node.area, level: node.level, parent: String(above(node)?.vertices) },
    ]),
  );
}

describe('buildComponentTree', () => {
  it('lists children before parents', () => {
    const tree = pathTree([1, 4, 2, 3], [1, 2, 4, 8, 16]);
    expect([...tree.parent]).toEqual([3, 2, 3, -1]);
    expect([...tree.level]).toEqual([1, 2, 3, 4]);
    expect([...tree.area]).toEqual([3, 12, 28, 31]);
    expect([...tree.nodeOfVertex]).toEqual([0, 0, 1, 1, 2]);
  });

  it('makes one node of joins at one level that touch, and two of those that do not', () => {
    const tree = pathTree([1, 1, Infinity, 1, Infinity]);
    expect([...tree.parent]).toEqual([2, 2, -1]);
    expect([...tree.level]).toEqual([1, 1, Infinity]);
    expect([...tree.nodeOfVertex]).toEqual([0, 0, 0, 1, 1, 2]);
  });

  it('makes ties of near ties if it rounds the levels, whatever their unit', () => {
    const edges = Uint32Array.of(0, 1, 1, 2, 2, 3);
    for (const unit of [1, 7e-9]) {
      const levels = Float64Array.of(-2, -1 - 1e-6, -1 + 1e-6).map((level) => unit * level);
      const { level, area } = buildComponentTree(4, edges, levels, Float64Array.of(1, 1, 1, 1), 13);
      expect([...level, ...area]).toEqual([-1, -0.5, 2, 4]);
    }
  });

  it('grows vertex values from their maxima or their minima', () => {
    const edges = Uint32Array.of(0, 1, 1, 2);
    const [values, mass] = [Float64Array.of(5, 3, 1), Float64Array.of(1, 1, 1)];
    const levelsFrom = (growFrom) => [...buildComponentTree(3, edges, { values, growFrom }, mass).level];
    expect(levelsFrom('maxima')).toEqual([-3, -1]);
    expect(levelsFrom('minima')).toEqual([3, 5]);
  });

  it('equals a brute-force tree on random graphs with ties', () => {
    const graphs = fc.integer({ min: 1, max: 14 }).chain((size) => {
      const level = fc.constantFrom(-Infinity, -2.5, -1, 0, 1, 2, 3, 1e300, Infinity);
      return fc.tuple(
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: size, maxLength: size }),
        fc.array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1), level), { maxLength: 30, size: 'max' }),
      );
    });
    const agrees = ([mass, edges]) => {
      const ends = Uint32Array.from(edges.flatMap(([a, b]) => [a, b]));
      const levels = Float64Array.from(edges, (edge) => edge[2]);
      const tree = buildComponentTree(mass.length, ends, levels, Float64Array.from(mass));
      const everyNode = Array.from(tree.level, (level, node) => ({ node, score: level, confidence: 1 }));
      const regions = regionsOfNodes(tree, everyNode);
      const found = regions.map(({ vertices, area, score, parent }) => [
        String(vertices),
        { area, level: score, parent: String(regions[parent]?.vertices) },
      ]);
      expect(new Map(found)).toEqual(bruteForceNodes(mass, edges));
      expect(new Map(found).size).toBe(tree.parent.length);
      expect(tree.parent.every((parent, node) => parent > node || parent === -1)).toBe(true);
    };
    fc.assert(fc.property(graphs, agrees), { seed: 2, numRuns: 300 });
  });
});
