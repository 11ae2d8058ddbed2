import { Option, type Command } from 'commander';
import { SEGMENT_FORMATS } from '../../index.js';
import { addBackendFlags, addSpectrumFlags, MESH_FORMATS, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addFormatFlag, addMeshArguments } from '../flags/mesh-command.js';
import { wholeNumber } from '../flags/values.js';
import type { RunFlags } from '../runner/command-client.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import type { Session } from '../session.js';

const EXAMPLES = examples(
  'segment sample:human-0',
  'segment chair.obj --solids stl --out pieces',
  'segment scans/ --count 6 --format glb,seg --out segments',
);

export function define(command: Command, session: Session): void {
  command
    .description(
      'Cuts each mesh as people would, into connected segments, largest first. Every triangle gets one.',
    )
    .option('--count <n>', 'this many segments, coarser or finer along one hierarchy', wholeNumber(1))
    .addHelpText('after', EXAMPLES);
  addSpectrumFlags(command, ['k', 'mass', 'laplacian', 'maxVertices', 'cache', 'mask', 'boundary']);
  addBackendFlags(command);
  addMeshArguments(command);
  addFormatFlag(command, Object.keys(SEGMENT_FORMATS), 'seg, and ply unless --solids is given');
  const solids = new Option('--solids <kind>', 'also write each segment as a closed mesh of its own');
  command.addOption(solids.choices(MESH_FORMATS).helpGroup('Output:'));
  command.action(async (words: string[]) => {
    const flags = typedFlags<RunFlags>(command);
    const files = await meshesOf(words, flags);
    // The solids are then the folder's only meshes, so that a slicer can be given them all.
    if (flags.solids) flags.format ??= ['seg'];
    await runMeshes({ job: 'segment', flags, files }, session);
  });
}
