// The pairs of shapes that the detector is measured on.
import { join } from 'node:path';
import { readDataset } from '../../src/cli/commands/evaluate-dataset.js';
import { expandInputs, readInput } from '../../src/cli/inputs.js';
import { overlapMeasure, withTransformations, type ShapeClass } from '../../src/evaluation/index.js';
import { bestOverlaps, recovered } from '../../src/evaluation/measures/repeatability.js';
import type { Region } from '../../src/index.js';
import { toMesh, type MeshInput } from '../../src/mesh/mesh-input.js';
import { seededRandom } from '../../src/support/random.js';
import { DAMAGE } from './damage.js';

const STRENGTHS = [1, 3, 5];
/** FAUST's poses, by person. */
const PEOPLE = [
  ['010', '014', '017'],
  ['021', '025', '028'],
  ['032', '036', '039'],
  ['043', '047'],
  ['062', '066', '069'],
  ['071', '078'],
];
const LONE_SHAPES = {
  gorilla: 'bodies/gorilla_01.off.gz',
  man: 'bodies/man_01.off.gz',
  smpl: 'open/human_man.obj',
};
/** No constant was chosen on these. SHREC'10's class 0002 is its dog. */
const HELD_OUT = ['centaur', '0002', 'faust 043', 'faust 062', 'faust 071', 'mesh', 'man'];

export const isHeldOut = ({ name }: ShapeClass) => HELD_OUT.includes(name);

const classesIn = async (...paths: string[]) => readDataset(await expandInputs(paths));

/** Full-sized animals and people, under the nine transformations. The remeshed ones have too sparse a ground truth to cut. */
export async function transformedClasses(data: string): Promise<ShapeClass[]> {
  const given = await classesIn(join(data, 'tosca'), join(data, 'shrec10'));
  const remeshed = (await classesIn(join(data, 'remeshed'))).map((shapeClass) => ({
    ...shapeClass,
    shapes: shapeClass.shapes.map((shape) => ({ ...shape, transformation: 'remeshed' })),
  }));
  return [...given.map((shapeClass) => withTransformations(shapeClass)), ...remeshed];
}

/** The class's poses, and its null shape under noise, scaling, light damage and any other `transformations`. */
function withDamage(given: ShapeClass, seed: number, transformations: string[]): ShapeClass {
  const choice = { transformation: ['noise', 'scale', ...transformations], strength: STRENGTHS, seed };
  const damaged = Object.entries(DAMAGE).flatMap(([transformation, damage]) =>
    STRENGTHS.map((strength) => ({
      name: `${given.name} ${transformation} ${strength}`,
      transformation,
      strength,
      async read() {
        const random = seededRandom(10 * seed + strength);
        const { mesh, sourceVertices } = damage(toMesh((await given.readNull()).mesh), strength, random);
        return { mesh, truth: { nullVertices: sourceVertices } };
      },
    })),
  );
  const simulated = withTransformations({ ...given, shapes: [] }, choice).shapes;
  return { ...given, shapes: [...given.shapes, ...simulated, ...damaged] };
}

/** People and animals of 5,000 to 12,500 vertices, where damage weighs the most. */
export async function damagedClasses(data: string, transformations: string[] = []): Promise<ShapeClass[]> {
  const classes = await classesIn(join(data, 'remeshed'), join(data, 'scape'));
  for (const poses of PEOPLE) {
    const [person] = await classesIn(...poses.map((pose) => join(data, `bodies/tr_reg_${pose}.off.gz`)));
    classes.push({ ...person, name: `faust ${poses[0]}` });
  }
  for (const [name, path] of Object.entries(LONE_SHAPES))
    classes.push({
      name,
      readNull: async () => ({ name, mesh: await readInput(join(data, path)) }),
      shapes: [],
    });
  return classes.map((shapeClass, seed) => withDamage(shapeClass, seed, transformations));
}

/** What was found on one transformed shape, by the direct map alone. */
export interface Trial {
  /** Each region's best overlap with one of the null shape's. */
  overlaps: number[];
  recovered: number | null;
}

/** Reads a class's pairs in turn. `prepare` makes what a mesh's regions are taken from. */
export async function* pairsOf<Prepared>(
  shapeClass: ShapeClass,
  prepare: (mesh: MeshInput) => Promise<Prepared>,
) {
  const nullMesh = (await shapeClass.readNull()).mesh;
  const onNull = await prepare(nullMesh);
  for (const { name, transformation, read } of shapeClass.shapes) {
    console.error(name);
    const { mesh, truth } = await read();
    const overlapsOf = overlapMeasure(nullMesh, mesh, { ...truth, mirroredNullVertices: undefined });
    const compare = (nullRegions: Region[], regions: Region[]): Trial => {
      const table = overlapsOf(nullRegions, regions);
      return { overlaps: bestOverlaps(table), recovered: recovered(table, nullRegions.length) };
    };
    yield { transformation, onNull, found: await prepare(mesh), compare };
  }
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
/** 0 for a shape without regions. */
export const shareAbove = (overlaps: number[], least: number) =>
  overlaps.filter((overlap) => overlap > least).length / Math.max(overlaps.length, 1);

export const COLUMNS = ['pairs', 'regions', 'recovered', 'repeatability at 0.75', 'at 0.9'];

export const figuresOf = (trials: Trial[]) => [
  trials.length,
  mean(trials.map(({ overlaps }) => overlaps.length)).toFixed(1),
  percent(mean(trials.flatMap((trial) => trial.recovered ?? []))),
  ...[0.75, 0.9].map((least) => percent(mean(trials.map(({ overlaps }) => shareAbove(overlaps, least))))),
];
