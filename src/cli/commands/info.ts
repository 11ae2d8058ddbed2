import type { Command } from 'commander';
import { addBackendFlags, addSpectrumFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { runJobOnMeshes } from '../flags/mesh-command.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description(
      'Counts and measures each mesh as it is stored, and says what repair would do to it. It needs no back end, but accepts the back-end flags of the other commands.',
    )
    .addHelpText('after', examples('info cat.off', 'info scans/', 'info "**/*.stl" --json'));
  addSpectrumFlags(command, ['k', 'mass', 'boundary', 'laplacian', 'maxVertices', 'cache']);
  addBackendFlags(command);
  runJobOnMeshes(command, 'info', session);
}
