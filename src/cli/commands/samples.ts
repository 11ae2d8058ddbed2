import { FORMATS } from '../../stored/formats.js';
import { Argument, Option, type Command } from 'commander';
import { sampleMesh, SAMPLES, writeMesh, type MeshFormat } from '../../index.js';
import { addOutputFlags, MESH_FORMATS } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';

export function define(command: Command, { terminal }: Session): void {
  command
    .description(
      "Lists the built-in meshes, or writes them under --out. A figure's poses share one vertex order. Every command also takes a sample directly, as sample:NAME.",
    )
    .addArgument(new Argument('[name...]', 'all of them, unless some are named').choices(SAMPLES))
    .addOption(
      new Option('--format <kind>', 'of the files').choices(MESH_FORMATS).default('ply').helpGroup('Output:'),
    )
    .addHelpText('after', examples('samples', 'samples --out poses', 'samples human-0 --out . --format obj'))
    .action(async (names: string[], flags: { format: MeshFormat; json?: boolean; out?: string }) => {
      const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, []);
      for (const name of names.length > 0 ? names : SAMPLES) {
        const written = await folder?.write(
          `${name}.${flags.format}`,
          writeMesh(sampleMesh(name), flags.format),
        );
        const file = written ?? `sample:${name}`;
        await (flags.json
          ? terminal.printJson({ formatVersion: FORMATS.commandOutput.version, name, file })
          : terminal.printLine(file));
      }
    });
  addOutputFlags(command);
}
