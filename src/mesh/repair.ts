import { MeshMserError } from '../support/errors.js';
import { measureEdges } from './edge-lengths.js';
import { surfaceOf, surveyEdges } from './edges.js';
import { triangleArea } from './geometry.js';
import { renumber } from './indices.js';
import { splitIntoParts, type Parts } from './parts.js';
import { describeRepairs, type RepairCounts, type Repairs } from './repair-report.js';
import { findTriangleFaults, withoutFaults } from './triangle-faults.js';
import type { Mesh, Surface } from './types.js';
import { keepSolidsApart, matchOpenVertices } from './weld.js';

export type { Repairs };

export interface RepairedMesh extends Parts {
  repairs: Repairs;
}

/** Areas are computed from fourth powers of lengths, which must stay well within the range of f64. */
const MARGIN_RANGE = [1e-60, 1e60];

const noArea = () =>
  new MeshMserError('invalid-mesh', 'Every triangle of the mesh has zero area. Check how it was exported.');

function dropFaults(mesh: Surface, counts: RepairCounts) {
  const faults = findTriangleFaults(mesh);
  counts.degenerateTriangles += faults.degenerate;
  counts.duplicateTriangles += faults.duplicate;
  const triangles = withoutFaults(mesh.triangles, faults);
  if (triangles.length === 0) throw noArea();
  return { faults, sound: triangles === mesh.triangles ? mesh : surfaceOf(mesh.positions, triangles) };
}

/** Copies stay in `positions`, unused; `target` names the vertex that stands for each. */
function weldSeams(mesh: Surface, degrees: Uint32Array, counts: RepairCounts) {
  const matches = matchOpenVertices(mesh, degrees);
  if (!matches) return null;
  const { faults, sound } = dropFaults(surfaceOf(mesh.positions, renumber(mesh.triangles, matches)), counts);
  const stored = withoutFaults(mesh.triangles, faults);
  const target = keepSolidsApart(sound, stored, matches);
  return target
    ? { mesh: surfaceOf(mesh.positions, renumber(stored, target)), target }
    : { mesh: sound, target: matches };
}

/** Gives each copy the place of the vertex that stands for it, and returns the number of copies. */
function placeCopies({ partOfVertex, vertexInPart }: Parts, target: Uint32Array): number {
  let copies = 0;
  for (let vertex = 0; vertex < target.length; vertex++) {
    partOfVertex[vertex] = partOfVertex[target[vertex]];
    vertexInPart[vertex] = vertexInPart[target[vertex]];
    if (target[vertex] !== vertex) copies++;
  }
  return copies;
}

function hasArea(part: Surface): boolean {
  for (let triangle = 0; 3 * triangle < part.triangles.length; triangle++) {
    if (triangleArea(part, triangle) !== 0) return true;
  }
  return false;
}

/** Refuses a part that no operator can be built on, and counts the triangles that the operator will mollify. */
function checkGeometry(part: Surface): number {
  const measures = measureEdges(part);
  if (measures.margin > MARGIN_RANGE[1] || (measures.margin > 0 && measures.margin < MARGIN_RANGE[0])) {
    throw new MeshMserError(
      'invalid-mesh',
      'The coordinates are too large or too small to compute areas from. Rescale the mesh, or check how it was exported.',
    );
  }
  if (!hasArea(part)) throw noArea();
  return measures.mollifiedTriangles;
}

/**
 * Turns any mesh into connected surfaces that have an operator, and says where each of its vertices went.
 * A clean mesh comes back as one part that shares its arrays.
 */
export function repairMesh(input: Mesh, { weld = true }: { weld?: boolean } = {}): RepairedMesh {
  const counts: RepairCounts = {
    weldedVertices: 0,
    unusedVertices: 0,
    degenerateTriangles: 0,
    duplicateTriangles: 0,
    mollifiedTriangles: 0,
    smallParts: 0,
    boundaryEdges: 0,
    nonManifoldEdges: 0,
  };
  // Faults go first, as a duplicate triangle would make open edges look closed.
  const { sound } = dropFaults(surfaceOf(input.positions, input.triangles), counts);
  const stored = surveyEdges(sound);
  const welded = weld && stored.boundaryEdges > 0 ? weldSeams(sound, stored.degrees, counts) : null;
  const { boundaryEdges, nonManifoldEdges } = welded ? surveyEdges(welded.mesh) : stored;
  Object.assign(counts, { boundaryEdges, nonManifoldEdges });

  const { unreferenced, ...split } = splitIntoParts(welded?.mesh ?? sound);
  if (welded) counts.weldedVertices = placeCopies(split, welded.target);
  counts.unusedVertices = unreferenced - counts.weldedVertices;
  counts.smallParts = split.components - split.parts.length;
  for (const part of split.parts) counts.mollifiedTriangles += checkGeometry(part);
  return { ...split, repairs: { ...counts, notes: [...(input.notes ?? []), ...describeRepairs(counts)] } };
}
