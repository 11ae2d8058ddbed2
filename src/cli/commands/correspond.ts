import { Option, type Command } from 'commander';
import { MAP_FORMATS, MeshMserError } from '../../index.js';
import { readCargo } from '../../jobs/template-files.js';
import { addBackendFlags, addSpectrumFlags, addTimeFlags, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addFormatFlag, addMeshArguments } from '../flags/mesh-command.js';
import { path } from '../flags/values.js';
import { readInput } from '../inputs.js';
import { writeMapTables } from '../map-tables.js';
import { OutputFolder } from '../output-folder.js';
import { readOptionFile, type RunFlags } from '../runner/command-client.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import type { Session } from '../session.js';

const EXAMPLES = examples(
  'correspond sample:human-3 sample:human-0',
  'correspond scans/ --template atlas.ply --labels atlas.csv --out labelled',
  'correspond gorilla.off man.off --landmarks pairs.txt --out map --format npz',
  'correspond body.ply --mirror --json',
);

const CARRIED = {
  labels: 'a number or a name per vertex of the template (default: its regions)',
  values: 'columns of numbers, with a row per vertex of the template',
  marks: 'vertices of the template, one per line with its name, to be found on each mesh',
};

const refuse = (message: string) => new MeshMserError('invalid-option', message);

async function run(words: string[], given: RunFlags, session: Session): Promise<void> {
  const isPair = given.template === undefined && !given.mirror;
  if (isPair && (words.length !== 2 || given.list !== undefined))
    throw refuse('correspond takes a mesh and a template; for a collection, give --template');
  const flags = isPair ? { ...given, template: words[1] } : given;
  const files = await meshesOf(isPair ? [words[0]] : words, flags);
  const { template, out } = flags;
  const named = (flag: string) => flags[flag as keyof typeof CARRIED];
  const ofEach = Object.keys(CARRIED).find((flag) => named(flag)?.includes('{name}'));
  if (template !== undefined && ofEach)
    throw refuse(`--${ofEach} belongs to the template, so {name} has no meaning in it`);
  // A fault in the template's files is told once, and not for every mesh.
  if (template !== undefined && files.length > 1)
    await readCargo(await readInput(template), (flag) => readOptionFile(named(flag)));

  const rows = await runMeshes({ job: 'correspond', flags, files }, session);
  if (out === undefined || flags.shard) return;
  const inputs = [...files, ...Object.keys(CARRIED).flatMap((flag) => named(flag) ?? [])];
  const written = await writeMapTables(out, rows, new OutputFolder(out, inputs));
  for (const file of flags.json ? [] : written) session.terminal.note(`wrote ${file}`);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      "Maps each vertex of a mesh to its counterpart on a template, with left on left, and carries the template's labels to the mesh. Of two meshes, the second is the template. Vertices count from 0.",
    )
    .option('--template <mesh>', 'the shape that every mesh is mapped to', path)
    .option(
      '--landmarks <file>',
      'known pairs, a vertex of the mesh and one of the template per line; {name} stands for the mesh',
      path,
    )
    .option('--mirror', "map each mesh to its own mirror image, or with --template to the template's")
    .addHelpText('after', EXAMPLES)
    .action((words: string[]) => run(words, typedFlags<RunFlags>(command), session));
  for (const [flag, help] of Object.entries(CARRIED))
    command.addOption(new Option(`--${flag} <file>`, help).argParser(path).helpGroup('What is carried:'));
  addTimeFlags(command);
  addSpectrumFlags(command, ['boundary']);
  addBackendFlags(command);
  addMeshArguments(command);
  addFormatFlag(command, ['json', ...Object.keys(MAP_FORMATS)], 'ply');
}
