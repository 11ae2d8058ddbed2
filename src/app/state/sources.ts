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

type LocalSource = Extract<MeshSource, { kind: 'local' }>;

export const sampleSource = (name: string): MeshSource => ({ kind: 'sample', id: name, name });

export const isFolder = (picked: Picked): picked is FileSystemDirectoryHandle =>
  'kind' in picked && picked.kind === 'directory';

const COLLATOR = new Intl.Collator('en', { numeric: true });

export const byName = (one: { name: string }, other: { name: string }): number =>
  COLLATOR.compare(one.name, other.name);

export function localSource(
  name: string,
  file: LocalFile,
  siblings: FileSystemDirectoryHandle | LocalFile[],
): LocalSource {
  return { kind: 'local', id: crypto.getRandomValues(new Uint32Array(2)).join('-'), name, file, siblings };
}

/** The meshes among some files. Where no name looks like a mesh's, the files' contents get to decide. */
export function listMeshes(files: readonly LocalFile[]): LocalSource[] {
  const named = files.filter(({ name }) => isMeshFileName(name));
  const siblings = files.filter(({ name }) => !isMeshFileName(name));
  return (named.length > 0 ? named : files)
    .map((file) => localSource(file.name, file, siblings))
    .sort(byName);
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
