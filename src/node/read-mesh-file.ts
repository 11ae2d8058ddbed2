import { createReadStream, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { readMesh, type ReadOptions } from '../io/read-mesh.js';
import { readValues, type ReadValuesOptions, type Values } from '../io/read-values.js';
import type { Mesh } from '../mesh/types.js';
import { BOOLEAN, checkedOptions, checkValue, FUNCTION, TEXT } from '../support/check-options.js';
import { discard } from '../support/discard.js';
import { MeshMserError } from '../support/errors.js';
import { checkFileSize } from '../support/limits.js';
import { readFailure } from '../support/file-errors.js';

export interface ReadMeshFileOptions {
  /** Told the path of each other file that the mesh is made of, such as a glTF's buffers or a `.vert`'s `.tri`. */
  onSideFile?(path: string): void;
}

/** A pipe or a device tells no size, and may never end. */
async function readStream(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    checkFileSize(path, (size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readBytes(path: string, check?: () => void): Promise<Uint8Array> {
  try {
    check?.();
    const stats = statSync(path);
    checkFileSize(path, stats.size);
    // In one call: asynchronous reads go by half a megabyte, and each waits for a free core.
    return stats.isFile() ? readFileSync(path) : await readStream(path);
  } catch (error) {
    throw error instanceof MeshMserError ? error : readFailure(path, error);
  }
}

/** Links are followed, so a side file must really lie in the mesh's folder, or in that of the mesh's own target. */
function checkBeside(mesh: string, sideFile: string): void {
  const target = realpathSync(sideFile);
  const holdsIt = (folder: string) => {
    const route = relative(folder, target);
    return route.split(sep)[0] !== '..' && !isAbsolute(route);
  };
  if (holdsIt(realpathSync(dirname(mesh))) || holdsIt(dirname(realpathSync(mesh)))) return;
  throw new MeshMserError('unreadable-file', `${sideFile}: it lies outside the mesh's folder; copy it there`);
}

/** A file's bytes, and the options that let a reader reach the files beside it. */
async function open(path: string, onSideFile?: (path: string) => void): Promise<[Uint8Array, ReadOptions]> {
  checkValue('The path', path, TEXT);
  const readSibling = async (relativePath: string) => {
    const sideFile = join(dirname(path), relativePath);
    const bytes = await readBytes(sideFile, () => checkBeside(path, sideFile));
    onSideFile?.(sideFile);
    return bytes;
  };
  return [await readBytes(path), { name: path, readSibling }];
}

/** Reads a mesh of any supported format from disk, with its side files. */
export async function readMeshFile(path: string, options: ReadMeshFileOptions = {}): Promise<Mesh> {
  // `paths.map(readMeshFile)` passes an index for the options.
  const onSideFile = options?.onSideFile ?? undefined;
  if (onSideFile !== undefined) checkValue('onSideFile', onSideFile, FUNCTION);
  const [bytes, reading] = await open(path, onSideFile?.bind(options));
  const mesh = await readMesh(bytes, reading);
  if (Object.values(mesh).every((field) => field?.buffer !== bytes.buffer)) discard(bytes);
  return mesh;
}

/** Reads values per vertex from disk, as `readValues` does. */
export async function readValuesFile(
  path: string,
  options: Pick<ReadValuesOptions, 'labels'> = {},
): Promise<Values> {
  const { labels } = checkedOptions(options, { labels: BOOLEAN });
  const [bytes, reading] = await open(path);
  return readValues(bytes, { ...reading, labels });
}
