import type { Patch } from '../../descriptors/region-average.js';
import { isList, isObject, showValue } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import type { Part } from '../preparation/parts.js';
import { vertexCountOf, vertexMass, type PreparedMesh } from '../preparation/prepared-mesh.js';

export interface PlacedRegion {
  vertices: ArrayLike<number>;
  part: Part;
  patch: Patch;
}

const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);

export function wholePatch({ fullMass, laplacian }: Part): Patch {
  const areas = fullMass ?? laplacian.mass;
  return { rows: new Uint32Array(areas.length).map((_, row) => row), areas, area: sum(areas) };
}

/** Finds each of a caller's regions on the surfaces that are computed on. Vertices that were left out add nothing. */
export function placeRegions(prepared: PreparedMesh, regions: readonly unknown[]): PlacedRegion[] {
  const vertexCount = vertexCountOf(prepared);
  const mass = vertexMass(prepared);
  const partOfVertex = new Int32Array(vertexCount).fill(-1);
  const rowOfVertex = new Uint32Array(vertexCount);
  prepared.parts.forEach(({ map }, part) =>
    map.forEach((vertex, row) => {
      partOfVertex[vertex] = part;
      rowOfVertex[vertex] = row;
    }),
  );

  return regions.map((region, index) => {
    const invalid = (fault: string) => new MeshMserError('invalid-option', `Region ${index} ${fault}`);
    if (!isObject(region) || !isList(region.vertices))
      throw invalid('has no vertices array. Pass { vertices }.');
    const listed = new Uint32Array(region.vertices.length);
    for (let i = 0; i < listed.length; i++) {
      const vertex = region.vertices[i];
      if (typeof vertex !== 'number' || partOfVertex[vertex] === undefined) {
        throw invalid(`has the vertex ${showValue(vertex)}. Use whole numbers from 0 to ${vertexCount - 1}.`);
      }
      listed[i] = vertex;
    }
    const vertices = listed.filter((vertex) => partOfVertex[vertex] >= 0);
    if (vertices.length === 0) throw invalid('has no vertex on a part that was analysed. Leave it out.');
    const part = partOfVertex[vertices[0]];
    if (vertices.some((vertex) => partOfVertex[vertex] !== part))
      throw invalid('lies on several parts. Split it.');
    const areas = new Float64Array(vertices.length).map((_, i) => mass[vertices[i]]);
    const rows = vertices.map((vertex) => rowOfVertex[vertex]);
    return { vertices, part: prepared.parts[part], patch: { rows, areas, area: sum(areas) } };
  });
}
