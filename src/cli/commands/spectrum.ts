import { Option, type Command } from 'commander';
import { addBackendFlags, addSpectrumFlags, addTimeFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addFormatFlag, runJobOnMeshes } from '../flags/mesh-command.js';
import { wholeNumber } from '../flags/values.js';
import { SPECTRUM_FORMATS } from '../../jobs/export-shape.js';
import { USUAL_K } from '../../jobs/shape-jobs.js';
import type { Session } from '../session.js';

const EXAMPLES = examples(
  'spectrum cat.off -k 24',
  'spectrum cat.off --precision f64 --out spectra --format mat',
  'spectrum lh.white --mask lh.thickness --mass consistent --out modes --format gii',
);

export function define(command: Command, session: Session): void {
  command
    .description(
      "Solves for the first eigenpairs of each mesh's largest connected component. The eigenvalues are printed, in the file's units; the eigenvectors and the matrices go under --out.",
    )
    .option(
      '-k <count>',
      `how many, the constant one included (default: ${USUAL_K}, or what --scale or --time needs)`,
      wholeNumber(1),
    )
    .option(
      '--part <index>',
      'another connected component, counted from the largest, which is 0',
      wholeNumber(0),
    )
    .addOption(
      new Option('--normalize <by>', 'scale the shape to area 1 or volume 1, as for ShapeDNA').choices([
        'area',
        'volume',
      ]),
    )
    .addHelpText('after', EXAMPLES);
  for (const add of [addTimeFlags, addSpectrumFlags, addBackendFlags]) add(command, ['k']);
  runJobOnMeshes(command, 'spectrum', session);
  addFormatFlag(command, ['json', ...SPECTRUM_FORMATS], 'npz');
}
