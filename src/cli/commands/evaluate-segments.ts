// `evaluate` on objects whose triangles people have labelled. An object's class is its folder.
import { basename, dirname, join, resolve } from 'node:path';
import { evaluateSegments, type SegmentEvaluation, type SegmentScores } from '../../evaluation/index.js';
import { MeshMserError } from '../../index.js';
import { readValuesFile } from '../../node/index.js';
import { toCsv } from '../../support/csv.js';
import type { SharedFlags } from '../flags/groups.js';
import { libraryOptions } from '../flags/library-options.js';
import { readInput, statOrNothing } from '../inputs.js';
import type { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { countOf, formatDuration, formatTable, printable, printableJson } from '../terminal/format.js';
import { meshNameOf } from './evaluate-dataset.js';

export interface SegmentFlags extends SharedFlags {
  segments?: boolean;
  labels?: string;
  count?: number;
}

const OWN_FLAGS = ['segments', 'labels', 'count'];
const COMMON_FLAGS = ['weld', 'weldTolerance', 'backend', 'precision', 'threads', 'json', 'out'];

const classOf = (file: string) => basename(resolve(file, '..'));

function labelFile(file: string, folder = dirname(file)): string {
  const places = [folder, join(folder, classOf(file))].map((place) => join(place, `${meshNameOf(file)}.seg`));
  return places.find(statOrNothing) ?? places[0];
}

const readLabels = async (path: string) => (await readValuesFile(path, { labels: true })).columns[0];

/** Whether segments are to be scored. Poses of one shape may have labels too, but theirs are equally many. */
export async function scoresSegments(files: string[], flags: object): Promise<boolean> {
  const given = Object.keys(flags);
  const other = given.find((flag) => !OWN_FLAGS.includes(flag) && !COMMON_FLAGS.includes(flag));
  if (given.some((flag) => OWN_FLAGS.includes(flag))) {
    if (other === undefined) return true;
    const flag = other.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new MeshMserError('invalid-option', `${flag} does not bear on segments; leave it out`);
  }
  const labelled = files.map((file) => labelFile(file)).filter(statOrNothing);
  const hasMatches = (file: string) =>
    ['.vts', '.labels'].some((end) => statOrNothing(join(dirname(file), meshNameOf(file) + end)));
  if (other !== undefined || 2 * labelled.length <= files.length || files.some(hasMatches)) return false;
  const rows = await Promise.all(
    labelled.slice(0, 8).map((path) =>
      readLabels(path).then(
        ({ length }) => length,
        () => 0,
      ),
    ),
  );
  return files.length === 1 || new Set(rows).size > 1;
}

function asText(evaluation: SegmentEvaluation): string {
  const { classes, objects, timings } = evaluation;
  const row = (name: string, count: number, { randError, partsFound, segments, parts }: SegmentScores) => [
    printable(name),
    count,
    randError.toFixed(3),
    partsFound === null ? null : `${(100 * partsFound).toFixed(0)}%`,
    segments.toFixed(1),
    parts.toFixed(1),
  ];
  const table = formatTable(
    ['class', 'objects', 'Rand error', 'parts found', 'segments', "people's parts"],
    [...classes.map((own) => row(own.name, own.objects, own)), row('mean', objects.length, evaluation)],
  );
  return `${table}\n\n${countOf(objects.length, 'object')} in ${countOf(classes.length, 'class', 'classes')}, ${formatDuration(timings.total)}`;
}

export async function runSegments(
  files: string[],
  flags: SegmentFlags,
  folder: OutputFolder | undefined,
  { terminal, signal }: Session,
): Promise<void> {
  const dataset = files.map((file) => ({
    name: file,
    class: classOf(file),
    read: async () => ({
      mesh: await readInput(file),
      labels: await readLabels(labelFile(file, flags.labels)),
    }),
  }));
  const evaluation = await evaluateSegments(dataset, {
    ...(await libraryOptions(flags)),
    signal,
    onProgress: terminal.progress,
  });
  for (const { name, error } of evaluation.failures) terminal.error(`${name}: ${error}`);
  if (evaluation.failures.length > 0) process.exitCode = 1;
  await terminal.print(flags.json ? printableJson(JSON.stringify(evaluation)) : asText(evaluation));
  const { formatVersion, objects } = evaluation;
  await folder?.write('segment-evaluation.json', `${JSON.stringify(evaluation)}\n`);
  await folder?.write(
    'segment-evaluation.csv',
    toCsv(objects.map((object) => ({ ...object, formatVersion }))),
  );
}
