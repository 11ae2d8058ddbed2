// From a map between sites to what is known at each vertex.
import type { Matrix } from '../backend/dense-types.js';
import { adjacencyOf, distanceBetween } from '../mesh/shortest-paths.js';
import { move } from './bend.js';
import { addRow, zeros } from './matrices.js';
import { motionsOf, type Both, type SiteMap } from './refine.js';
import type { Sites } from './sites.js';

/** Each round, every site takes the mean of itself and its neighbours. */
function smooth({ levels }: Sites, values: Matrix, rounds: number): Matrix {
  const { count, triangles } = levels[levels.length - 1];
  const { start, list } = adjacencyOf(count, triangles);
  for (let round = 0; round < rounds; round++) {
    const means = zeros(count, values.columns);
    for (let site = 0; site < count; site++) {
      const share = 1 / (1 + start[site + 1] - start[site]);
      addRow(means, site, share, values, site);
      for (let slot = start[site]; slot < start[site + 1]; slot++)
        addRow(means, site, share, values, list[slot]);
    }
    values = means;
  }
  return values;
}

/** Walks along edges, for as long as that leads nearer to a point. */
function walkTowards({ paths, vertexPositions }: Sites, vertex: number, point: Float64Array): number {
  const { start, list } = paths.adjacency;
  let least = Infinity;
  for (let from = -1; from !== vertex;) {
    from = vertex;
    for (let slot = start[from] - 1; slot < start[from + 1]; slot++) {
      const other = slot < start[from] ? from : list[slot];
      const squared =
        (vertexPositions[3 * other] - point[0]) ** 2 +
        (vertexPositions[3 * other + 1] - point[1]) ** 2 +
        (vertexPositions[3 * other + 2] - point[2]) ** 2;
      if (squared >= least) continue;
      least = squared;
      vertex = other;
    }
  }
  return vertex;
}

/**
 * Per vertex of the first shape, a vertex of the second. A vertex moves as its site does, so the map is as fine as the
 * meshes are, and costs in proportion to them.
 */
export function vertexMap(shapes: Both<Sites>, map: SiteMap): Uint32Array {
  const [first, second] = shapes;
  const { count, cellOf } = first.levels[map.level];
  const motions = motionsOf(shapes, map, count);
  // What the patches leave to be done, without the noise of single sites.
  const { positions: excess } = move(first, motions);
  for (let site = 0; site < count; site++) addRow(excess, site, -1, second.positions, map.forward[site]);
  const { values: offsets } = smooth(first, excess, 2);
  const point = new Float64Array(3);
  return cellOf.map((site, vertex) => {
    for (let i = 0; i < 3; i++) {
      point[i] = motions.values[12 * site + 9 + i] - offsets[3 * site + i];
      for (let j = 0; j < 3; j++)
        point[i] += motions.values[12 * site + 3 * i + j] * first.vertexPositions[3 * vertex + j];
    }
    return walkTowards(second, second.vertices[map.forward[site]], point);
  });
}

/** Per site, the share by which the map changes its distances to the centres of its patches. */
export function siteDistortion([first, second]: Both<Sites>, images: Uint32Array): Float32Array {
  const { start, sites, weights } = first.patches;
  const { vertices, vertexPositions } = first;
  const sums = zeros(vertices.length, 2);
  for (let patch = 0; patch + 1 < start.length; patch++) {
    for (let at = start[patch]; at < start[patch + 1]; at++) {
      const centre = vertices[patch];
      const vertex = vertices[sites[at]];
      const before = distanceBetween(vertexPositions, centre, vertex);
      const after = distanceBetween(second.vertexPositions, images[centre], images[vertex]);
      sums.values[2 * sites[at]] += weights[at] * Math.abs(after - before);
      sums.values[2 * sites[at] + 1] += weights[at] * before;
    }
  }
  const { values } = smooth(first, sums, 2);
  return new Float32Array(vertices.length).map((_, site) => values[2 * site] / values[2 * site + 1] || 0);
}
