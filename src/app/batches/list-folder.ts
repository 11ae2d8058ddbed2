// Chrome's handles leave out names that Windows would refuse, such as "scan 12:30.off" and "aux.off". The older
// entries, which only a drop gives, list them, but do not outlive a reload. Neither lists links.
import { holdsMesh, isMeshFileName, LIMITS } from '../../index.js';
import { isResultName } from '../../support/result-names.js';
import type { LocalFile } from '../state/sources.js';
import { fileOf } from '../workers/read-source.js';

/** Each listing is several round trips to another process. */
const FOLDERS_AT_ONCE = 32;

interface ListedMesh {
  /** From the folder, with slashes. */
  way: string;
  file: LocalFile;
  siblings: FileSystemDirectoryHandle | LocalFile[];
}

/** A folder, by one route or by both. */
export interface Routes {
  handle?: FileSystemDirectoryHandle;
  entry?: FileSystemDirectoryEntry;
}

/** `way` leads to it from the top, and ends with a slash. */
type Subfolder = Routes & { way: string };

async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const all = [];
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (more.length === 0) return all;
    all.push(...more);
  }
}

const fileOfEntry = (entry: FileSystemEntry) =>
  new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));

/** GIFTI and NPZ files often hold only values. One that cannot be read stays, so that it is reported. */
async function isMesh(local: LocalFile): Promise<boolean> {
  if (!/\.(gii|npz)(\.gz)?$/i.test(local.name) || isResultName(local.name)) return true;
  try {
    const file = await fileOf(local);
    return (
      file.size > LIMITS.fileBytes || (await holdsMesh(new Uint8Array(await file.arrayBuffer()), file.name))
    );
  } catch {
    return true;
  }
}

/** Puts what one folder holds into `meshes` and `folders`. */
async function listOne(
  { handle, entry, way }: Subfolder,
  meshes: ListedMesh[],
  folders: Map<string, Subfolder>,
) {
  const found = async (file: LocalFile, siblings: ListedMesh['siblings']) =>
    (await isMesh(file)) && meshes.push({ way: way + file.name, file, siblings });
  const foundFolder = (name: string, route: Routes) => {
    const inner = `${way}${name}/`;
    folders.set(inner, { ...folders.get(inner), ...route, way: inner });
  };

  const shown = new Set<string>();
  for await (const child of handle?.values() ?? []) {
    shown.add(child.name);
    if (child.name.startsWith('.')) continue;
    if (child.kind === 'directory') foundFolder(child.name, { handle: child });
    else if (handle && isMeshFileName(child.name)) await found(child, handle);
  }

  const entries = (entry ? await entriesIn(entry) : []).filter(({ name }) => !name.startsWith('.'));
  for (const child of entries.filter(({ isDirectory }) => isDirectory))
    foundFolder(child.name, { entry: child as FileSystemDirectoryEntry });
  const files = entries.filter(({ isFile }) => isFile);
  let siblings: File[] | undefined;
  for (const hidden of files.filter(({ name }) => isMeshFileName(name) && !shown.has(name))) {
    siblings ??= await Promise.all(files.filter(({ name }) => !isMeshFileName(name)).map(fileOfEntry));
    await found(await fileOfEntry(hidden), siblings);
  }
}

/** The meshes at any depth, and the folders that could not be listed in full. `onCount` may throw, to stop it. */
export async function listFolder(
  top: Routes,
  onCount: (meshes: number) => void,
): Promise<{ meshes: ListedMesh[]; unreadable: string[] }> {
  const meshes: ListedMesh[] = [];
  const unreadable: string[] = [];
  const waiting: Subfolder[] = [{ ...top, way: '' }];
  while (waiting.length > 0) {
    onCount(meshes.length);
    const found = new Map<string, Subfolder>();
    const list = (folder: Subfolder) =>
      listOne(folder, meshes, found).catch(() => unreadable.push(folder.way));
    await Promise.all(waiting.splice(-FOLDERS_AT_ONCE).map(list));
    for (const folder of found.values()) waiting.push(folder);
  }
  return { meshes, unreadable };
}
