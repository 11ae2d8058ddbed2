// The command's meshes, as the engine sees them. Paths are recorded from the output folder, which may move with its inputs.
import { closeSync, openSync, readSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Client, Input, InputFile, OptionFile } from '../../jobs/client.js';
import { INPUT_FLAGS, type JobFlags } from '../../jobs/job.js';
import type { SharedFlags } from '../flags/groups.js';
import { readInput, sampleNameOf, statOrNothing } from '../inputs.js';
import { fileStats } from '../output-folder.js';
import { readBytes } from '../text-file.js';
import { readMaskFile, readWeightFile } from '../value-files.js';

export type RunFlags = JobFlags & SharedFlags;

const CHUNK_BYTES = 2 ** 20;

/** Loaded only by a run that saves. */
const startHash = () => process.getBuiltinModule('node:crypto').createHash('sha256');

export const digestOf = (content: Uint8Array | string): string =>
  startHash().update(content).digest('hex').slice(0, 16);

let chunk: Buffer | undefined;

function digestOfFile(path: string): string | undefined {
  if (!statOrNothing(path)?.isFile()) return undefined;
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const hash = startHash();
    chunk ??= Buffer.allocUnsafe(CHUNK_BYTES);
    for (let size; (size = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, size));
    return hash.digest('hex').slice(0, 16);
  } catch {
    // Reading it as a mesh will say why.
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function inputFile(file: string, out: string): InputFile {
  const isSample = sampleNameOf(file) !== undefined;
  return {
    path: isSample ? file : relative(out, file),
    stat: async () => (isSample ? undefined : fileStats(file)),
    digest: async () => (isSample ? undefined : digestOfFile(file)),
    sibling: (path) => inputFile(join(dirname(file), path), out),
  };
}

const readWithSiblings = (file: string, onSibling: (path: string) => void) =>
  readInput(file, { onSideFile: (path) => onSibling(relative(dirname(file), path).replaceAll('\\', '/')) });

export const readOptionFile = async (name: string | undefined): Promise<OptionFile | undefined> =>
  name === undefined ? undefined : { name, bytes: await readBytes(name, (bytes) => bytes) };

/** A mesh's source is its `file`. */
export function commandClient(flags: RunFlags): Client<null> {
  const { out = '.' } = flags;
  const named = new Map(
    Object.entries(flags).filter(([flag]) => INPUT_FLAGS.includes(flag)) as [string, string][],
  );
  const pathOf = (flag: string, { name }: Input<null>) => named.get(flag)?.split('{name}').join(name);
  return {
    kind: 'command',
    digest: async (content) => digestOf(content),
    fileOf: ({ file }) => inputFile(file, out),
    optionFilesOf: (input) =>
      Object.fromEntries([...named.keys()].map((flag) => [flag, inputFile(pathOf(flag, input) ?? '', out)])),

    async whereIs(path, { file }) {
      if (sampleNameOf(path) !== undefined) return 'other';
      const [other, own] = [statOrNothing(resolve(out, path)), statOrNothing(file)];
      if (!other) return 'gone';
      return other.dev === own?.dev && other.ino === own.ino ? 'same' : 'other';
    },

    readMesh: ({ file }, onSibling) => readWithSiblings(file, onSibling),
    readOptionFile: (flag, input) => readOptionFile(pathOf(flag, input)),
    readOptionMesh: (flag, onSibling) => readWithSiblings(named.get(flag) ?? '', onSibling),

    async readOptions(input) {
      const weightFile = pathOf('weightFile', input);
      const mask = pathOf('mask', input);
      return {
        ...(mask !== undefined && { mask: await readMaskFile(mask) }),
        ...(weightFile !== undefined && { weight: await readWeightFile(weightFile) }),
      };
    },
  };
}
