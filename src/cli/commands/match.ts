import type { Command } from 'commander';
import { matchRegions, MeshMserError, type Description, type Match } from '../../index.js';
import { toCsv, type CsvCell } from '../../support/csv.js';
import { FORMATS } from '../../stored/formats.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import { addDescriptionFlags, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addMeshArguments } from '../flags/mesh-command.js';
import { path } from '../flags/values.js';
import type { MatchResult } from '../../jobs/map-jobs.js';
import { descriptionOf } from '../../jobs/shape-jobs.js';
import type { RunFlags } from '../runner/command-client.js';
import { pathFor } from '../inputs.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { formatTable } from '../terminal/format.js';

type MatchFlags = RunFlags & { oneToOne?: boolean };

interface Labelled {
  file: string;
  description: Description;
  matches: Match[];
  /** Of the map between the shapes. */
  confidence: number;
}

const COLUMNS = [
  'file',
  'region',
  'share',
  'match',
  'distance',
  'ambiguous',
  'alternatives',
  'confidence',
  'doubtful',
];

/** Programs may read the CSV by position, so the version stays in its eighth column. */
const withVersion = (cells: CsvCell[], version: CsvCell) => cells.toSpliced(7, 0, version);

const EXAMPLES = examples(
  'match sample:human-0 sample:human-3',
  'match scans/ --template atlas.ply --out labelled',
);

const rowsOf = ({ file, description, matches }: Labelled) =>
  matches.map(({ region, match, distance, ambiguous, alternatives, confidence, doubtful }) => [
    file,
    region,
    description.regions[region].share,
    match,
    distance,
    String(ambiguous),
    alternatives.join(' '),
    Math.floor(100 * confidence) / 100,
    String(doubtful),
  ]);

/** Of two shapes, the second serves as the template. */
function rolesOf(files: string[], template: string | undefined): { meshes: string[]; template: string } {
  if (template !== undefined) return { meshes: files, template };
  if (files.length === 2) return { meshes: [files[0]], template: files[1] };
  throw new MeshMserError(
    'invalid-option',
    `match takes two meshes, not ${files.length}; for a collection, give --template`,
  );
}

async function match(words: string[], given: MatchFlags, session: Session): Promise<void> {
  const { template: named, oneToOne = named === undefined, ...flags } = given;
  const { meshes, template } = rolesOf(await meshesOf(words, flags), named);
  const files = [...new Set([template, ...meshes])];
  const { terminal } = session;
  const results = new Map<string, Labelled>();
  let other: MatchResult | undefined;
  // Results come in the order of the files, so the template's is first.
  const collect = (json: string, { file }: { file: string }) => {
    const result = JSON.parse(json) as MatchResult;
    other ??= result;
    const { correspondence, regions } = result;
    const description = descriptionOf(result);
    const through = { correspondence, first: regions, second: other.regions };
    const matches = matchRegions(description, descriptionOf(other), { oneToOne, through });
    results.set(file, { file, description, matches, confidence: correspondence.confidence });
    if (correspondence.confidence < 0.5)
      terminal.warn(`${file}: it is too unlike ${template} for any match to be sure`);
  };
  const essential = named === undefined ? files : [template];
  if (flags.mask?.includes('{name}')) flags.templateMask = pathFor(flags.mask, template, files);
  await runMeshes({ job: 'match', flags: { ...flags, template }, files, collect, essential }, session);

  const labelled = meshes.flatMap((file) => results.get(file) ?? []);
  const rows = labelled.flatMap(rowsOf);
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, files);
  const written = await folder?.writeSole(
    'matches.csv',
    toCsv([
      withVersion(COLUMNS, 'formatVersion'),
      ...rows.map((row) => withVersion(row, FORMATS.matchTable.version)),
    ]),
  );
  if (flags.json) {
    for (const { file, description, matches, confidence } of labelled) {
      await terminal.printJson({
        formatVersion: FORMATS.matchTable.version,
        file,
        template,
        options: description.options,
        confidence,
        matches,
      });
    }
    return;
  }
  await terminal.print(
    rows.length > 0 ? formatTable(COLUMNS, rows) : 'No matches: the shapes have no region in common.',
  );
  if (written) terminal.note(`wrote ${written}`);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      "Pairs the regions of one shape with those of another, or labels every region of a collection by a template's. A map between the shapes keeps each limb on its own side, and unsure matches are marked as doubtful.",
    )
    .option('--template <mesh>', 'the shape whose region numbers are the labels', path)
    .option('--one-to-one', 'use no region twice (the default for two shapes)')
    .option('--no-one-to-one', 'give each region its nearest (the default with --template)')
    .addHelpText('after', EXAMPLES)
    .action((words: string[]) => match(words, typedFlags<MatchFlags>(command), session));
  addDescriptionFlags(command);
  addMeshArguments(command, ['shard']);
}
