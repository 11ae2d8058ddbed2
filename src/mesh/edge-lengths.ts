import type { Surface } from './types.js';
import { openMeshKernels, type MeshWork } from './kernels.js';

/** By how much of the mean edge every triangle must satisfy the triangle inequality. */
const MOLLIFICATION = 1e-6;

export interface Mollification {
  /** A triangle whose two short sides exceed the long one by less than this is mollified: its sides are lengthened. */
  margin: number;
  mollifiedTriangles: number;
  /** The most that any triangle's sides are lengthened by. */
  largestMollification: number;
}

/** Leaves the edges' lengths in a workspace, at the address `lengths`. */
export function measureEdgesIn(work: MeshWork, { positions, edges }: Surface) {
  const count = edges.length / 2;
  const lengths = work.reserve(count, 8);
  const total = work.kernels.measureEdges(work.put(positions), work.put(edges), count, lengths);
  return { lengths, margin: (MOLLIFICATION * total) / count };
}

function survey(work: MeshWork, surface: Surface): Mollification & { lengths: number } {
  const { triangleEdges } = surface;
  const { lengths, margin } = measureEdgesIn(work, surface);
  const tally = work.reserve(2, 8);
  work.kernels.surveyMollification(work.put(triangleEdges), triangleEdges.length, lengths, margin, tally);
  const [mollifiedTriangles, largestMollification] = work.doubles(tally, 2);
  return { lengths, margin, mollifiedTriangles, largestMollification };
}

export const surveyMollification = (surface: Surface): Mollification => survey(openMeshKernels(), surface);

export function measureEdges(surface: Surface): Mollification & { lengths: Float64Array } {
  const work = openMeshKernels();
  const { lengths, ...mollification } = survey(work, surface);
  return { ...mollification, lengths: work.doubles(lengths, surface.edges.length / 2) };
}
