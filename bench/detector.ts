// The figures of docs/detector.md: both presets on real poses and under the nine transformations.
import { join } from 'node:path';
import { readDataset } from '../src/cli/commands/evaluate-dataset.js';
import { expandInputs } from '../src/cli/inputs.js';
import { formatTable } from '../src/cli/terminal/format.js';
import { ClassMirror } from '../src/evaluation/class-mirror.js';
import { overlapMeasure, withTransformations, type ShapeClass } from '../src/evaluation/index.js';
import { bestOverlaps } from '../src/evaluation/measures/repeatability.js';
import { createBackend, detect, type Backend, type Region } from '../src/index.js';
import { indexRange } from '../src/mesh/indices.js';
import { toMesh, type MeshInput } from '../src/mesh/mesh-input.js';

/** The remeshed shapes are coarse already, and their ground truth is too sparse to cut holes in. */
const FOLDERS = { tosca: 'transformed', shrec10: 'transformed', remeshed: 'as given' };
/** The classes on which the rule's constants were chosen, but for its filter on the trunk. SHREC'10's class 0003 is its horse. */
const TUNING_CLASSES = ['cat', 'michael', '0003'];
const PRESETS = ['default', 'paper'] as const;
const OVERLAPS = [0.75, 0.9];

type Preset = (typeof PRESETS)[number];

