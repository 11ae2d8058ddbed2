import { inspect, type Inspection } from '../../index.js';
import { countOf } from '../terminal/format.js';
import type { MeshJob, Result } from './types.js';

export const job: MeshJob<Result & Inspection> = {
  compute: async (mesh, { weld, weldTolerance }) => ({
    result: { formatVersion: 1, ...inspect(mesh, { weld, weldTolerance }) },
  }),

  columns: {
    vertices: ({ vertices }) => vertices,
    triangles: ({ triangles }) => triangles,
    area: ({ area }) => area,
    components: ({ components }) => components,
    notes: ({ repairs }) => repairs.notes.length,
  },

  details({ repairs: { notes, boundaryEdges, nonManifoldEdges } }) {
    const edges = `${countOf(boundaryEdges, 'boundary edge')}, ${countOf(nonManifoldEdges, 'non-manifold edge')}.`;
    return notes.length > 0 ? edges : `${edges} Nothing to repair.`;
  },
};
