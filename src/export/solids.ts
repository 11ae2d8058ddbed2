// Segments are taken off the object one by one. Each is capped, and the back of its cap becomes surface of the
// neighbours, so what is left is always closed. Caps are thus shared exactly, also where three segments meet.
import { nextCorner, previousCorner } from '../mesh/edges.js';
import { extractTriangles } from '../mesh/indices.js';
import { repairMesh } from '../mesh/repair.js';
import type { Mesh, Surface } from '../mesh/types.js';
import { groupBy } from '../segments/graph.js';
import { cornersOf, soundSurface } from '../segments/surface.js';
import type { Segmentation } from '../shape/segmentation.js';
import { concatenate } from '../support/arrays.js';
import { capsOf, cross, dot, minus, Points, unit, type Loop, type Point, type Triangle } from './caps.js';

/** A side of one of a segment's triangles that no other of them continues. */
interface OpenEdge {
  from: number;
  to: number;
  segment: number;
  normal: Point;
}

/** Exact for up to 67 million vertices. */
const keyOf = (from: number, to: number) => from * 2 ** 26 + to;

/** Splits edges, as many of which leave each vertex as reach it, into loops that pass no vertex twice. They run backwards. */
function loopsOf(edges: OpenEdge[]): Loop[] {
  const reaching = new Map<number, OpenEdge[]>();
  for (const edge of edges) reaching.set(edge.to, [...(reaching.get(edge.to) ?? []), edge]);
  const loops: Loop[] = [];
  for (const start of reaching.keys()) {
    const path: OpenEdge[] = [];
    const places = new Map<number, number>();
    for (let edge = reaching.get(start)?.pop(); edge; edge = reaching.get(edge.from)?.pop()) {
      places.set(edge.to, path.push(edge) - 1);
      const closing = places.get(edge.from);
      if (closing === undefined) continue;
      const loop = path.splice(closing);
      for (const { to } of loop) places.delete(to);
      loops.push({ vertices: loop.map(({ to }) => to), normals: loop.map(({ normal }) => normal) });
    }
  }
  return loops;
}

class Capper {
  readonly points: Points;
  /** Per segment, three vertices per triangle of its caps. */
  readonly caps: number[][];
  private readonly open = new Map<number, OpenEdge[]>();

  constructor({ positions, triangles, edges, triangleEdges }: Surface, labels: Int32Array, count: number) {
    this.points = new Points(positions);
    this.caps = Array.from({ length: count }, () => []);
    // An edge is settled if its triangles are of one segment, and run along it as often one way as the other.
    const segmentAt = new Int32Array(edges.length / 2).fill(-1);
    const surplus = new Int32Array(segmentAt.length);
    for (let corner = 0; corner < triangles.length; corner++) {
      const [edge, segment] = [triangleEdges[corner], labels[(corner / 3) | 0]];
      segmentAt[edge] = segmentAt[edge] === -1 || segmentAt[edge] === segment ? segment : -2;
      surplus[edge] += triangles[nextCorner(corner)] < triangles[previousCorner(corner)] ? 1 : -1;
    }
    for (let corner = 0; corner < triangles.length; corner++) {
      if (segmentAt[triangleEdges[corner]] >= 0 && surplus[triangleEdges[corner]] === 0) continue;
      this.addSide(
        labels[(corner / 3) | 0],
        triangles[nextCorner(corner)],
        triangles[previousCorner(corner)],
        triangles[corner],
      );
    }
  }

  /** Closes the holes of the object itself. */
  closeHoles(): void {
    const rim = [...this.open.values()].flatMap((edges) => edges.slice(this.against(edges[0]).length));
    const cap = capsOf(this.points, loopsOf(rim));
    this.share(
      cap,
      rim.map((edge) => [edge, edge.segment]),
    ).forEach((segment, at) => this.addTriangle(segment, cap[at]));
  }

