// A surface as a map sees it: sites at area 1, in an order whose every beginning is evenly spread.
import type { Matrix } from '../backend/dense-types.js';
import type { Reals } from '../backend/types.js';
import { SIGN_THRESHOLD } from '../diffusion/eigenfunction.js';
import { triangleNormal } from '../mesh/geometry.js';
import { vertexNormals } from '../mesh/orientation.js';
import { ShortestPaths } from '../mesh/shortest-paths.js';
import type { Mesh } from '../mesh/types.js';
import { patchesOf, type Patches } from './bend.js';
import { zeros } from './matrices.js';

/** A connected surface that faces outwards, with its spectrum. */
export interface SpectralSurface extends Mesh {
  /** Per vertex, in the file's units. */
  mass: Float64Array;
  /** λ₁, λ₂, … at area 1. */
  eigenvalues: Float64Array;
  /** A row per vertex that starts with their φ₁, φ₂, … at area 1. */
  eigenfunctions: Reals;
}

/** The first `count` sites, each standing for the cell of the surface that is nearest to it. */
export interface Level {
  count: number;
  /** How far a vertex can be from its site. */
  reach: number;
  /** They add up to 1. */
  areas: Float32Array;
  /** Per vertex, the site whose cell holds it. */
  cellOf: Uint32Array;
  /** Three sites wherever their cells meet, counter-clockwise from outside. */
  triangles: Uint32Array;
  /** One column: the cell's mean curvature, levelled off towards ±1. */
  curvature: Matrix;
}

export interface Sites {
  /** x, y, z per vertex of the surface, at area 1 and about its centroid. */
  vertexPositions: Float64Array;
  paths: ShortestPaths;
  /** Per vertex, h_t(v, v) − 1 at a small scale and at a large one. */
  heats: Float64Array[];
  /** The ends of limbs, as vertices, the most marked first. */
  tips: number[];
  /** The vertex of each site. */
  vertices: Uint32Array;
  positions: Matrix;
  normals: Matrix;
  /** φ₁, φ₂, …, with the signs that `spectrum` gives them. */
  basis: Matrix;
  /** From coarse to fine. The last has all the sites. */
  levels: Level[];
  patches: Patches;
}

const LEVEL_COUNTS = [120, 300, 600, 1200, 6000];
/** A round of sampling takes the vertices that are at least this share of the largest distance from all sites. */
const ROUND_SHARE = 0.8;
const HEAT_SCALES = [0.005, 0.03];
const TIP_SPACING = 0.2;
const MOST_TIPS = 9;
const LEAST_TIPS = 4;
/** About the mean curvature of a wrist, on a body of area 1. */
const CURVATURE_RANGE = 30;
const AS_THEY_ARE = Float64Array.of(1, 1, 1);

function heatAt({ mass, eigenvalues, eigenfunctions }: SpectralSurface, scale: number): Float64Array {
  const decay = eigenvalues.map((value) => Math.exp(-value * scale)).filter((factor) => factor > 1e-5);
  const heat = new Float64Array(mass.length);
  const stride = eigenfunctions.length / mass.length;
  for (let vertex = 0; vertex < heat.length; vertex++) {
    for (let mode = 0; mode < decay.length; mode++)
      heat[vertex] += decay[mode] * eigenfunctions[vertex * stride + mode] ** 2;
  }
  return heat;
}

function largestAt(values: Float64Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** The maxima of the heat kernel. A shape that has too few gets the points farthest from them. */
function findTips(heat: Float64Array, paths: ShortestPaths): number[] {
  const { start, list } = paths.adjacency;
  const maxima: number[] = [];
  for (let vertex = 0; vertex < heat.length; vertex++) {
    let slot = start[vertex];
    while (slot < start[vertex + 1] && heat[list[slot]] <= heat[vertex]) slot++;
    if (slot === start[vertex + 1]) maxima.push(vertex);
  }
  const tips: number[] = [];
  const reach = paths.unreached();
  const add = (vertex: number) => {
    tips.push(vertex);
    paths.extend(reach, [vertex]);
  };
  for (const vertex of maxima.sort((a, b) => heat[b] - heat[a])) {
    if (tips.length < MOST_TIPS && reach.distance[vertex] >= TIP_SPACING) add(vertex);
  }
  while (tips.length < Math.min(LEAST_TIPS, heat.length)) add(largestAt(reach.distance));
  return tips;
}

type Cells = Pick<Level, 'count' | 'reach' | 'cellOf'>;

/** Farthest points, many to a round, and the cells at each level. */
function spreadSites(paths: ShortestPaths, first: number): { vertices: Uint32Array; cells: Cells[] } {
  const { vertexCount } = paths;
  const counts = LEVEL_COUNTS.map((count) => Math.min(count, vertexCount));
  const vertices = new Uint32Array(counts[counts.length - 1]);
  const cells: Cells[] = [];
  const siteOf = new Int32Array(vertexCount).fill(-1);
  const reach = paths.unreached();
  const { distance, source } = reach;
  for (let count = 0, round = [first], least = 0; count < vertices.length;) {
    for (const vertex of round) {
      if (distance[vertex] < least || count === vertices.length) continue;
      vertices[(siteOf[vertex] = count++)] = vertex;
      paths.extend(reach, [vertex]);
      while (counts[cells.length] === count) {
        const cellOf = new Uint32Array(vertexCount);
        for (let other = 0; other < vertexCount; other++) cellOf[other] = siteOf[source[other]];
        cells.push({ count, reach: distance[largestAt(distance)], cellOf });
      }
    }
    least = ROUND_SHARE * distance[largestAt(distance)];
    round = [];
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      if (siteOf[vertex] < 0 && distance[vertex] >= least) round.push(vertex);
    }
    round.sort((a, b) => distance[b] - distance[a]);
  }
  return { vertices, cells };
}

