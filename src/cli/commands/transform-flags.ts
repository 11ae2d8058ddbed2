// The flags with which `transform` and `evaluate` choose transformations.
import type { Command } from 'commander';
import { TRANSFORMATIONS, type TransformationChoice } from '../../evaluation/index.js';
import { listOf, wholeNumber } from '../flags/values.js';

export interface TransformFlags {
  transformation?: string[];
  strength?: number[];
  seed?: number;
}

export function addTransformFlags(command: Command): void {
  command
    .optionsGroup('Transformations:')
    .option('--transformation <list>', `all, or some of ${TRANSFORMATIONS.join(', ')}`, listOf(String))
    .option('--strength <list>', 'some of 1 to 5', listOf(wholeNumber(1)))
    .option('--seed <number>', 'another seed makes other holes, welds and noise', wholeNumber(0))
    .optionsGroup('Options:');
}

export const choiceOf = ({ transformation, strength, seed }: TransformFlags): TransformationChoice => ({
  transformation: transformation?.includes('all') ? undefined : transformation,
  strength,
  seed,
});

export const simulationNote = (simulated: string[]): string =>
  `Simulated, not the SHREC'10 benchmark's own files: ${simulated.join(', ')}`;
