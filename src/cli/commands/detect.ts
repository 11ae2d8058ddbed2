import type { Command } from 'commander';
import { addDetectionFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addExportFlags, runJobOnMeshes } from '../flags/mesh-command.js';
import type { Session } from '../session.js';

const EXAMPLES = examples(
  'detect sample:human-0',
  'detect cat.off --scale 0.03 --out parts --format glb,npz',
  'detect cat.off --preset paper --weight heat --json',
  'detect scans/ --out parts --resume',
);

export function define(command: Command, session: Session): void {
  command
    .description(
      'Finds the stable regions of each mesh, largest first. Vertices count from 0, in the order of the file.',
    )
    .addHelpText('after', EXAMPLES);
  addDetectionFlags(command);
  runJobOnMeshes(command, 'detect', session);
  addExportFlags(command, 'ply');
}
