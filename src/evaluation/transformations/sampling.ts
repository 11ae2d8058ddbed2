import { repairMesh } from '../../mesh/repair.js';
import { simplifySurface } from '../../mesh/simplify.js';
import { withTriangles, type Transform } from './editing.js';

const KEPT_SHARES = [0.6, 0.4, 0.25, 0.15, 0.08];

export const downSampling: Transform = async (mesh, strength) => {
  const { parts, partOfVertex, vertexInPart } = repairMesh(mesh, {});
  const triangles: number[] = [];
  for (const [index, part] of parts.entries()) {
    const budget = Math.ceil((KEPT_SHARES[strength - 1] * part.positions.length) / 3);
    const { surface, coarseOfVertex } = await simplifySurface(part, Math.max(budget, 4));
    // A coarse vertex is stood for by the nearest of the vertices that it replaces.
    const source = new Uint32Array(surface.positions.length / 3);
    const gap = new Float64Array(source.length).fill(Infinity);
    partOfVertex.forEach((owner, vertex) => {
      if (owner !== index) return;
      const coarse = coarseOfVertex[vertexInPart[vertex]];
      const offset = (axis: number) =>
        mesh.positions[3 * vertex + axis] - surface.positions[3 * coarse + axis];
      const distance = Math.hypot(offset(0), offset(1), offset(2));
      if (distance >= gap[coarse]) return;
      gap[coarse] = distance;
      source[coarse] = vertex;
    });
    for (const coarse of surface.triangles) triangles.push(source[coarse]);
  }
  return withTriangles(mesh, triangles);
};
