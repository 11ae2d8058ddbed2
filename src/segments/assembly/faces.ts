// The graph of a shell's triangles, which are linked across their edges.
import { Doubles, fill, Ints } from '../../wasm/assembly/span';
import { Graph, indexArcs, norm } from './graph';

/** At area 1, a triangle below this has no normal that rounding leaves alone. */
const LEAST_AREA = 1e-14;

@unmanaged
export class Faces {
  graph: Graph;
  positions: Doubles;
  triangles: Ints;
  /** Three per triangle, of length 1, or 0 where it has no area. */
  normals: Doubles;
  /** Per link, the corner of its first triangle that faces it. */
  corners: Ints;

  /** The position of the corner that is `steps` further round its triangle. */
  @inline after(corner: i32, steps: i32): Doubles {
    return this.positions.from(3 * this.triangles[corner - (corner % 3) + ((corner + steps) % 3)]);
  }
}

/**
 * Copies a shell's triangles and their edges out of a surface's, and returns its number of links. Each triangle starts
 * at its lowest vertex, so that nothing depends on how the file turned it. `isSeen` is scratch per edge.
 */
export function gatherFaces(allCorners: Ints, allEdges: Ints, edgeCount: i32, shell: Ints, count: i32, triangles: Ints, triangleEdges: Ints, isSeen: Ints): i32 {
  fill(isSeen, edgeCount, 0);
  let links = 0;
  for (let face = 0; face < count; face++) {
    const stored = allCorners.from(3 * shell[face]);
    let lowest = stored[0] < stored[1] ? 0 : 1;
    if (stored[2] < stored[lowest]) lowest = 2;
    for (let i = 0; i < 3; i++) {
      const edge = allEdges[3 * shell[face] + ((lowest + i) % 3)];
      triangles[3 * face + i] = stored[(lowest + i) % 3];
      triangleEdges[3 * face + i] = edge;
      links += isSeen[edge];
      isSeen[edge] = 1;
    }
  }
  return links;
}

/** Moves the first triangle's first corner to the origin, and scales. */
export function normalize(faces: Faces, vertexCount: i32, scale: f64): void {
  const positions = faces.positions;
  for (let axis = 0; axis < 3; axis++) {
    const origin = faces.after(0, 0)[axis];
    for (let at = axis; at < 3 * vertexCount; at += 3) positions[at] = scale * (positions[at] - origin);
  }
}

function measureTriangles(faces: Faces): void {
  for (let face = 0; face < faces.graph.size; face++) {
    const a = faces.after(3 * face, 0);
    const b = faces.after(3 * face, 1);
    const c = faces.after(3 * face, 2);
    const normal = faces.normals.from(3 * face);
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      normal[i] = (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
    }
    const twice = norm(normal[0], normal[1], normal[2]);
    faces.graph.area[face] = max(twice / 2, LEAST_AREA);
    for (let i = 0; i < 3; i++) normal[i] = twice > LEAST_AREA ? normal[i] / twice : 0;
  }
}

/**
 * Triangles that share an edge are linked in a chain. Only a pair that agrees on which side is out has an angle.
 * `lastCorner` is scratch per edge.
 */
export function linkFaces(faces: Faces, triangleEdges: Ints, edgeCount: i32, lastCorner: Ints): void {
  const graph = faces.graph;
  measureTriangles(faces);
  fill(lastCorner, edgeCount, -1);
  for (let corner = 0, link = 0; corner < 3 * graph.size; corner++) {
    const facing = lastCorner[triangleEdges[corner]];
    lastCorner[triangleEdges[corner]] = corner;
    if (facing < 0) continue;
    const from = faces.after(facing, 1);
    const to = faces.after(facing, 2);
    const x = to[0] - from[0];
    const y = to[1] - from[1];
    const z = to[2] - from[2];
    const length = norm(x, y, z);
    const m = faces.normals.from(facing - (facing % 3));
    const n = faces.normals.from(corner - (corner % 3));
    const sine = x * (n[1] * m[2] - n[2] * m[1]) + y * (n[2] * m[0] - n[0] * m[2]) + z * (n[0] * m[1] - n[1] * m[0]);
    const cosine = m[0] * n[0] + m[1] * n[1] + m[2] * n[2];
    // Folded flat, a pair could be either way round.
    const hasAngle = to == faces.after(corner, 1) && sine != 0 && cosine > -0.9999;
    graph.ends[2 * link] = facing / 3;
    graph.ends[2 * link + 1] = corner / 3;
    graph.length[link] = max(length, LEAST_AREA);
    graph.bend[link] = hasAngle ? length * Math.atan2(sine, length * cosine) : 0;
    faces.corners[link++] = facing;
  }
  indexArcs(graph);
}
