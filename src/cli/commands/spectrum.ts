import type { Command } from 'commander';
import { addBackendFlags, addSpectrumFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addFormatFlag, runJobOnMeshes } from '../flags/mesh-command.js';
import { NUMERIC_FORMATS } from '../jobs/exports.js';
import { USUAL_K } from '../jobs/spectrum.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description(
      `Solves for the first k eigenpairs (${USUAL_K} unless set) of each mesh's largest part. The eigenvalues are printed, in the file's units; the eigenvectors and the mass go under --out.`,
    )
    .addHelpText(
      'after',
      examples('spectrum cat.off -k 24', 'spectrum cat.off --precision f64 --out spectra --format mat'),
    );
  addSpectrumFlags(command);
  addBackendFlags(command);
  runJobOnMeshes(command, 'spectrum', session);
  addFormatFlag(command, ['json', ...NUMERIC_FORMATS], 'npz');
}
