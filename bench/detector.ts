// The figures of docs/detector.md.
import { parseArgs } from 'node:util';
import { formatTable } from '../src/cli/terminal/format.js';
import type { ShapeClass } from '../src/evaluation/index.js';
import { createBackend, detect, type Options } from '../src/index.js';
import { fitConfidence, varyConstants } from './detector/fitting.js';
import {
  COLUMNS,
  damagedClasses,
  figuresOf,
  isHeldOut,
  pairsOf,
  transformedClasses,
  type Trial,
} from './detector/pairs.js';
import { checkSteadiness } from './detector/steadiness.js';
import { dataPath } from './support/meshes.js';

const STUDIES = ['transformations', 'damage', 'steadiness', 'constants', 'confidence'];

/** Damage of every kind teaches the confidence what holes and coarse meshes cost, and real poses what bending does. */
async function confidenceClasses(data: string): Promise<ShapeClass[]> {
  const keep = (classes: ShapeClass[], isKept: (transformation: string) => boolean) =>
    classes.map((given) => ({
      ...given,
      shapes: given.shapes.filter(({ transformation }) => isKept(transformation)),
    }));
  return [
    ...keep(await damagedClasses(data, ['holes', 'topology']), (name) => name !== 'scale'),
    ...keep(await transformedClasses(data), (name) => name === 'isometry'),
  ].filter(({ shapes }) => shapes.length > 0);
}

async function printFigures(classes: ShapeClass[], options: Options): Promise<void> {
  const groups = new Map<string, Trial[]>(['all', 'tuning classes', 'held out'].map((name) => [name, []]));
  for (const shapeClass of classes) {
    const pairs = pairsOf(shapeClass, async (mesh) => (await detect(mesh, options)).regions);
    for await (const { transformation, onNull, found, compare } of pairs) {
      const trial = compare(onNull, found);
      for (const name of ['all', isHeldOut(shapeClass) ? 'held out' : 'tuning classes', transformation])
        groups.set(name, [...(groups.get(name) ?? []), trial]);
    }
  }
  console.log(
    formatTable(
      ['', ...COLUMNS],
      Array.from(groups, ([name, trials]) => [name, ...figuresOf(trials)]),
    ),
  );
}

/** `args` name a study, the folder that holds the data's folders, `--paper` for that preset, and `--gpu` to compare with one. */
export async function benchDetector(args: string[]): Promise<void> {
  const flags = { paper: { type: 'boolean' }, gpu: { type: 'boolean' } } as const;
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const [study, data = dataPath('')] = STUDIES.includes(positionals[0])
    ? positionals
    : [STUDIES[0], ...positionals];
  const preset = values.paper ? 'paper' : 'default';
  const backend = await createBackend({ backend: 'cpu' });
  const options = { backend, preset, convergence: 'weighted' } as const;
  try {
    if (study === 'transformations') await printFigures(await transformedClasses(data), options);
    if (study === 'damage') await printFigures(await damagedClasses(data), options);
    if (study === 'steadiness') await checkSteadiness(data, backend, values.gpu ?? false);
    if (study === 'constants') await varyConstants(await damagedClasses(data), backend);
    if (study === 'confidence') await fitConfidence(await confidenceClasses(data), backend, preset);
  } finally {
    backend.dispose();
  }
}
