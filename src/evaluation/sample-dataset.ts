import type { Mesh } from '../mesh/types.js';
import { sampleMesh, sampleMirror, SAMPLES } from '../samples/index.js';
import { classOfPoses, type Pose } from './class-of-poses.js';
import type { ShapeClass } from './dataset.js';

/** A sample is small, and generating it for each transformation would take as long as the eigensolves. */
function keptSample(name: string): Pose {
  let mesh: Mesh | undefined;
  return { name, read: () => (mesh ??= sampleMesh(name)) };
}

/** The bundled samples: a class per figure, with pose 0 as its null shape. */
export function sampleDataset(): ShapeClass[] {
  return SAMPLES.filter((sample) => sample.endsWith('-0')).map((nullName) => {
    const figure = nullName.slice(0, -'-0'.length);
    const poses = classOfPoses(
      figure,
      SAMPLES.filter((name) => name.startsWith(`${figure}-`)).map(keptSample),
    );
    return {
      ...poses,
      readNull: async () => ({ ...(await poses.readNull()), mirror: sampleMirror(nullName) }),
    };
  });
}
