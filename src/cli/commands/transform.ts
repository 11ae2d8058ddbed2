import type { Command } from 'commander';
import { mirrorMap, withTransformations, type ShapeClass } from '../../evaluation/index.js';
import { DEFAULTS, writeMesh } from '../../index.js';
import { FORMATS } from '../../stored/formats.js';
import { MeshMserError } from '../../support/errors.js';
import { checkpoint } from '../../support/task.js';
import { addOutputFlags, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { expandInputs, MESHES_HELP } from '../inputs.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { printable, printableJson } from '../terminal/format.js';
import { readDataset } from './evaluate-dataset.js';
import { readSimulated, recordName, recordText, vertexColumn } from './evaluate-side-files.js';
import { addTransformFlags, choiceOf, simulationNote, type TransformFlags } from './transform-flags.js';

interface Flags extends TransformFlags {
  json?: boolean;
  out?: string;
}

const simulatedIn = (classes: ShapeClass[]) => [
  ...new Set(
    classes.flatMap(({ shapes }) =>
      shapes.filter((shape) => shape.simulated).map((shape) => shape.transformation),
    ),
  ),
];

/** Writes a class in the layout of SHREC'10. Returns how many of its shapes failed. */
async function writeClass(
  shapeClass: ShapeClass,
  out: OutputFolder,
  flags: Flags,
  session: Session,
): Promise<number> {
  const { terminal, signal } = session;
  const { name, shapes } = shapeClass;
  const announce = (file: string, fields: object) =>
    terminal.print(
      flags.json
        ? printableJson(JSON.stringify({ formatVersion: FORMATS.commandOutput.version, file, ...fields }))
        : printable(file),
    );

  const { mesh: nullMesh, mirror = mirrorMap(nullMesh) } = await shapeClass.readNull();
  const nullFile = await out.write(`${name}.null.0.off`, writeMesh(nullMesh, 'off'));
  if (mirror) await out.write(`${name}.null.0.sym`, vertexColumn(mirror));
  await announce(nullFile, { transformation: 'null', strength: 0, simulated: false });
  // An earlier run's files stay in the folder, and stay simulated.
  const simulatedInFolder = new Set([...(await readSimulated(out.path, name)), ...simulatedIn([shapeClass])]);
  await out.write(recordName(name), recordText([...simulatedInFolder], flags.seed ?? DEFAULTS.seed));

  let failed = 0;
  for (const [at, shape] of shapes.entries()) {
    const { transformation, strength, simulated = false } = shape;
    await checkpoint({ signal, onProgress: terminal.progress }, shape.name, at / shapes.length);
    const made = await shape.read().catch((error: unknown) => {
      if (!(error instanceof MeshMserError)) throw error;
      terminal.error(`${shape.name}: ${error.message}`);
      failed++;
    });
    if (!made) continue;
    if (made.truth.vertices) {
      throw new MeshMserError(
        'unsupported-file',
        `${shape.name}: .vts files do not label every vertex; use evaluate --transformation all on them instead`,
      );
    }
    const stem = `${name}.${transformation}.${strength}`;
    // The labels go first, so that no mesh is ever there without them.
    await out.write(`${stem}.labels`, vertexColumn(made.truth.nullVertices));
    await announce(await out.write(`${stem}.off`, writeMesh(made.mesh, 'off')), {
      transformation,
      strength,
      simulated,
    });
  }
  return failed;
}

export function define(command: Command, session: Session): void {
  command
    .description(
      "Simulates the SHREC'10 transformations, with ground truth, in a folder that evaluate reads. " +
        'The first pose of each shape is its null shape, and the other poses are its isometries.',
    )
    .argument('<meshes...>', MESHES_HELP);
  addTransformFlags(command);
  addOutputFlags(command);
  command
    .addHelpText(
      'after',
      examples(
        'transform sample:human-0 sample:human-1 --out benchmark',
        'transform poses/ --transformation noise,holes --strength 3,5 --out benchmark',
      ),
    )
    .action(async (words: string[]) => {
      const flags = typedFlags<Flags>(command);
      if (flags.out === undefined)
        throw new MeshMserError('invalid-option', 'transform writes files; add --out <folder>');
      const inputs = await expandInputs(words);
      const classes = (await readDataset(inputs)).map((shapeClass) =>
        withTransformations(shapeClass, choiceOf(flags)),
      );
      if (classes.every(({ shapes }) => shapes.length === 0)) {
        throw new MeshMserError(
          'invalid-option',
          'an isometry is not simulated; give a second pose, or another --transformation',
        );
      }
      const out = new OutputFolder(flags.out, inputs);
      for (const shapeClass of classes) {
        if ((await writeClass(shapeClass, out, flags, session)) > 0) process.exitCode = 1;
      }
      const simulated = simulatedIn(classes);
      if (simulated.length > 0) session.terminal.note(simulationNote(simulated));
    });
}
