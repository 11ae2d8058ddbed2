// A scan's holes make its limbs look thin, and its welds let heat take short cuts and join their level curves. So the
// default rule looks at the surface as it would be without them.
import { surfaceOf } from '../../mesh/edges.js';
import { extractTriangles, indexRange } from '../../mesh/indices.js';
import type { Mesh, Surface } from '../../mesh/types.js';
import { withoutBridges } from './bridges.js';
import { fillHoles } from './fill-holes.js';
import { splitVertices } from './split-vertices.js';

export interface MendedSurface {
  surface: Surface;
  /** Ascending: which of the given vertices its first ones are. Those that mending has added come after them. */
  sources: Uint32Array;
}

const isSphere = ({ positions, triangles, edges }: Surface) =>
  triangles.length === edges.length && positions.length / 3 - edges.length / 2 + triangles.length / 3 === 2;

const withEdges = (mesh: Mesh | undefined) => mesh && surfaceOf(mesh.positions, mesh.triangles);

/**
 * Closes the small holes of a connected surface, parts sheets that touch at a vertex, and takes out thin bridges. The
 * result is connected too. Gives `undefined` if there is nothing to mend.
 */
export function mendSurface(given: Surface, area: number): MendedSurface | undefined {
  if (isSphere(given)) return undefined;
  const vertexCount = given.positions.length / 3;
  const filled = withEdges(fillHoles(given, area)) ?? given;
  const parted = (!isSphere(filled) && withEdges(splitVertices(filled))) || filled;
  const kept = !isSphere(parted) && withoutBridges(parted, area);
  if (kept) {
    const { mesh, vertices } = extractTriangles(parted.positions, kept);
    const open = surfaceOf(mesh.positions, mesh.triangles);
    const sources = vertices.filter((vertex) => vertex < vertexCount);
    return { surface: withEdges(fillHoles(open, area)) ?? open, sources };
  }
  return parted === given ? undefined : { surface: parted, sources: indexRange(vertexCount) };
}
