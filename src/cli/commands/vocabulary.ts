import type { Command } from 'commander';
import { DEFAULTS, trainVocabulary, type PointDescriptors, type VocabularyOptions } from '../../index.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import {
  addBackendFlags,
  addDescriptorFlags,
  addSpectrumFlags,
  addTimeFlags,
  requiredOut,
  typedFlags,
} from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addMeshArguments } from '../flags/mesh-command.js';
import { nonNegativeNumber, wholeNumber } from '../flags/values.js';
import type { RunFlags } from '../runner/command-client.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';

/** In all, shared evenly among the meshes, so that a collection of any size takes the same memory. */
const POINTS = 20_000;

const EXAMPLES = examples(
  'vocabulary scans/ --words 48 --out words',
  'describe cat.off --vocabulary words/vocabulary.json',
);

async function train(names: string[], given: RunFlags & VocabularyOptions, session: Session): Promise<void> {
  const { words, sigma, seed, ...flags } = given;
  const out = requiredOut(flags, 'the vocabulary');
  const files = await meshesOf(names, flags);
  const folder = new OutputFolder(out, files);
  folder.checkWritable();
  const samples: PointDescriptors[] = [];
  function collect(json: string) {
    const { options, dimension, values } = JSON.parse(json) as PointDescriptors;
    samples.push({ options, dimension, values: Float64Array.from(values) });
  }
  const points = Math.ceil(POINTS / files.length);
  await runMeshes({ job: 'points', flags: { ...flags, out: undefined, points }, files, collect }, session);
  if (samples.length === 0) return;

  const vocabulary = await trainVocabulary(samples, { words, sigma, seed });
  const path = await folder.writeSole('vocabulary.json', `${JSON.stringify(vocabulary)}\n`);
  const facts = {
    vocabulary: path,
    shapes: samples.length,
    words: vocabulary.words.length,
    sigma: vocabulary.sigma,
  };
  await session.terminal.printFacts(facts, flags.json);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Finds the typical point descriptors of some meshes by k-means, and writes them to vocabulary.json under --out.',
    )
    .option('--words <count>', `how many words to find (default: ${DEFAULTS.words})`, wholeNumber(1, 1000))
    .option(
      '--sigma <width>',
      'of the soft assignment; 0 is hard (default: the median distance to a word)',
      nonNegativeNumber,
    )
    .option(
      '--seed <number>',
      `the same seed gives the same words (default: ${DEFAULTS.seed})`,
      wholeNumber(0),
    )
    .addHelpText('after', EXAMPLES)
    .action((names: string[]) => train(names, typedFlags(command), session));
  addDescriptorFlags(command, ['vocabulary']);
  for (const add of [addTimeFlags, addSpectrumFlags, addBackendFlags]) add(command);
  addMeshArguments(command, ['shard', 'resume']);
}
