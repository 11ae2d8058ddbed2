// Sorts mesh files into shape classes by their names, and finds the ground truth that lies beside them.
import { basename, dirname, join, resolve } from 'node:path';
import { outputNames } from '../../batch/index.js';
import { classOfPoses, type ShapeClass } from '../../evaluation/index.js';
import { MeshMserError } from '../../support/errors.js';
import { readInput, sampleNameOf, statOrNothing } from '../inputs.js';
import { readSimulated, readVertexColumn } from './evaluate-side-files.js';

/** class.transformation.strength */
const SHREC_NAME = /^(.+)\.([a-z]+)\.(\d+)$/i;

export const meshNameOf = (file: string): string =>
  sampleNameOf(file) ??
  basename(file)
    .replace(/\.gz$/i, '')
    .replace(/\.[^.]*$/, '');

/** Published .vts files lie beside the meshes, or in a folder named corres. */
function sideFile(file: string, suffix: string): string | undefined {
  const folders = suffix.endsWith('.vts') ? ['.', 'corres', '../corres'] : ['.'];
  return folders.map((folder) => join(dirname(file), folder, meshNameOf(file) + suffix)).find(statOrNothing);
}

async function readSideFile(file: string, suffix: string): Promise<Uint32Array> {
  return readVertexColumn(sideFile(file, suffix) ?? join(dirname(file), meshNameOf(file) + suffix));
}

const readIfPresent = (file: string, suffix: string) =>
  sideFile(file, suffix) === undefined ? undefined : readSideFile(file, suffix);

function shrecNameOf(file: string) {
  const [, name, transformation, strength] = SHREC_NAME.exec(meshNameOf(file)) ?? [];
  return name === undefined
    ? undefined
    : { name, transformation: transformation.toLowerCase(), strength: Number(strength) };
}

const isNull = (file: string) => shrecNameOf(file)?.transformation === 'null';

async function shrecClass(name: string, files: string[]): Promise<ShapeClass> {
  const nullFile = files.find(isNull);
  if (nullFile === undefined) {
    throw new MeshMserError(
      'unreadable-file',
      `${files[0]}: its null shape is missing; add ${name}.null.0.off`,
    );
  }
  const simulated = await readSimulated(dirname(nullFile), name);
  return {
    name,
    readNull: async () => ({
      name: meshNameOf(nullFile),
      mesh: await readInput(nullFile),
      mirror: await readIfPresent(nullFile, '.sym'),
    }),
    shapes: files.flatMap((file) => {
      const parts = shrecNameOf(file);
      if (!parts || isNull(file)) return [];
      return {
        ...parts,
        name: meshNameOf(file),
        simulated: simulated.includes(parts.transformation),
        read: async () => ({
          mesh: await readInput(file),
          truth: { nullVertices: await readSideFile(file, '.labels') },
        }),
      };
    }),
  };
}

function vtsClass(name: string, [nullFile, ...files]: string[]): ShapeClass {
  return {
    name,
    readNull: async () => ({ name: meshNameOf(nullFile), mesh: await readInput(nullFile) }),
    shapes: files.map((file, at) => ({
      name: meshNameOf(file),
      transformation: 'isometry',
      strength: at + 1,
      read: async () => ({
        mesh: await readInput(file),
        truth: {
          vertices: await readSideFile(file, '.vts'),
          nullVertices: await readSideFile(nullFile, '.vts'),
          mirroredNullVertices: await readIfPresent(nullFile, '.sym.vts'),
        },
      }),
    })),
  };
}

function poseClass(name: string, files: string[]): ShapeClass {
  if (files.some((file) => sideFile(file, '.vts'))) return vtsClass(name, files);
  const poses = classOfPoses(
    name,
    files.map((file) => ({ name: meshNameOf(file), read: () => readInput(file) })),
  );
  return {
    ...poses,
    readNull: async () => ({ ...(await poses.readNull()), mirror: await readIfPresent(files[0], '.sym') }),
  };
}

/** Files of one folder with one class name. */
function groupFiles(files: string[], classOf: (file: string) => string): { name: string; files: string[] }[] {
  const groups = new Map<string, { name: string; files: string[] }>();
  for (const file of files) {
    const key = join(dirname(file), `${classOf(file)}.`);
    const group = groups.get(key) ?? { name: classOf(file), files: [] };
    groups.set(key, group);
    group.files.push(file);
  }
  return [...groups.values()];
}

/** Each class keeps its files in the order given. Among poses, the first is the null shape. */
export async function readDataset(inputs: string[]): Promise<ShapeClass[]> {
  const files = [...new Set(inputs)];
  // A path that leads to no mesh is a slip of the hand: say so before any work is done.
  for (const file of files) if (!statOrNothing(file)?.isFile()) await readInput(file);

  const shrec = groupFiles(files.filter(shrecNameOf), (file) => shrecNameOf(file)?.name ?? '').filter(
    (group) => group.files.some((file) => isNull(file) || sideFile(file, '.labels')),
  );
  const taken = new Set(shrec.flatMap((group) => group.files));
  const others = files.filter((file) => !taken.has(file));
  const figureOf = (file: string) =>
    meshNameOf(file).replace(/[ ._-]*\d+$/, '') || basename(resolve(file, '..'));
  // Names such as rest.obj and walk.obj share no stem, and are still poses of one shape.
  const isNumbered = others.some((file) => /\d$/.test(meshNameOf(file)));
  const poses =
    isNumbered || others.length === 0
      ? groupFiles(others, figureOf)
      : [{ name: figureOf(others[0]), files: others }];

  const classes = await Promise.all(shrec.map((group) => shrecClass(group.name, group.files)));
  classes.push(...poses.map((group) => poseClass(group.name, group.files)));
  const names = outputNames(classes.map(({ name }) => `${name}.off`));
  return classes.map((shapeClass, at) => ({ ...shapeClass, name: names[at] }));
}
