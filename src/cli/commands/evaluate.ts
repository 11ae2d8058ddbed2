import type { Command } from 'commander';
import {
  evaluate,
  evaluationCsv,
  evaluationReport,
  evaluationTables,
  sampleDataset,
  withTransformations,
  type EvaluateOptions,
  type Evaluation,
  type ShapeClass,
} from '../../evaluation/index.js';
import { WEIGHTS, type DescriptorName, type WeightName } from '../../index.js';
import { MeshMserError } from '../../support/errors.js';
import {
  addBackendFlags,
  addDescriptorFlags,
  addOutputFlags,
  addRegionFlags,
  addSpectrumFlags,
  addTimeFlags,
  typedFlags,
  type SharedFlags,
} from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { descriptorsImpliedBy, libraryOptions } from '../flags/library-options.js';
import { listOf, oneOf, path, wholeNumber } from '../flags/values.js';
import { expandInputs } from '../inputs.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { countOf, formatDuration, formatTable, printableJson } from '../terminal/format.js';
import { readWeightFile } from '../value-files.js';
import { readDataset } from './evaluate-dataset.js';
import { runSegments, scoresSegments, type SegmentFlags } from './evaluate-segments.js';
import { addTransformFlags, choiceOf, simulationNote, type TransformFlags } from './transform-flags.js';

interface Flags extends Omit<SharedFlags, 'weight' | 'descriptor'>, TransformFlags {
  weight?: (WeightName | 'all')[];
  descriptor?: string[];
  words?: (number | 'none')[];
  mirror?: boolean;
  maps?: boolean;
}

const WEIGHT_NAMES = Object.keys(WEIGHTS) as WeightName[];
/** The whole range of difficulty, in little more than half the time. */
const SAMPLE_STRENGTHS = [1, 3, 5];

const sizeOrNone = (text: string) => (text === 'none' ? text : wholeNumber(2)(text));

function weightsOf(names: Flags['weight'], file: string | undefined): EvaluateOptions['weight'] {
  if (file === undefined) return names?.flatMap((name) => (name === 'all' ? WEIGHT_NAMES : name));
  if (!file.includes('{name}')) {
    throw new MeshMserError(
      'invalid-option',
      'every mesh needs its own weight file; write {name} in --weight-file',
    );
  }
  return { name: 'own', compute: (_, meshName) => readWeightFile(file.split('{name}').join(meshName)) };
}

/** A descriptor's own setting, such as `--energies`, asks for that descriptor. */
function descriptorsOf({ descriptor, ...flags }: Flags): DescriptorName[] | undefined {
  const implied = descriptorsImpliedBy(flags);
  if (!descriptor && implied.length === 0) return undefined;
  return [...new Set([...(descriptor ?? []), ...implied])].filter(
    (name) => name !== 'none',
  ) as DescriptorName[];
}

async function datasetOf(inputs: string[], flags: TransformFlags): Promise<ShapeClass[]> {
  if (inputs.length === 0) {
    const choice = choiceOf({ ...flags, strength: flags.strength ?? SAMPLE_STRENGTHS });
    return sampleDataset().map((figure) => withTransformations(figure, choice));
  }
  return (await readDataset(inputs)).map((shapeClass) => {
    // Files are taken as they are, unless transformations are asked for.
    const transformation = flags.transformation ?? shapeClass.shapes.map((shape) => shape.transformation);
    return withTransformations(shapeClass, choiceOf({ ...flags, transformation }));
  });
}

function asText(evaluation: Evaluation): string {
  const { classes, simulated, timings } = evaluation;
  const pairs = classes.reduce((sum, shapeClass) => sum + shapeClass.pairs, 0);
  return [
    ...evaluationTables(evaluation).map(
      ({ title, header, rows }) => `${title}\n${formatTable(header, rows)}\n`,
    ),
    `${countOf(pairs, 'pair')} in ${countOf(classes.length, 'class', 'classes')}, ${formatDuration(timings.total)}`,
    ...(simulated.length > 0 ? [simulationNote(simulated)] : []),
  ].join('\n');
}

