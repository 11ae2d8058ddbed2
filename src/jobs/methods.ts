// A stored result stays good for as long as the methods that made it are unchanged, whatever the package's version.
// Whoever changes what a method gives raises its revision here: resuming then redoes the results that it bears on.
import type { JobName, Result } from './job.js';

interface Made {
  job: JobName;
  /** The flags that decided the result, as `name=value`, without those at their defaults. */
  settings: readonly string[];
  /** The mesh's. */
  path: string;
  result: Result;
}

const FIND_REGIONS: JobName[] = ['detect', 'describe', 'sweep', 'match', 'correspond'];

const METHODS: Record<string, { revision: number; bearsOn(made: Made): boolean }> = {
  // The first revision passed over skins and solid cells. In other formats, a misreading showed as a flawed mesh.
  reading: {
    revision: 2,
    bearsOn: ({ path, result: { repairs } }) =>
      /\.(gltf|glb|vrm|vtk)(\.gz)?$/i.test(path) ||
      !repairs ||
      repairs.nonManifoldEdges +
        repairs.unusedVertices +
        repairs.degenerateTriangles +
        repairs.duplicateTriangles >
        0,
  },
  measuring: { revision: 2, bearsOn: ({ job }) => job === 'info' },
  welding: {
    revision: 2,
    bearsOn: ({ settings, result: { repairs } }) =>
      !settings.includes('weld=false') && (!repairs || repairs.boundaryEdges + repairs.weldedVertices > 0),
  },
  segments: { revision: 1, bearsOn: ({ job }) => job === 'segment' },
  detector: {
    revision: 2,
    bearsOn: ({ job, settings }) => FIND_REGIONS.includes(job) && !settings.includes('preset=paper'),
  },
};

export type Revisions = Record<string, number>;

export const REVISIONS: Revisions = Object.fromEntries(
  Object.entries(METHODS).map(([name, { revision }]) => [name, revision]),
);

/** The methods that made a result and have changed since. One that is not recorded was at its first revision. */
export const changedMethods = (recorded: Revisions, made: Made): string[] =>
  Object.keys(METHODS).filter(
    (name) => (recorded[name] ?? 1) !== REVISIONS[name] && METHODS[name].bearsOn(made),
  );
