// Shapes with known answers. All but `flatTorus` return a Mesh, with outward triangles where it is closed.
import { surfaceOf } from '../../src/mesh/edges.js';
import { buildLaplacian } from '../../src/operators/laplacian.js';
import { subdivide } from '../../src/mesh/subdivide.js';

export { subdivide };

export const meshOf = (positions, triangles) => ({
  positions: Float64Array.from(positions.flat()),
  triangles: Uint32Array.from(triangles.flat()),
});

/** The operator of a clean, connected mesh. */
export const laplacianOf = (mesh, options = {}) =>
  buildLaplacian(surfaceOf(mesh.positions, mesh.triangles), options);

/** Moves every vertex: `move([x, y, z], vertex)` returns its new position. */
export function mapPositions(mesh, move) {
  const positions = new Float64Array(mesh.positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    positions.set(move([...mesh.positions.subarray(at, at + 3)], at / 3), at);
  }
  return { positions, triangles: mesh.triangles };
}

/** Several meshes in one, sharing no vertex. */
export function merge(...meshes) {
  let offset = 0;
  const triangles = meshes.map((mesh) => {
    const shifted = Array.from(mesh.triangles, (vertex) => vertex + offset);
    offset += mesh.positions.length / 3;
    return shifted;
  });
  return meshOf(
    meshes.map((mesh) => [...mesh.positions]),
    triangles,
  );
}

/** Loose triangles, as STL stores them: vertex i is a copy of `mesh.triangles[i]`. */
export function soup({ positions, triangles }) {
  return {
    positions: new Float64Array(3 * triangles.length).map(
      (_, at) => positions[3 * triangles[Math.floor(at / 3)] + (at % 3)],
    ),
    triangles: triangles.map((_, corner) => corner),
  };
}

/** The unit icosphere, with 10·4^subdivisions + 2 vertices. Eigenvalue l(l + 1) appears 2l + 1 times. */
export function sphere(subdivisions = 3) {
  const g = (1 + Math.sqrt(5)) / 2;
  const corners = [0, 1, 2].flatMap((shift) =>
    [
      [0, 1, g],
      [0, -1, g],
      [0, 1, -g],
      [0, -1, -g],
    ].map((point) => point.map((_, axis) => point[(axis + shift) % 3])),
  );
  const adjacent = (a, b) => Math.hypot(...corners[a].map((x, axis) => x - corners[b][axis])) < 2.1;
  const outward = (p, q, r) =>
    p.reduce(
      (sum, x, i) => sum + x * (q[(i + 1) % 3] * r[(i + 2) % 3] - q[(i + 2) % 3] * r[(i + 1) % 3]),
      0,
    ) > 0;
  const faces = [];
  for (let a = 0; a < 12; a++) {
    for (let b = a + 1; b < 12; b++) {
      for (let c = a + 1; c < 12; c++) {
        const isFace = b !== c && adjacent(a, b) && adjacent(b, c) && adjacent(c, a);
        if (isFace && outward(corners[a], corners[b], corners[c])) faces.push([a, b, c]);
      }
    }
  }
  const project = (mesh) => mapPositions(mesh, (point) => point.map((x) => x / Math.hypot(...point)));
  let mesh = project(meshOf(corners, faces));
  for (let level = 0; level < subdivisions; level++) mesh = project(subdivide(mesh));
  return mesh;
}

/** Two triangles for each of columns × rows cells, whose corners are `vertexAt(column, row)`. */
function cells(columns, rows, vertexAt) {
  const triangles = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [a, c] = [vertexAt(column, row), vertexAt(column + 1, row + 1)];
      triangles.push(a, vertexAt(column + 1, row), c, a, c, vertexAt(column, row + 1));
    }
  }
  return triangles;
}

const lattice = (columns, rows, pointAt) =>
  Array.from({ length: columns * rows }, (_, index) => pointAt(index % columns, Math.floor(index / columns)));

/** An open sheet of columns × rows square cells in the plane z = 0, of width 1. */
export function grid(columns = 10, rows = columns) {
  return meshOf(
    lattice(columns + 1, rows + 1, (column, row) => [column / columns, row / columns, 0]),
    cells(columns, rows, (column, row) => row * (columns + 1) + column),
  );
}