/** One preset on one transformed shape. */
interface Trial {
  preset: Preset;
  folder: string;
  className: string;
  transformation: string;
  milliseconds: number;
  /** Each region's best overlap with one of the null shape's: by the direct map, and by the mirrored one too. */
  regions: { confidence: number; direct: number; mirrored: number }[];
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
const isTuned = ({ className }: Trial) => TUNING_CLASSES.includes(className);
const shareReaching = (overlaps: number[], least: number) =>
  overlaps.filter((overlap) => overlap > least).length / Math.max(overlaps.length, 1);

async function runClass(folder: string, shapeClass: ShapeClass, backend: Backend): Promise<Trial[]> {
  const nullShape = await shapeClass.readNull();
  const mirror = new ClassMirror(nullShape, true);
  const onNull: Region[][] = [];
  for (const preset of PRESETS) onNull.push((await detect(nullShape.mesh, { preset, backend })).regions);
  const trials: Trial[] = [];
  for (const { name, transformation, read } of shapeClass.shapes) {
    console.error(name);
    const { mesh, truth } = await read();
    const measures = [{ ...truth, mirroredNullVertices: undefined }, mirror.complete(truth)].map((map) =>
      overlapMeasure(nullShape.mesh, mesh, map),
    );
    for (const [index, preset] of PRESETS.entries()) {
      const found = await detect(mesh, { preset, backend });
      const [direct, mirrored] = measures.map((overlapsOf) =>
        bestOverlaps(overlapsOf(onNull[index], found.regions)),
      );
      const regions = found.regions.map(({ confidence }, at) => ({
        confidence,
        direct: direct[at],
        mirrored: mirrored[at],
      }));
      trials.push({
        preset,
        folder,
        className: shapeClass.name,
        transformation,
        milliseconds: found.timings.total,
        regions,
      });
    }
  }
  return trials;
}

/** One row per group of trials, with the presets side by side. A shape with no regions counts as 0%. */
function repeatabilityTable(groups: [string, Trial[]][], map: 'direct' | 'mirrored' = 'direct'): string {
  const columns = PRESETS.flatMap((preset) => [
    `${preset}: regions`,
    ...OVERLAPS.map((least) => `at ${least}`),
  ]);
  const rows = groups.map(([name, trials]) => {
    const cells = PRESETS.flatMap((preset) => {
      const shapes = trials
        .filter((trial) => trial.preset === preset)
        .map(({ regions }) => regions.map((region) => region[map]));
      const repeatabilities = OVERLAPS.map((least) =>
        mean(shapes.map((overlaps) => shareReaching(overlaps, least))),
      );
      return [mean(shapes.map((overlaps) => overlaps.length)).toFixed(1), ...repeatabilities.map(percent)];
    });
    return [name, trials.length / PRESETS.length, ...cells];
  });
  return formatTable([`${map} map`, 'pairs', ...columns], rows);
}

function confidenceTable(trials: Trial[]): string {
  const rows = PRESETS.flatMap((preset) => {
    const regions = trials
      .flatMap((trial) => (trial.preset === preset ? trial.regions : []))
      .sort((a, b) => b.confidence - a.confidence);
    return [0, 1, 2, 3].map((quarter) => {
      const own = regions.slice((quarter * regions.length) / 4, ((quarter + 1) * regions.length) / 4);
      const overlaps = own.map(({ direct }) => direct);
      const confidence = mean(own.map((region) => region.confidence)).toFixed(2);
      return [
        preset,
        quarter + 1,
        confidence,
        ...OVERLAPS.map((least) => percent(shareReaching(overlaps, least))),
      ];
    });
  });
  return formatTable(['held out', 'quarter', 'confidence', ...OVERLAPS.map((least) => `at ${least}`)], rows);
}

/** For each region that either back end finds, its best overlap with one that the other finds. */
async function agreementOn(mesh: MeshInput, backends: Backend[]): Promise<number[]> {
  const found: Region[][] = [];
  for (const backend of backends) found.push((await detect(mesh, { backend })).regions);
  const overlapsOf = overlapMeasure(mesh, mesh, {
    nullVertices: indexRange(toMesh(mesh).positions.length / 3),
  });
  return [...bestOverlaps(overlapsOf(found[0], found[1])), ...bestOverlaps(overlapsOf(found[1], found[0]))];
}

function printFigures(trials: Trial[]): void {
  const groupsBy = (list: Trial[], nameOf: (trial: Trial) => string) =>
    [...new Set(list.map(nameOf))].map((name): [string, Trial[]] => [
      name,
      list.filter((trial) => nameOf(trial) === name),
    ]);
  const byTransformation = (list: Trial[]) =>
    groupsBy(list, ({ transformation, folder }) => (folder === 'remeshed' ? folder : transformation));
  const heldOut = trials.filter((trial) => !isTuned(trial));
  const totals: [string, Trial[]][] = [
    ['all', trials],
    ['tuning', trials.filter(isTuned)],
    ['held out', heldOut],
  ];
  const meanTime = (preset: Preset) =>
    mean(trials.flatMap((trial) => (trial.preset === preset ? trial.milliseconds : [])));
  const sections = {
    'Without the mirrored map': repeatabilityTable(totals),
    'With the mirrored map': repeatabilityTable(totals, 'mirrored'),
    'By class': repeatabilityTable(groupsBy(trials, ({ folder, className }) => `${folder} ${className}`)),
    'Real poses alone': repeatabilityTable(
      groupsBy(
        trials.filter((trial) => trial.transformation === 'isometry'),
        ({ folder }) => folder,
      ),
    ),
    'By transformation, all classes': repeatabilityTable(byTransformation(trials)),
    'By transformation, held-out classes': repeatabilityTable(byTransformation(heldOut)),
    'Regions by confidence, highest first': confidenceTable(heldOut),
    'Time of the default over that of the paper preset': (meanTime('default') / meanTime('paper')).toFixed(2),
  };
  for (const [title, text] of Object.entries(sections)) console.log(`${title}\n${text}\n`);
}

/** `args` name one folder that holds the folders tosca, shrec10 and remeshed. */
export async function benchDetector(args: string[]): Promise<void> {
  if (args.length !== 1) throw new Error(`Name the folder that holds ${Object.keys(FOLDERS).join(', ')}.`);
  const backends: Backend[] = [];
  try {
    for (const backend of ['cpu', 'gpu'] as const) backends.push(await createBackend({ backend }));
    const trials: Trial[] = [];
    const agreement: number[] = [];
    for (const [folder, use] of Object.entries(FOLDERS)) {
      for (const given of await readDataset(await expandInputs([join(args[0], folder)]))) {
        trials.push(
          ...(await runClass(
            folder,
            use === 'transformed' ? withTransformations(given) : given,
            backends[0],
          )),
        );
        for (const source of [given.readNull, given.shapes[0].read]) {
          agreement.push(...(await agreementOn((await source()).mesh, backends)));
        }
      }
    }
    printFigures(trials);
    console.log(
      `Regions on which GPU and CPU agree, with overlap 0.95: ${percent(shareReaching(agreement, 0.95))} of ${agreement.length}`,
    );
  } finally {
    for (const backend of backends) backend.dispose();
  }
}
