import { Option, type Command } from 'commander';
import { addDetectionFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { runJobOnMeshes } from '../flags/mesh-command.js';
import { listOf, positiveNumber } from '../flags/values.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description(
      'Detects at many scales from one eigensolve, and follows each region across them as a track.',
    )
    .option(
      '--scales <list>',
      'the scale of each step (default: 0.01 to 0.32, four to an octave)',
      listOf(positiveNumber),
    )
    .addOption(
      new Option('--times <list>', 'the time of each step, instead')
        .argParser(listOf(positiveNumber))
        .conflicts('scales'),
    )
    .addHelpText('after', examples('sweep sample:human-0', 'sweep cat.off --scales 0.02,0.05,0.1 --json'));
  addDetectionFlags(command, ['scale', 'time', 'weightFile']);
  runJobOnMeshes(command, 'sweep', session);
}
