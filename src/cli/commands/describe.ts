import type { Command } from 'commander';
import { addDescriptionFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addExportFlags, runJobOnMeshes } from '../flags/mesh-command.js';
import type { Session } from '../session.js';

const EXAMPLES = examples(
  'describe sample:human-0',
  'describe cat.off --descriptor wks --out described --format npz',
  'describe scans/ --vocabulary words/vocabulary.json --json',
);

export function define(command: Command, session: Session): void {
  command
    .description(
      'Finds the regions of each mesh and describes them. The npz, mat and vtk formats also hold the descriptor of every vertex.',
    )
    .addHelpText('after', EXAMPLES);
  addDescriptionFlags(command);
  runJobOnMeshes(command, 'describe', session);
  addExportFlags(command, 'nothing');
}