/** Per vertex, its share of the integral of mean curvature: half the divergence of the normals. */
function bendingOf({ positions, triangles }: Mesh, normals: Float64Array): Float64Array {
  const bending = new Float64Array(positions.length / 3);
  const face = new Float64Array(3);
  for (let at = 0; at < triangles.length; at += 3) {
    triangleNormal(positions, triangles, at, face);
    let sum = 0;
    for (let corner = 0; corner < 3; corner++) {
      const own = 3 * triangles[at + corner];
      const from = 3 * triangles[at + ((corner + 1) % 3)];
      const to = 3 * triangles[at + ((corner + 2) % 3)];
      const x = positions[to] - positions[from];
      const y = positions[to + 1] - positions[from + 1];
      const z = positions[to + 2] - positions[from + 2];
      sum +=
        normals[own] * (face[1] * z - face[2] * y) +
        normals[own + 1] * (face[2] * x - face[0] * z) +
        normals[own + 2] * (face[0] * y - face[1] * x);
    }
    const share = sum / (12 * Math.sqrt(face[0] ** 2 + face[1] ** 2 + face[2] ** 2)) || 0;
    for (let corner = at; corner < at + 3; corner++) bending[triangles[corner]] += share;
  }
  return bending;
}

function levelOf(cells: Cells, triangles: Uint32Array, mass: Float64Array, bending: Float64Array): Level {
  const { count, cellOf } = cells;
  const areas = new Float32Array(count);
  const curvature = zeros(count, 1);
  const { values } = curvature;
  for (let vertex = 0; vertex < cellOf.length; vertex++) {
    areas[cellOf[vertex]] += mass[vertex];
    values[cellOf[vertex]] += bending[vertex];
  }
  for (let site = 0; site < count; site++)
    values[site] = Math.tanh(values[site] / (areas[site] * CURVATURE_RANGE)) || 0;
  const meetings: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = cellOf[triangles[at]];
    const b = cellOf[triangles[at + 1]];
    const c = cellOf[triangles[at + 2]];
    if (a !== b && b !== c && c !== a) meetings.push(a, b, c);
  }
  return { ...cells, areas, triangles: Uint32Array.from(meetings), curvature };
}

/** The first columns of some rows, each column times its factor. */
function pickRows(values: Reals, stride: number, rows: Uint32Array, factors: Float64Array): Matrix {
  const columns = factors.length;
  const picked = zeros(rows.length, columns);
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < columns; column++)
      picked.values[row * columns + column] = factors[column] * values[rows[row] * stride + column];
  }
  return picked;
}

function atUnitArea(surface: SpectralSurface) {
  const [positions, mass] = [surface.positions.slice(), surface.mass.slice()];
  let area = 0;
  for (let vertex = 0; vertex < mass.length; vertex++) area += mass[vertex];
  for (let vertex = 0; vertex < mass.length; vertex++) mass[vertex] /= area;
  for (let axis = 0; axis < 3; axis++) {
    let centre = 0;
    for (let vertex = 0; vertex < mass.length; vertex++)
      centre += mass[vertex] * positions[3 * vertex + axis];
    for (let at = axis; at < positions.length; at += 3)
      positions[at] = (positions[at] - centre) / Math.sqrt(area);
  }
  return { positions, mass };
}

/** As `signVertex` decides them, but row by row, which the cache serves far better. */
function signsOf(values: Reals, stride: number, modes: number): Float64Array {
  const largest = new Float64Array(modes);
  for (let row = 0; row < values.length; row += stride) {
    for (let mode = 0; mode < modes; mode++) {
      const magnitude = Math.abs(values[row + mode]);
      if (magnitude > largest[mode]) largest[mode] = magnitude;
    }
  }
  return largest.map((most, at) => {
    while (Math.abs(values[at]) < SIGN_THRESHOLD * most) at += stride;
    return Math.sign(values[at]);
  });
}

export function sitesOf(surface: SpectralSurface): Sites {
  const { triangles, eigenvalues, eigenfunctions } = surface;
  const { positions, mass } = atUnitArea(surface);
  const mesh = { positions, triangles };
  const paths = new ShortestPaths(mesh);
  const normals = vertexNormals(mesh);
  const bending = bendingOf(mesh, normals);
  const heats = HEAT_SCALES.map((scale) => heatAt(surface, scale));
  const tips = findTips(heats[1], paths);
  const { vertices, cells } = spreadSites(paths, tips[0]);
  const stride = eigenfunctions.length / mass.length;
  const signs = signsOf(eigenfunctions, stride, eigenvalues.length);
  return {
    vertexPositions: mesh.positions,
    paths,
    heats,
    tips,
    vertices,
    positions: pickRows(mesh.positions, 3, vertices, AS_THEY_ARE),
    normals: pickRows(normals, 3, vertices, AS_THEY_ARE),
    basis: pickRows(eigenfunctions, stride, vertices, signs),
    levels: cells.map((own) => levelOf(own, triangles, mass, bending)),
    patches: patchesOf(paths, vertices, cells[0].count, cells[0].reach),
  };
}

/** The same sites, seen in a mirror. */
export function mirrored(sites: Sites): Sites {
  const reflect = (value: number, at: number) => (at % 3 === 0 ? -value : value);
  return {
    ...sites,
    vertexPositions: sites.vertexPositions.map(reflect),
    positions: { ...sites.positions, values: sites.positions.values.map(reflect) },
    normals: { ...sites.normals, values: sites.normals.values.map(reflect) },
    levels: sites.levels.map((level) => ({ ...level, triangles: level.triangles.toReversed() })),
  };
}