/** Returns the report's path. */
async function save(evaluation: Evaluation, out: OutputFolder): Promise<string> {
  await out.write('evaluation.json', `${JSON.stringify(evaluation)}\n`);
  for (const [name, text] of Object.entries(evaluationCsv(evaluation)))
    await out.write(`evaluation.${name}.csv`, text);
  return out.write('evaluation.html', await evaluationReport(evaluation));
}

async function run(words: string[], flags: Flags, session: Session): Promise<void> {
  const { terminal, signal } = session;
  const { weight, words: sizes, mirror, maps, transformation, strength, seed, ...shared } = flags;
  const inputs = await expandInputs(words);
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, inputs);
  folder?.checkWritable();
  if (await scoresSegments(inputs, flags)) return runSegments(inputs, flags as SegmentFlags, folder, session);
  const evaluation = await evaluate(await datasetOf(inputs, { transformation, strength, seed }), {
    ...(await libraryOptions({ ...shared, descriptor: undefined }, { manyDescriptors: true })),
    weight: weightsOf(weight, flags.weightFile),
    descriptor: descriptorsOf(flags),
    words: sizes?.filter((size) => size !== 'none'),
    ...{ mirror, maps, seed, signal, onProgress: terminal.progress },
  });
  for (const warning of evaluation.warnings) terminal.warn(warning);
  for (const { name, error } of evaluation.failures) terminal.error(`${name}: ${error}`);
  if (evaluation.failures.length > 0) process.exitCode = 1;
  // Printed first, so that a folder that cannot be written does not cost the result.
  await terminal.print(flags.json ? printableJson(JSON.stringify(evaluation)) : asText(evaluation));
  if (folder) terminal.note(`Report: ${await save(evaluation, folder)}`);
  else if (!flags.json) terminal.note('Add --out <folder> for the plots, JSON and CSV.');
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Measures repeatability and descriptor quality as the paper does. With no meshes, it runs on the samples ' +
        'under nine transformations, at strengths 1, 3 and 5.',
    )
    .argument(
      '[meshes...]',
      "a SHREC'10 folder, poses with one vertex order, or meshes with .vts or .seg files",
    )
    .option(
      '--weight <list>',
      `all, or some of ${WEIGHT_NAMES.join(', ')} (default: all under --preset paper, else the default weight)`,
      listOf(oneOf([...WEIGHT_NAMES, 'all'])),
    )
    .option(
      '--descriptor <list>',
      'none, or some of hks, sihks, profile, wks (default: the first three; two under --preset paper)',
      listOf(String),
    )
    .option(
      '--words <list>',
      'none, or the sizes of the bags of features (default: 10,12)',
      listOf(sizeOrNone),
    )
    .option('--no-mirror', 'count a left part found for a right one as a miss')
    .option('--maps', 'measure dense maps too (the default, but for --preset paper and --descriptor none)')
    .option('--no-maps', 'leave them out')
    .option(
      '--segments',
      'score segments against NAME.seg, a label per triangle (default for objects that have one)',
    )
    .option('--labels <folder>', 'where the .seg files are, if not beside the meshes', path)
    .option('--count <n>', 'score this many segments of each object', wholeNumber(1));
  addTransformFlags(command);
  addTimeFlags(command);
  addRegionFlags(command, ['weight']);
  addDescriptorFlags(command, ['descriptor', 'vocabulary']);
  addSpectrumFlags(command, ['mask']);
  addBackendFlags(command);
  addOutputFlags(command);
  command
    .addHelpText(
      'after',
      examples(
        'evaluate --out report',
        'evaluate shrec10/ --preset paper --max-vertices 10000 --transformation all --out report',
        'evaluate objects/ --segments',
        'evaluate poses/ --weight heat,inverse-heat --descriptor none',
      ),
    )
    .action((words: string[]) => run(words, typedFlags<Flags>(command), session));
}
