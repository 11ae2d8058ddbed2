import { isMeshFileName } from '../../index.js';

export type LocalFile = File | FileSystemFileHandle;
/** What the user dropped or picked. */
export type Picked = LocalFile | FileSystemDirectoryHandle;

/** Where a mesh comes from. Workers read it; the page never holds its bytes. `id` changes when the content may have. */
export type MeshSource = { id: string; name: string } & (
  | { kind: 'sample' }
  | { kind: 'served'; url: string }
  | { kind: 'local'; file: LocalFile; siblings: FileSystemDirectoryHandle | LocalFile[] }
);

export const sampleSource = (name: string): MeshSource => ({ kind: 'sample', id: name, name });

export const isFolder = (picked: Picked): picked is FileSystemDirectoryHandle =>
  'kind' in picked && picked.kind === 'directory';

export const byName = (one: { name: string }, other: { name: string }): number =>
  one.name.localeCompare(other.name, 'en', { numeric: true });

function localSource(
  name: string,
  file: LocalFile,
  siblings: FileSystemDirectoryHandle | LocalFile[],
): MeshSource {
  return { kind: 'local', id: crypto.getRandomValues(new Uint32Array(2)).join('-'), name, file, siblings };
}

async function* meshesIn(folder: FileSystemDirectoryHandle, path: string): AsyncGenerator<MeshSource> {
  for await (const entry of folder.values()) {
    if (entry.name.startsWith('.')) continue;
    if (entry.kind === 'directory') yield* meshesIn(entry, `${path}/${entry.name}`);
    else if (isMeshFileName(entry.name)) yield localSource(`${path}/${entry.name}`, entry, folder);
  }
}

/** The meshes among files and folders. Where no name looks like a mesh's, the files' contents get to decide. */
export async function listMeshes(picked: readonly Picked[]): Promise<MeshSource[]> {
  const files = picked.filter((item): item is LocalFile => !isFolder(item));
  const named = files.filter(({ name }) => isMeshFileName(name));
  const siblings = files.filter(({ name }) => !isMeshFileName(name));
  const sources = (named.length > 0 ? named : files).map((file) => localSource(file.name, file, siblings));
  for (const folder of picked.filter(isFolder)) {
    for await (const source of meshesIn(folder, folder.name)) sources.push(source);
  }
  return sources.sort(byName);
}

/** The meshes that were named to `mesh-mser view`. A static host serves an empty list. */
export async function servedMeshes(): Promise<MeshSource[]> {
  try {
    const listed: { name: string; url: string }[] = await (await fetch('meshes.json')).json();
    // Namesakes from different folders are told apart by their place on the command line.
    const isFirst = (name: string, index: number) =>
      listed.findIndex((other) => other.name === name) === index;
    return listed.map(({ name, url }, index) => ({
      kind: 'served',
      id: url,
      name: isFirst(name, index) ? name : `${index + 1}/${name}`,
      url: new URL(url, location.href).href,
    }));
  } catch {
    return [];
  }
}
