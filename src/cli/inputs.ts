import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { isMeshFileName, sampleMesh, SAMPLES, type Mesh } from '../index.js';
import { readMeshFile, type ReadMeshFileOptions } from '../node/index.js';
import { MeshMserError } from '../support/errors.js';
import { isResultName } from '../support/result-names.js';
import { readTextFile } from './text-file.js';

const SAMPLE_PREFIX = 'sample:';

export const MESHES_HELP = 'files, folders, quoted globs, or samples such as sample:human-0';

export const sampleNameOf = (file: string): string | undefined =>
  file.startsWith(SAMPLE_PREFIX) ? file.slice(SAMPLE_PREFIX.length) : undefined;

export function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** pose2 comes before pose10, in every locale: shards on different machines must agree on the order. */
function inNaturalOrder(paths: string[]): string[] {
  const keyed = paths.map((path) => ({
    path,
    key: `${path.replace(/\d+/g, (run) => run.padStart(20, '0'))}\0${path}`,
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ path }) => path);
}

const isInputName = (path: string) => isMeshFileName(path) && !isResultName(path);

function* walk(folder: string, ancestors: string[] = []): Generator<string> {
  const real = realpathSync(folder);
  if (ancestors.includes(real)) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name.startsWith('.')) continue;
    const path = join(folder, entry.name);
    if ((entry.isSymbolicLink() ? statOrNothing(path) : entry)?.isDirectory()) {
      try {
        yield* walk(path, [...ancestors, real]);
      } catch {
        // It fails alone, when it is read.
        yield path;
      }
    } else if (isInputName(entry.name)) yield path;
  }
}

async function expand(word: string): Promise<string[]> {
  const stats = statOrNothing(word);
  if (stats?.isDirectory()) return [...walk(word)];
  if (stats || !/[*?[{]/.test(word)) return [];
  const { glob } = await import('tinyglobby');
  const absolute = word.startsWith('/');
  const matches = await glob(word, { expandDirectories: false, absolute }).catch(() => []);
  return matches.some(isInputName) ? matches.filter(isInputName) : matches;
}

/** The meshes that the words and the list name. A word that names none stays, so that it fails alone when read. */
export async function expandInputs(words: readonly string[], list?: string): Promise<string[]> {
  const listed =
    list === undefined ? [] : await readTextFile(list, (text) => text.split(/\r?\n/).filter(Boolean));
  const groups: string[][] = [];
  for (const word of [...words, ...listed]) {
    const found = await expand(word);
    groups.push(found.length > 0 ? inNaturalOrder(found) : [word]);
  }
  return groups.flat();
}

/** Reads a file or makes a sample. A failure's message begins with `file`. */
export async function readInput(file: string, options?: ReadMeshFileOptions): Promise<Mesh> {
  const sample = sampleNameOf(file);
  if (sample !== undefined) return sampleMesh(sample);
  const stats = statOrNothing(file);
  if (!stats && SAMPLES.includes(file)) {
    throw new MeshMserError(
      'unreadable-file',
      `${file}: no such file; for the sample, write ${SAMPLE_PREFIX}${file}`,
    );
  }
  if (stats?.isDirectory()) {
    throw new MeshMserError(
      'unreadable-file',
      `${file}: found no mesh in this folder; name the files themselves`,
    );
  }
  return readMeshFile(file, options);
}
