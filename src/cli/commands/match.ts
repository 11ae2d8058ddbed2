import type { Command } from 'commander';
import { matchRegions, MeshMserError, type Description, type Match } from '../../index.js';
import { toCsv } from '../../support/csv.js';
import { FORMATS } from '../../stored/formats.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import { addDescriptionFlags, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addMeshArguments } from '../flags/mesh-command.js';
import { path } from '../flags/values.js';
import { descriptionOf, type DescribeResult } from '../../jobs/shape-jobs.js';
import type { RunFlags } from '../runner/command-client.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { formatTable } from '../terminal/format.js';

type MatchFlags = RunFlags & { template?: string; oneToOne?: boolean };

interface Labelled {
  file: string;
  description: Description;
  matches: Match[];
}

const COLUMNS = ['file', 'region', 'share', 'match', 'distance', 'ambiguous', 'alternatives'];

const EXAMPLES = examples(
  'match sample:human-0 sample:human-3',
  'match scans/ --template atlas.ply --out labelled',
);

const rowsOf = ({ file, description, matches }: Labelled) =>
  matches.map(({ region, match, distance, ambiguous, alternatives }) => [
    file,
    region,
    description.regions[region].share,
    match,
    distance,
    String(ambiguous),
    alternatives.join(' '),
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
  const descriptions = new Map<string, Description>();
  const collect = (json: string, { file }: { file: string }) =>
    void descriptions.set(file, descriptionOf(JSON.parse(json) as DescribeResult));
  const essential = named === undefined ? files : [template];
  await runMeshes({ job: 'describe', flags, files, collect, essential }, session);

  const other = descriptions.get(template);
  const labelled = meshes.flatMap((file) => {
    const description = descriptions.get(file);
    return description && other
      ? { file, description, matches: matchRegions(description, other, { oneToOne }) }
      : [];
  });
  const rows = labelled.flatMap(rowsOf);
  const { terminal } = session;
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, files);
  const written = await folder?.writeSole(
    'matches.csv',
    toCsv([[...COLUMNS, 'formatVersion'], ...rows.map((row) => [...row, FORMATS.matchTable.version])]),
  );
  if (flags.json) {
    for (const { file, description, matches } of labelled) {
      await terminal.printJson({
        formatVersion: FORMATS.matchTable.version,
        file,
        template,
        options: description.options,
        matches,
      });
    }
    return;
  }
  await terminal.print(rows.length > 0 ? formatTable(COLUMNS, rows) : 'No matches: a shape has no regions.');
  if (written) terminal.note(`wrote ${written}`);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      "Pairs the regions of one shape with those of another, or labels every region of a collection by a template's. Diffusion cannot tell left from right, so twins are marked as ambiguous.",
    )
    .option('--template <mesh>', 'the shape whose region numbers are the labels', path)
    .option('--one-to-one', 'use no region twice (the default for two shapes)')
    .option('--no-one-to-one', 'give each region its nearest (the default with --template)')
    .addHelpText('after', EXAMPLES)
    .action((words: string[]) => match(words, typedFlags<MatchFlags>(command), session));
  addDescriptionFlags(command);
  addMeshArguments(command, ['shard']);
}
