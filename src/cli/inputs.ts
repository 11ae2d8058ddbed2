import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { outputNames } from '../batch/index.js';
import { holdsMesh, isMeshFileName, LIMITS, sampleMesh, SAMPLES, type Mesh } from '../index.js';
import { readMeshFile, type ReadMeshFileOptions } from '../node/index.js';
import { MeshMserError } from '../support/errors.js';
import { hasStamp, isCommonName, isResultName, STAMP_BYTES } from '../support/result-names.js';
import { readTextFile } from './text-file.js';

const SAMPLE_PREFIX = 'sample:';

export const MESHES_HELP = 'files, folders, quoted globs, or samples such as sample:human-0';

export const sampleNameOf = (file: string): string | undefined =>
  file.startsWith(SAMPLE_PREFIX) ? file.slice(SAMPLE_PREFIX.length) : undefined;

/** The path with `{name}` filled in for one of a batch's files. */
export function pathFor(path: string, file: string, files: readonly string[]): string {
  const names = outputNames(files.map((each) => sampleNameOf(each) ?? each));
  return path.split('{name}').join(names[files.indexOf(file)]);
}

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

function isStamped(path: string): boolean {
  const head = Buffer.alloc(STAMP_BYTES);
  try {
    const file = openSync(path, 'r');
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
  } catch {
    // Reading it as a mesh will say why.
  }
  return hasStamp(head.toString('latin1'));
}

const isInputName = (path: string) =>
  isMeshFileName(path) && (!isResultName(path) || (isCommonName(path) && !isStamped(path)));

/** Each real folder is visited once, and through a link only if no plain path leads to it. */
function walk(root: string): string[] {
  const found: string[] = [];
  const visited = new Set<string>();
  const linked: string[] = [];
  const visit = (folder: string) => {
    const real = realpathSync(folder);
    if (visited.has(real)) return;
    visited.add(real);
    // In one order on every machine, which decides between two links to one folder.
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) enter(path);
      else if (entry.isSymbolicLink() && statOrNothing(path)?.isDirectory()) linked.push(path);
      else if (isInputName(path)) found.push(path);
    }
  };
  const enter = (folder: string) => {
    try {
      visit(folder);
    } catch {
      // It fails alone, when it is read.
      found.push(folder);
    }
  };
  visit(root);
  for (const folder of linked) enter(folder);
  return found;
}

/** A glob follows links too. Of the paths to one entry of one real folder, the one with the fewest steps stays. */
function withoutDetours(paths: string[]): string[] {
  const byPlace = new Map<string, string>();
  const steps = (path: string) => path.split('/').length;
  for (const path of inNaturalOrder(paths).sort((a, b) => steps(a) - steps(b))) {
    const place = join(realpathSync(dirname(path)), basename(path));
    if (!byPlace.has(place)) byPlace.set(place, path);
  }
  return [...byPlace.values()];
}

/** GIFTI and NPZ files often hold only values. One that cannot be read stays, so that it is reported. */
async function withoutValueFiles(paths: string[]): Promise<string[]> {
  const kept: string[] = [];
  for (const path of paths) {
    const stats = /\.(gii|npz)(\.gz)?$/i.test(path) ? statOrNothing(path) : undefined;
    const isDoubtful = stats?.isFile() && stats.size <= LIMITS.fileBytes;
    const look = async () => holdsMesh(readFileSync(path), path);
    if (!isDoubtful || (await look().catch(() => true))) kept.push(path);
  }
  return kept;
}

async function expand(word: string): Promise<string[]> {
  const stats = statOrNothing(word);
  if (stats?.isDirectory()) return withoutValueFiles(walk(word));
  if (stats || !/[*?[{]/.test(word)) return [];
  const { glob } = await import('tinyglobby');
  const absolute = word.startsWith('/');
  const matches = await glob(word, { expandDirectories: false, absolute })
    .then(withoutDetours)
    .catch(() => []);
  const meshes = await withoutValueFiles(matches.filter(isInputName));
  return meshes.length > 0 ? meshes : matches;
}

/** What editors, spreadsheets and "Copy as path" put around a name. */
function bareName(line: string): string {
  const name = line.replace(/^[\s,;|\u200b]+|(?<![\s,;|\u200b])[\s,;|\u200b]+$/g, '');
  const quoted = /^["'“‘](.*)["'”’]$/.exec(name);
  return quoted ? quoted[1].replaceAll('""', '"').trim() : name;
}

const LIST_HEADING = /^(sep=.?|(file|path|mesh|name)(e?s|[ _]?names?|[ _]?paths?)?)$/i;

/** A line that names a file as it stands is never changed, nor taken for a comment or a heading. */
function namesIn(list: string): string[] {
  // eslint-disable-next-line no-control-regex -- find -print0 ends names with NUL, and DOS a file with Ctrl-Z.
  return list.split(/[\r\n\0\x1a]/).flatMap((line, at) => {
    if (statOrNothing(line)) return line;
    const name = bareName(line);
    const existing = [name, name.replaceAll('\\', '/')].find(statOrNothing);
    return (
      existing ?? (name === '' || name.startsWith('#') || (at === 0 && LIST_HEADING.test(name)) ? [] : name)
    );
  });
}

/** The meshes that the words and the list name. A word that names none stays, so that it fails alone when read. */
export async function expandInputs(words: readonly string[], list?: string): Promise<string[]> {
  const listed = list === undefined ? [] : await readTextFile(list, namesIn);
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
