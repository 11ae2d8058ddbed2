import type { Surface } from './types.js';
import { openMeshKernels } from './kernels.js';

/** By how much of the mean edge every triangle must satisfy the triangle inequality. */
const MOLLIFICATION = 1e-6;

export interface EdgeLengths {
  lengths: Float64Array;
  /** A triangle whose two short sides exceed the long one by less than this is mollified: its sides are lengthened. */
  margin: number;
  mollifiedTriangles: number;
  /** The most that any triangle's sides are lengthened by. */
  largestMollification: number;
}

export function measureEdges({ positions, edges, triangleEdges }: Surface): EdgeLengths {
  const work = openMeshKernels();
  const count = edges.length / 2;
  const lengths = work.reserve(count, 8);
  const tally = work.reserve(2, 8);
  const margin =
    (MOLLIFICATION * work.kernels.measureEdges(work.put(positions), work.put(edges), count, lengths)) / count;
  work.kernels.surveyMollification(work.put(triangleEdges), triangleEdges.length, lengths, margin, tally);
  const [mollifiedTriangles, largestMollification] = work.doubles(tally, 2);
  return { lengths: work.doubles(lengths, count), margin, mollifiedTriangles, largestMollification };
}
