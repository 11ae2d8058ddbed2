import { Option, type Command } from 'commander';
import { EXPORT_FORMATS } from '../../index.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import { MESHES_HELP } from '../inputs.js';
import type { JobName } from '../../jobs/job.js';
import type { RunFlags } from '../runner/command-client.js';
import type { Session } from '../session.js';
import { addBatchFlags, addOutputFlags, MESH_FORMATS, typedFlags } from './groups.js';
import { listOf, oneOf } from './values.js';

/** The arguments and flags of a command that takes any number of meshes. */
export function addMeshArguments(command: Command, without?: string[]): void {
  command.argument('[mesh...]', MESHES_HELP);
  addBatchFlags(command, without);
  addOutputFlags(command, without);
}

/** Makes a command run one job on each of its meshes. */
export function runJobOnMeshes(command: Command, job: JobName, session: Session): void {
  addMeshArguments(command);
  command.action(async (words: string[]) => {
    const flags = typedFlags<RunFlags>(command);
    await runMeshes({ job, flags, files: await meshesOf(words, flags) }, session);
  });
}

export function addFormatFlag(command: Command, formats: readonly string[], usual: string): void {
  const help = `what to write beside the JSON, from ${formats.join(', ')} (default: ${usual})`;
  command.addOption(
    new Option('--format <list>', help).argParser(listOf(oneOf(formats))).helpGroup('Output:'),
  );
}

/** For the commands that find regions. */
export function addExportFlags(command: Command, usual: string): void {
  addFormatFlag(command, Object.keys(EXPORT_FORMATS), usual);
  const option = new Option('--region-meshes <kind>', 'also write each region as a mesh of its own');
  command.addOption(option.choices(MESH_FORMATS).helpGroup('Output:'));
}