/** The surface of [0, 1]³, with n × n cells on each face. */
export function cube(n = 1) {
  const indices = new Map();
  const positions = [];
  const vertexAt = (point) => {
    if (!indices.has(`${point}`)) indices.set(`${point}`, positions.push(point.map((x) => x / n)) - 1);
    return indices.get(`${point}`);
  };
  const faces = [0, 1, 2].flatMap((shift) => {
    const turned = (point) => vertexAt(point.map((_, axis) => point[(axis + shift) % 3]));
    return [cells(n, n, (u, v) => turned([u, v, n])), cells(n, n, (u, v) => turned([v, u, 0]))];
  });
  return meshOf(positions, faces);
}

/** A ring of radius 1 around the z axis. */
export function torus(around = 48, across = 16, thickness = 0.35) {
  return meshOf(
    lattice(around, across, (column, row) => {
      const [u, v] = [(2 * Math.PI * column) / around, (2 * Math.PI * row) / across];
      const radius = 1 + thickness * Math.cos(v);
      return [radius * Math.cos(u), radius * Math.sin(u), thickness * Math.sin(v)];
    }),
    cells(around, across, (column, row) => (row % across) * around + (column % around)),
  );
}

/** The Laplacian of the periodic unit square on n × n vertices. Its eigenvalues are 4n²(sin²(πi/n) + sin²(πj/n)). */
export function flatTorus(n = 32) {
  const { positions, triangles } = torus(n, n);
  const { edges } = surfaceOf(positions, triangles);
  const weights = new Float64Array(edges.length / 2).map((_, edge) => {
    const [a, b] = [edges[2 * edge], edges[2 * edge + 1]];
    return a % n === b % n || Math.floor(a / n) === Math.floor(b / n) ? 1 : 0;
  });
  return { edges, weights, mass: new Float64Array(n * n).fill(1 / n ** 2), area: 1 };
}

/** A closed surface around the z axis, from [radius, z] pairs that ascend in z. The first and last are its poles. */
export function revolve(profile, around) {
  const rings = profile.length - 2;
  const positions = lattice(around, rings, (column, row) => {
    const [radius, z] = profile[row + 1];
    const angle = (2 * Math.PI * column) / around;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
  const vertexAt = (column, row) => row * around + (column % around);
  const bottom = positions.push([0, 0, profile[0][1]]) - 1;
  const top = positions.push([0, 0, profile.at(-1)[1]]) - 1;
  const caps = Array.from({ length: around }, (_, column) => [
    ...[bottom, vertexAt(column + 1, 0), vertexAt(column, 0)],
    ...[top, vertexAt(column, rings - 1), vertexAt(column + 1, rings - 1)],
  ]);
  return meshOf(positions, [cells(around, rings - 1, vertexAt), ...caps]);
}

/** A capped cylinder of diameter 1 and length `ratio`. */
export function tube(ratio = 200, around = 8) {
  const rows = Math.ceil((ratio * around) / Math.PI);
  const wall = Array.from({ length: rows + 1 }, (_, row) => [0.5, (ratio * row) / rows]);
  return revolve([[0, 0], ...wall, [0, ratio]], around);
}

/** Two balls of radius 1 and `secondRadius`, joined by a neck of length 1 and radius `neck`. */
export function dumbbell(neck = 0.02, around = 24, secondRadius = 1) {
  const ball = (radius, side) => {
    const opening = Math.asin(neck / radius);
    return Array.from({ length: around + 1 }, (_, row) => {
      const angle = opening + ((Math.PI - opening) * row) / around;
      return [radius * Math.sin(angle), side * (0.5 + radius * (Math.cos(opening) - Math.cos(angle)))];
    });
  };
  const bar = Array.from({ length: around - 1 }, (_, row) => [neck, (row + 1) / around - 0.5]);
  return revolve([...ball(1, -1).reverse(), ...bar, ...ball(secondRadius, 1)], around);
}
