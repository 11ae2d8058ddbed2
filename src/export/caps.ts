// Surfaces that span closed loops. Every edge inside a cap has a new vertex, so no cap doubles an edge that exists.
import earcut from 'earcut';

export type Point = [x: number, y: number, z: number];
export type Triangle = [number, number, number];

/** The vertices that caps are made on: those of a mesh, and after them the caps' own. */
export class Points {
  readonly added: number[] = [];

  constructor(private readonly stored: Float64Array) {}

  at(vertex: number): Point {
    const { stored, added } = this;
    const [from, at] =
      3 * vertex < stored.length ? [stored, 3 * vertex] : [added, 3 * vertex - stored.length];
    return [from[at], from[at + 1], from[at + 2]];
  }

  add(point: Point): number {
    return (this.stored.length + this.added.push(...point)) / 3 - 1;
  }
}

/** A loop runs as its cap's triangles will. Beside each of its edges, `normals` has that of the surface there. */
export interface Loop {
  vertices: number[];
  normals: Point[];
}

/** A cone serves while no more than this share of it faces backwards, as at the steps of a jagged rim. */
const MAX_FOLDED = 0.005;

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const dot = (a: Point, b: Point) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a: Point, b: Point, times = 1): Point => [
  a[0] + times * b[0],
  a[1] + times * b[1],
  a[2] + times * b[2],
];
export const unit = (a: Point): Point => plus([0, 0, 0], a, 1 / (Math.hypot(...a) || 1));

function measure(points: Points, { vertices, normals }: Loop) {
  const corners = vertices.map((vertex) => points.at(vertex));
  const next = (at: number) => corners[(at + 1) % corners.length];
  const lengths = corners.map((corner, at) => Math.hypot(...minus(next(at), corner)));
  const girth = lengths.reduce((sum, length) => sum + length) || 1;
  const centre = corners.reduce(
    (sum, corner, at) =>
      plus(sum, plus(minus(corner, corners[0]), minus(next(at), corners[0])), lengths[at] / (2 * girth)),
    corners[0],
  );
  const blades = corners.map((corner, at) => cross(minus(corner, centre), minus(next(at), centre)));
  const total = blades.reduce((sum, blade) => plus(sum, blade));
  const normal = unit(total);
  const size = Math.hypot(...total);
  const folded = blades.reduce((sum, blade) => sum + Math.max(0, -dot(blade, normal)), 0);
  const facing = corners.reduce(
    (sum, corner, at) => sum + lengths[at] * dot(normals[at], minus(corner, centre)),
    0,
  );
  // Where the surface faces the loop's middle, the loop goes round air: it is the inner rim of a wall.
  return { vertices, corners, centre, normal, size, isStar: folded <= MAX_FOLDED * size, isHole: facing < 0 };
}

type Ring = ReturnType<typeof measure>;

/** Counter-clockwise coordinates in a ring's plane. */
function flatten({ centre, normal, corners }: Ring, point: Point): [number, number] {
  const up = unit(cross(normal, minus(corners[0], centre)));
  const offset = minus(point, centre);
  return [dot(offset, cross(up, normal)), dot(offset, up)];
}

function encloses(outer: Ring, hole: Ring): boolean {
  if (outer.isHole || outer.size <= hole.size || dot(outer.normal, hole.normal) > -0.5) return false;
  if (Math.abs(dot(minus(hole.centre, outer.centre), outer.normal)) > Math.sqrt(outer.size)) return false;
  const [x, y] = flatten(outer, hole.corners[0]);
  const outline = outer.corners.map((corner) => flatten(outer, corner));
  return outline.reduce((isInside, [ax, ay], at) => {
    const [bx, by] = outline[(at + 1) % outline.length];
    return isInside !== (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay));
  }, false);
}

function cone(points: Points, { vertices, centre }: Ring): Triangle[] {
  const apex = points.add(centre);
  return vertices.map((vertex, at) => [vertex, vertices[(at + 1) % vertices.length], apex]);
}

/** Triangles between an outer ring and its holes, as seen along its normal. Null if the rings cross in that view. */
function sheet(points: Points, rings: Ring[]): Triangle[] | null {
  const vertices = rings.flatMap((ring) => ring.vertices);
  const corners = rings.flatMap((ring) => ring.corners);
  // earcut drops a point that lies in line with its neighbours, so none is left exactly so.
  const nudge = 1e-7 * Math.sqrt(rings[0].size);
  const flat = corners
    .flatMap((corner) => flatten(rings[0], corner))
    .map((value, at) => value + nudge * Math.sin(at * at));
  const starts: number[] = [];
  const following: number[] = [];
  for (const { vertices: own } of rings) {
    const start = following.length;
    starts.push(start);
    own.forEach((_, at) => following.push(start + ((at + 1) % own.length)));
  }
  const found = earcut(flat, starts.slice(1));
  const triangles = Array.from({ length: found.length / 3 }, (_, at) => found.slice(3 * at, 3 * at + 3));
  const key = (from: number, to: number) => from * vertices.length + to;
  const across = new Map<number, number>();
  for (const [a, b, c] of triangles) across.set(key(a, b), c).set(key(b, c), a).set(key(c, a), b);
  const isRim = (from: number, to: number) => following[from] === to;
  const isSound =
    across.size === found.length &&
    following.every((to, from) => across.has(key(from, to)) && !across.has(key(to, from))) &&
    triangles.every((own) =>
      own.every((from, i) => isRim(from, own[(i + 1) % 3]) || across.has(key(own[(i + 1) % 3], from))),
    );
  if (!isSound) return null;

  // Each diagonal is split, a little off its middle, which another cap with that diagonal may have taken.
  const middles = new Map<number, number>();
  const middle = (from: number, to: number) => {
    const share = 0.5 + 0.1 * Math.sin(points.added.length);
    const vertex =
      middles.get(key(to, from)) ?? points.add(plus(corners[from], minus(corners[to], corners[from]), share));
    middles.set(key(from, to), vertex);
    return vertex;
  };
  return triangles.flatMap((own): Triangle[] => {
    const splits = own.map((from, i) =>
      isRim(from, own[(i + 1) % 3]) ? -1 : middle(from, own[(i + 1) % 3]),
    );
    const outline = own.flatMap((from, i) =>
      splits[i] < 0 ? [vertices[from]] : [vertices[from], splits[i]],
    );
    const hub = Math.max(0, outline.indexOf(Math.max(...splits)));
    const at = (step: number) => outline[(hub + step) % outline.length];
    return outline.slice(2).map((_, step) => [at(0), at(step + 1), at(step + 2)]);
  });
}

/** Triangles whose only free edges are those of the loops. The two rims of a cut wall get one ring-shaped cap. */
export function capsOf(points: Points, loops: Loop[]): Triangle[] {
  const rings = loops.map((loop) => measure(points, loop)).sort((a, b) => a.size - b.size);
  const groups = new Map(rings.map((ring) => [ring, [ring]]));
  for (const hole of rings.filter(({ isHole }) => isHole)) {
    const outer = rings.find((ring) => encloses(ring, hole));
    if (!outer) continue;
    groups.get(outer)?.push(hole);
    groups.delete(hole);
  }
  return [...groups.values()].flatMap(
    (group) =>
      (group.length === 1 && group[0].isStar ? null : sheet(points, group)) ??
      group.flatMap((ring) => cone(points, ring)),
  );
}
