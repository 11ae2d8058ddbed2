// The named arrays that NPZ and MAT files share.
import type { Detection } from '../shape/result-types.js';
import type { CompressedRows } from '../sparse/matrix.js';
import { FORMATS } from '../stored/formats.js';
import { checkExportSize } from '../support/limits.js';
import type { ExportContent } from './types.js';

export interface NumericVariable {
  /** An `index` counts from 0, with −1 for none. A `mask` is 0 or 1. */
  kind: 'real' | 'integer' | 'index' | 'mask';
  /** Empty for a scalar. */
  shape: number[];
  /** Row-major. */
  values: ArrayLike<number>;
}

/** A sparse matrix must be symmetric. */
export type Variables = Record<string, NumericVariable | CompressedRows | string>;

export const vector = (kind: NumericVariable['kind'], values: ArrayLike<number>) => ({
  kind,
  shape: [values.length],
  values,
});
export const matrix = (kind: NumericVariable['kind'], values: ArrayLike<number>, columns: number) => ({
  kind,
  shape: [values.length / columns, columns],
  values,
});

function regionVariables({ regions, labels, options }: Detection): Variables {
  const masks = new Uint8Array(labels.length * regions.length);
  regions.forEach(({ vertices }, region) =>
    vertices.forEach((vertex) => (masks[vertex * regions.length + region] = 1)),
  );
  return {
    labels: vector('index', labels),
    regionMasks: { kind: 'mask', shape: [labels.length, regions.length], values: masks },
    regionAreas: vector(
      'real',
      regions.map(({ area }) => area),
    ),
    regionScores: vector(
      'real',
      regions.map(({ score }) => score),
    ),
    regionConfidences: vector(
      'real',
      regions.map(({ confidence }) => confidence),
    ),
    regionParents: vector(
      'index',
      regions.map(({ parent }) => parent ?? -1),
    ),
    regionParts: vector(
      'index',
      regions.map(({ part }) => part),
    ),
    options: JSON.stringify(options ?? {}),
  };
}

export function checkSize(variables: Variables): void {
  const sizeOf = (variable: Variables[string]) =>
    typeof variable === 'string'
      ? 0
      : variable.values.length * ('columns' in variable ? 12 : variable.kind === 'mask' ? 1 : 8);
  checkExportSize(Object.values(variables).reduce((sum, variable) => sum + sizeOf(variable), 0));
}

/** `firstIndex` is what the file's indices will count from. */
export function collectVariables(content: ExportContent, firstIndex: 0 | 1): Variables {
  const { mesh, detection, spectrum, weights, edges, fields = {} } = content;
  const indices = `Vertices, regions and parts count from ${firstIndex}, and ${firstIndex - 1} means none. Rows follow the vertices of the mesh file.`;
  return {
    formatVersion: { kind: 'integer', shape: [], values: [FORMATS.arrayExport.version] },
    conventions: JSON.stringify({ ...spectrum?.conventions, indices }),
    positions: matrix('real', mesh.positions, 3),
    triangles: matrix('index', mesh.triangles, 3),
    ...(spectrum && {
      eigenvalues: vector('real', spectrum.eigenvalues),
      eigenvectors: matrix('real', spectrum.eigenvectors, spectrum.eigenvalues.length),
      mass: vector('real', spectrum.mass),
    }),
    ...(spectrum?.stiffness && { stiffness: spectrum.stiffness }),
    ...(spectrum?.massMatrix && { massMatrix: spectrum.massMatrix }),
    ...(spectrum?.solvedIndex && { solvedIndex: vector('index', spectrum.solvedIndex) }),
    ...(weights && { vertexWeights: vector('real', weights.vertices) }),
    ...(edges && { edges: matrix('index', edges, 2) }),
    ...(edges && weights?.edges && { edgeWeights: vector('real', weights.edges) }),
    ...(detection && regionVariables(detection)),
    ...Object.fromEntries(Object.entries(fields).map(([name, values]) => [name, vector('real', values)])),
  };
}
