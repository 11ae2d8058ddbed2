import { showValue } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import type { OwnWeight } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { meshEdges, vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';

const edgeCountOf = (parts: readonly Part[]) =>
  parts.reduce((sum, part) => sum + part.surface.edges.length / 2, 0);

function checkLength(values: ArrayLike<number>, expected: number, what: string): void {
  if (values.length === expected) return;
  throw new MeshMserError(
    'invalid-option',
    `The weight has ${values.length} values, but the shape has ${expected} ${what}. Give one for each.`,
  );
}

function collect(count: number, valueAt: (row: number) => unknown, placeOf: (row: number) => string) {
  return new Float64Array(count).map((_, row) => {
    const value = valueAt(row);
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    throw new MeshMserError(
      'invalid-option',
      `The weight of ${placeOf(row)} is ${showValue(value)}. Give a number.`,
    );
  });
}

/** A user's weight on one part's vertices or edges. */
export function ownValues(prepared: PreparedMesh, part: Part, weight: OwnWeight): Float64Array {
  if ('vertices' in weight) {
    checkLength(weight.vertices, vertexCountOf(prepared), 'vertices');
    const vertices = part.map.representatives(prepared.mesh, part.surface);
    return collect(
      vertices.length,
      (row) => weight.vertices[vertices[row]],
      (row) => `vertex ${vertices[row]}`,
    );
  }
  const { parts } = prepared;
  const source = weight.edges;
  if (typeof source !== 'function') checkLength(source, edgeCountOf(parts), 'edges');
  const start = edgeCountOf(parts.slice(0, parts.indexOf(part)));
  const ends = meshEdges(prepared, part);
  return collect(
    ends.length / 2,
    (edge) =>
      typeof source === 'function' ? source(ends[2 * edge], ends[2 * edge + 1]) : source[start + edge],
    (edge) => `the edge from vertex ${ends[2 * edge]} to ${ends[2 * edge + 1]}`,
  );
}
