// Ties a repaired estimate back to the cloud's own points.
import type { Parts } from '../parts.js';
import type { Estimate } from '../repair-report.js';
import type { Cloud } from '../types.js';
import type { EstimatedSurface } from './estimate.js';

/** Fingers and folds make guesses of up to 3% of a body's triangles. */
const MOST_GUESSED = 0.04;

/** A vertex stays if any of its points does. */
export function maskOfVertices(
  { positions, vertexOf }: EstimatedSurface,
  mask: ArrayLike<number>,
): Uint8Array {
  const kept = new Uint8Array(positions.length / 3);
  vertexOf.forEach((vertex, point) => (kept[vertex] ||= Number(Boolean(mask[point]))));
  return kept;
}

export function reportOnPoints(
  cloud: Cloud,
  { vertexOf, triangles, usedNormals, guessedShare }: EstimatedSurface,
  onVertices: Parts,
  mask: ArrayLike<number> | undefined,
) {
  const count = vertexOf.length;
  const partOfVertex = new Int32Array(count).fill(-1);
  const vertexInPart = new Uint32Array(count);
  const isTaken = new Uint8Array(onVertices.partOfVertex.length);
  const estimated: Estimate = { vertices: 0, triangles: triangles.length / 3, mergedPoints: 0, usedNormals };
  let [strays, masked] = [0, 0];
  for (let point = 0; point < count; point++) {
    const vertex = vertexOf[point];
    if (vertex < 0) strays++;
    else if (isTaken[vertex]) estimated.mergedPoints++;
    else estimated.vertices += isTaken[vertex] = 1;
    if (mask && !mask[point]) masked++;
    else if (vertex >= 0) {
      partOfVertex[point] = onVertices.partOfVertex[vertex];
      vertexInPart[point] = onVertices.vertexInPart[vertex];
    }
  }
  const missing = cloud.missing?.length ?? 0;
  const notes = [
    `A surface of ${estimated.triangles} triangles was estimated from ${count} points, ${usedNormals ? 'with' : 'without'} normals.`,
    cloud.normals &&
      !usedNormals &&
      'The normals were not used, as they do not point to one side of the surface.',
    estimated.mergedPoints > 0 &&
      `Points that share the results of another near them: ${estimated.mergedPoints}.`,
    strays > missing && `Stray points were left out: ${strays - missing}.`,
    missing > 0 && `Points without finite coordinates were left out: ${missing}.`,
    mask && `The mask left out ${masked} of ${count} points.`,
  ].filter((note) => typeof note === 'string');
  const warning = cloud.mayBeCutOff
    ? 'The file has no faces, so it may be cut off. It was taken for a point cloud, and a surface was estimated.'
    : 'This is a point cloud: the results are those of a surface that was estimated.';
  const doubt = ` It is doubtful, as the points are too far apart for walls this thin. Give more points${usedNormals ? '' : ', or normals'}.`;
  return {
    partOfVertex,
    vertexInPart,
    estimated,
    strays,
    notes,
    warning: guessedShare > MOST_GUESSED ? warning + doubt : warning,
  };
}
