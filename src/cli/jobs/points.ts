import type { PointDescriptors } from '../../index.js';
import { seededRandom } from '../../support/random.js';
import { onShape } from './on-shape.js';
import type { MeshJob, Result } from './types.js';

/** Keeps `count` of the vertices that have a descriptor, each as likely as any other. */
function thinOut({ options, dimension, values }: PointDescriptors, count: number): PointDescriptors {
  const starts = Array.from({ length: values.length / dimension }, (_, vertex) => vertex * dimension);
  const usable = starts.filter((start) => !Number.isNaN(values[start]));
  const random = seededRandom(usable.length);
  let wanted = count;
  const kept = usable.filter((_, seen) => random() * (usable.length - seen) < wanted && wanted-- > 0);
  return {
    options,
    dimension,
    values: Float64Array.from(kept.flatMap((start) => [...values.subarray(start, start + dimension)])),
  };
}

/** A sample of a mesh's point descriptors, to train a vocabulary on. */
export const job: MeshJob<Result & PointDescriptors> = {
  compute: (mesh, options, { points = Infinity }) =>
    onShape(mesh, options, async (shape, task) => ({
      result: { formatVersion: 1, ...thinOut(await shape.pointDescriptors(task), points) },
    })),
  columns: {},
};