  takeOff(segment: number): void {
    const rim: OpenEdge[] = [];
    for (const edges of this.open.values())
      for (const edge of edges) if (edge.segment === segment) rim.push(edge);
    const beyond = rim.map((edge) => this.against(edge)[0]);
    // Either side alone may lie flat in the plane of the cut.
    const both = rim.map((edge, at) => ({
      ...edge,
      normal: edge.normal.map((value, axis) => value + beyond[at].normal[axis]) as Point,
    }));
    const cap = capsOf(this.points, loopsOf(both));
    this.share(
      cap,
      rim.map((edge, at) => [edge, beyond[at].segment]),
    ).forEach((neighbour, at) => {
      const [a, b, c] = cap[at];
      this.addTriangle(segment, [a, b, c]);
      this.addTriangle(neighbour, [c, b, a]);
    });
  }

  private against({ from, to }: { from: number; to: number }): OpenEdge[] {
    return this.open.get(keyOf(to, from)) ?? [];
  }

  private addSide(segment: number, from: number, to: number, third: number): void {
    const others = this.against({ from, to });
    const match = others.findIndex((edge) => edge.segment === segment);
    if (match >= 0) {
      others.splice(match, 1);
      if (others.length === 0) this.open.delete(keyOf(to, from));
      return;
    }
    const [a, b, c] = [from, to, third].map((vertex) => this.points.at(vertex));
    const edge = { from, to, segment, normal: unit(cross(minus(b, a), minus(c, a))) };
    this.open.set(keyOf(from, to), [...(this.open.get(keyOf(from, to)) ?? []), edge]);
  }

  private addTriangle(segment: number, [a, b, c]: Triangle): void {
    this.caps[segment].push(a, b, c);
    this.addSide(segment, a, b, c);
    this.addSide(segment, b, c, a);
    this.addSide(segment, c, a, b);
  }

  /** Gives each triangle of a cap the segment that goes with the nearest edge of its rim. */
  private share(cap: Triangle[], rim: [OpenEdge, number][]): number[] {
    const trianglesAt = new Map<number, number[]>();
    cap.forEach((own, triangle) => {
      own.forEach((from, i) => {
        const key = keyOf(from, own[(i + 1) % 3]);
        trianglesAt.set(key, [...(trianglesAt.get(key) ?? []), triangle]);
      });
    });
    const segments = cap.map(() => -1);
    const queue = rim.map(([{ from, to }, segment]) => [from, to, segment]);
    for (const [from, to, segment] of queue) {
      for (const triangle of trianglesAt.get(keyOf(to, from)) ?? []) {
        if (segments[triangle] >= 0) continue;
        segments[triangle] = segment;
        cap[triangle].forEach((vertex, i, own) => queue.push([vertex, own[(i + 1) % 3], segment]));
      }
    }
    return segments;
  }
}

function enclosesVolume({ positions, triangles }: Mesh): boolean {
  const points = new Points(positions);
  const corner = (at: number) => minus(points.at(triangles[at]), points.at(0));
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3)
    volume += dot(corner(at), cross(corner(at + 1), corner(at + 2)));
  return volume > 0;
}

export function solidsOf(mesh: Mesh, segmentation: Segmentation): Mesh[] {
  const { weld, weldTolerance } = segmentation.options;
  const { surface, triangleOfFace } = soundSurface(mesh, repairMesh(mesh, { weld, weldTolerance }));
  const labels = Int32Array.from(triangleOfFace, (triangle) => segmentation.faceLabels[triangle]);
  const count = segmentation.segments.length;
  const capper = new Capper(surface, labels, count);
  capper.closeHoles();
  for (let segment = count - 1; segment > 0; segment--) capper.takeOff(segment);

  const positions = new Float64Array(surface.positions.length + capper.points.added.length);
  positions.set(surface.positions);
  positions.set(capper.points.added, surface.positions.length);
  const { first, members } = groupBy(labels, count);
  return capper.caps.map((cap, segment) => {
    const faces = members.subarray(first[segment], first[segment + 1]);
    const triangles = concatenate(Uint32Array, [cornersOf(surface.triangles, faces), Uint32Array.from(cap)]);
    const solid = extractTriangles(positions, triangles).mesh;
    if (enclosesVolume(solid)) return solid;
    return { ...solid, notes: [`Segment ${segment} is flat or hollow, so its solid encloses no material.`] };
  });
}
