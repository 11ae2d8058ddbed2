import type { Backend } from '../../backend/public-types.js';
import type { Repairs } from '../../mesh/repair.js';
import type { Mesh } from '../../mesh/types.js';
import type { SpectrumStore } from '../eigenpairs/spectrum-store.js';
import type { Part } from './parts.js';

/** What a shape's methods work on. */
export interface PreparedMesh {
  mesh: Mesh;
  repairs: Repairs;
  /** A warning that every result carries. */
  caveat?: string;
  /** Largest first. */
  parts: readonly Part[];
  /** Where the spectra are held. */
  readonly backend: Backend;
  spectra: SpectrumStore;
}

export const vertexCountOf = ({ mesh }: PreparedMesh) => mesh.positions.length / 3;

/** A value per vertex, to be filled in where the parts lie. */
export const blankField = (prepared: PreparedMesh) => new Float64Array(vertexCountOf(prepared)).fill(NaN);

/** A part's edges by the mesh's own vertices. */
export function meshEdges({ mesh }: PreparedMesh, { map, surface }: Part): Uint32Array {
  const representatives = map.representatives(mesh, surface);
  return surface.edges.map((row) => representatives[row]);
}

/** The area of each of the mesh's vertices; 0 for those that were left out. */
export function vertexMass(prepared: PreparedMesh): Float64Array {
  const mass = new Float64Array(vertexCountOf(prepared));
  for (const { map, fullMass, laplacian } of prepared.parts) map.share(fullMass ?? laplacian.mass, mass);
  return mass;
}
