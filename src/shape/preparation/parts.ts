import { vertexAreas } from '../../mesh/geometry.js';
import { indexRange } from '../../mesh/indices.js';
import { buildLaplacian } from '../../operators/laplacian.js';
import type { RepairedMesh } from '../../mesh/repair.js';
import type { Laplacian, Surface } from '../../mesh/types.js';
import type { Call } from '../call.js';
import { MIN_VERTICES, type SpectrumOptions } from '../options.js';
import { VertexMap } from './vertex-map.js';

/** One connected part of a mesh, as it is computed on. */
export interface Part {
  surface: Surface;
  laplacian: Laplacian;
  map: VertexMap;
  /** Where the surface was simplified, the area on the full mesh that each of its vertices stands for. */
  fullMass: Float64Array | null;
}

const vertexCountOf = (surface: Surface) => surface.positions.length / 3;

/** Per part, its vertices on the mesh, ascending, and where repair put each. */
function listVertices({ parts, partOfVertex, vertexInPart }: RepairedMesh) {
  if (parts.length === 1 && !partOfVertex.includes(-1))
    return [{ vertices: indexRange(partOfVertex.length), rows: vertexInPart }];
  const sizes = new Uint32Array(parts.length);
  for (let vertex = 0; vertex < partOfVertex.length; vertex++) {
    if (partOfVertex[vertex] >= 0) sizes[partOfVertex[vertex]]++;
  }
  const lists = Array.from(sizes, (size) => ({
    vertices: new Uint32Array(size),
    rows: new Uint32Array(size),
  }));
  for (let vertex = partOfVertex.length - 1; vertex >= 0; vertex--) {
    const part = partOfVertex[vertex];
    if (part < 0) continue;
    const slot = --sizes[part];
    lists[part].vertices[slot] = vertex;
    lists[part].rows[slot] = vertexInPart[vertex];
  }
  return lists;
}

async function simplify(full: Surface, rows: Uint32Array, maxVertices: number) {
  const { simplifySurface } = await import('../../mesh/simplify.js');
  const { surface, coarseOfVertex } = await simplifySurface(full, maxVertices);
  const fullMass = new Float64Array(vertexCountOf(surface));
  vertexAreas(full).forEach((area, vertex) => (fullMass[coarseOfVertex[vertex]] += area));
  return { surface, rows: rows.map((row) => coarseOfVertex[row]), fullMass };
}

/** Builds each part's operator. Under `maxVertices`, all parts shrink by the same factor first. */
export async function prepareParts(
  repaired: RepairedMesh,
  options: SpectrumOptions,
  call: Call,
): Promise<Part[]> {
  const { maxVertices = Infinity } = options;
  const total = repaired.parts.reduce((sum, part) => sum + vertexCountOf(part), 0);
  const parts: Part[] = [];
  for (const [index, { vertices, rows }] of listVertices(repaired).entries()) {
    const full = repaired.parts[index];
    const allowed = Math.max(MIN_VERTICES, Math.floor((maxVertices * vertexCountOf(full)) / total));
    let used = { surface: full, rows, fullMass: null as Part['fullMass'] };
    if (allowed < vertexCountOf(full)) {
      await call.checkpoint('simplify', index / repaired.parts.length);
      used = await simplify(full, rows, allowed);
      call.lap('simplify');
    }
    await call.checkpoint('operator', index / repaired.parts.length);
    const { surface, fullMass } = used;
    const map = new VertexMap(repaired.partOfVertex.length, vertexCountOf(surface), vertices, used.rows);
    parts.push({ surface, laplacian: buildLaplacian(surface, options), map, fullMass });
    call.lap('operator');
  }
  return parts;
}
