import { MeshMserError, readMesh, sampleMesh, type Mesh } from '../../index.js';
import { checkFileSize } from '../../support/limits.js';
import type { LocalFile, MeshSource } from '../state/sources.js';

export const fileOf = async (file: LocalFile): Promise<File> =>
  file instanceof File ? file : file.getFile();

function unreadable(name: string, advice: string): () => never {
  return () => {
    throw new MeshMserError('unreadable-file', `${name} cannot be read: ${advice}`);
  };
}

async function localBytes(local: LocalFile): Promise<Uint8Array> {
  const fail = unreadable(local.name, 'it was moved or changed after it was opened; open it again');
  const file = await fileOf(local).catch(fail);
  checkFileSize(file.name, file.size);
  return new Uint8Array(await file.arrayBuffer().catch(fail));
}

async function servedBytes(name: string, url: URL): Promise<Uint8Array> {
  const fail = unreadable(name, 'check that it exists and that "mesh-mser view" is still running');
  const response = await fetch(url).catch(fail);
  if (!response.ok) fail();
  checkFileSize(name, Number(response.headers.get('content-length')));
  return new Uint8Array(await response.arrayBuffer().catch(fail));
}

class MissingSibling extends Error {}

export async function findSibling(
  siblings: FileSystemDirectoryHandle | LocalFile[],
  path: string,
): Promise<LocalFile> {
  const folders = path.split('/').filter((part) => part !== '.');
  const name = folders.pop() ?? '';
  const fail = () => {
    const advice = Array.isArray(siblings) ? 'open or drop both files together' : 'put it in the same folder';
    throw new MissingSibling(`it needs the file "${path}"; ${advice}`);
  };
  if (Array.isArray(siblings)) return siblings.find((file) => file.name === name) ?? fail();
  let folder = siblings;
  for (const part of folders) folder = await folder.getDirectoryHandle(part).catch(fail);
  return folder.getFileHandle(name).catch(fail);
}

export async function readSource(source: MeshSource, onSibling?: (path: string) => void): Promise<Mesh> {
  const { name } = source;
  if (source.kind === 'sample') return sampleMesh(name);
  if (source.kind === 'local') {
    const readSibling = async (path: string) => {
      onSibling?.(path);
      return localBytes(await findSibling(source.siblings, path));
    };
    // The library's advice is for someone who has a path, and puts files beside each other.
    return readMesh(await localBytes(source.file), { name, readSibling }).catch((error) => {
      if (!(error.cause instanceof MissingSibling)) throw error;
      throw new MeshMserError('unreadable-file', `${name}: ${error.cause.message}`);
    });
  }
  const readSibling = (path: string) =>
    servedBytes(path, new URL(path.split('/').map(encodeURIComponent).join('/'), source.url));
  return readMesh(await servedBytes(name, new URL(source.url)), { name, readSibling });
}
