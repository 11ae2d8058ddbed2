// A scan's holes make its limbs look thin, and its welds let heat take short cuts and join their level curves. So the
// default rule looks at the surface as it would be without them.
import { surfaceOf } from '../../mesh/edges.js';
import { below, extractTriangles, indexRange } from '../../mesh/indices.js';
import type { Surface } from '../../mesh/types.js';
import { withoutBridges } from './bridges.js';
import { fillHoles, findHoles, type Hole } from './fill-holes.js';
import { splitVertices } from './split-vertices.js';

export interface MendedSurface {
  surface: Surface;
  /** Ascending: which of the given vertices its first ones are. Those that mending has added come after them. */
  sources: Uint32Array;
}

/** Holes with less of the area than this, in all, move no region, and are not worth an eigensolve of their own. */
const NEGLIGIBLE_SHARE = 0.001;

/** Whether a surface would be closed and have no handle, were these holes filled: by Euler's formula. */
function isSphere({ positions, triangles, edges }: Surface, holes: Hole[] = []): boolean {
  const rimEdges = holes.reduce((sum, { corners }) => sum + corners.length, 0);
  const euler = positions.length / 3 - edges.length / 2 + triangles.length / 3 + holes.length;
  return triangles.length + rimEdges === edges.length && euler === 2;
}

/**
 * Closes the small holes of a connected surface, parts sheets that touch at a vertex, and takes out thin bridges. The
 * result is connected too. Gives `undefined` if there is nothing to mend.
 */
export function mendSurface(given: Surface, area: number): MendedSurface | undefined {
  if (isSphere(given)) return undefined;
  const holes = findHoles(given, area);
  const isSlight = holes.reduce((sum, hole) => sum + hole.area, 0) < NEGLIGIBLE_SHARE * area;
  if (isSlight && isSphere(given, holes)) return undefined;
  const vertexCount = given.positions.length / 3;
  const filled = fillHoles(given, holes);
  const parted = isSphere(filled) ? filled : splitVertices(filled);
  const kept = !isSphere(parted) && withoutBridges(parted, area);
  if (kept) {
    const { mesh, vertices } = extractTriangles(parted.positions, kept);
    const open = surfaceOf(mesh.positions, mesh.triangles);
    const sources = below(vertices, vertexCount);
    return { surface: fillHoles(open, findHoles(open, area)), sources };
  }
  return parted === given ? undefined : { surface: parted, sources: indexRange(vertexCount) };
}
