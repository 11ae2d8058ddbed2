// From what the user hands over to the meshes of a batch, each with its own path and its own name.
import { group } from 'd3';
import { isMeshFileName } from '../../index.js';
import { hasStamp, isCommonName, isResultName, STAMP_BYTES } from '../../support/result-names.js';
import {
  byName,
  isFolder,
  listMeshes,
  localSource,
  type LocalFile,
  type MeshSource,
} from '../state/sources.js';
import { fileOf } from '../workers/read-source.js';
import { digestOf } from './app-client.js';
import { listFolder, type Routes } from './list-folder.js';
import { unnumbered, type Places } from './places.js';
import type { BatchInput } from './types.js';

export interface Offer {
  files: LocalFile[];
  folders: Routes[];
}

export interface OfferedMesh extends BatchInput {
  /** The file or folder that it came as or in, with that one's first mesh. Samples have none. */
  origin?: { path: string; item: LocalFile | FileSystemDirectoryHandle | undefined; first: LocalFile };
  /** Its name, unless another mesh has that too. */
  plainName: string;
}

const TAG_DIGITS = 4;
/** Enough of a file to tell it from another. */
const TAGGED_BYTES = 2 ** 20;

export const offerOf = (picked: readonly (LocalFile | FileSystemDirectoryHandle)[]): Offer => ({
  files: picked.filter((item): item is LocalFile => !isFolder(item)),
  folders: picked.filter(isFolder).map((handle) => ({ handle })),
});

export const offeredSample = (source: MeshSource): OfferedMesh => ({
  source,
  path: `sample:${source.name}`,
  plainName: source.name,
});

async function looseMeshes({ files, folders }: Offer, places: Places): Promise<OfferedMesh[]> {
  const sources = listMeshes(files).filter(({ name }) => folders.length === 0 || isMeshFileName(name));
  const meshes = sources.map(({ file }) => file);
  const handlePaths = await places.pathsOf(
    meshes.filter((file): file is FileSystemFileHandle => !(file instanceof File)),
  );
  const offered = [];
  for (const source of sources) {
    const { file } = source;
    const path =
      (file instanceof File ? undefined : handlePaths.shift()) ??
      (await places.pathOfFile(await fileOf(file)));
    const origin = { path, item: file, first: file };
    offered.push({ source, path, origin, plainName: file.name });
  }
  return offered;
}

/** One that cannot be read is none, so that it is reported. */
async function isResult({ plainName, source }: OfferedMesh): Promise<boolean> {
  if (!isCommonName(plainName) || source.kind !== 'local') return isResultName(plainName);
  return fileOf(source.file)
    .then((file) => file.slice(0, STAMP_BYTES).text())
    .then(hasStamp, () => false);
}

/** The meshes of an offer in the order of their names, and the folders that could not be listed. */
export async function listOffer(
  offer: Offer,
  places: Places,
  onFound: (folder: string, meshes: number) => void,
): Promise<{ meshes: OfferedMesh[]; unreadable: string[] }> {
  const found = await looseMeshes(offer, places);
  const unreadable: string[] = [];
  const names = offer.folders.map(({ handle, entry }) => (handle ?? entry)?.name ?? '');
  for (const [index, routes] of offer.folders.entries()) {
    const { handle } = routes;
    const name = names.find((other) => other === unnumbered(names[index])) ?? names[index];
    const listing = await listFolder(routes, (count) => onFound(name, found.length + count));
    unreadable.push(...listing.unreadable.map((way) => `${name}/${way}`));
    const listed = listing.meshes.map((mesh) => ({ ...mesh, name: `${name}/${mesh.way}` })).sort(byName);

    const [place] = handle ? await places.pathsOf([handle]) : [];
    const pathOf = handle && (await places.within(handle, place));
    let origin: OfferedMesh['origin'];
    for (const { name, way, file, siblings } of listed) {
      const path = pathOf?.(way) ?? (await places.pathOfFile(await fileOf(file), name));
      origin ??= { path: place ?? path, item: handle, first: file };
      found.push({ source: localSource(name, file, siblings), path, origin, plainName: name });
    }
  }
  // An earlier batch may have left its coloured meshes among the inputs.
  const areResults = await Promise.all(found.map(isResult));
  const originals = found.filter((_, index) => !areResults[index]);
  const meshes = originals.length > 0 ? originals : found;
  return { meshes: meshes.sort((one, other) => byName(one.source, other.source)), unreadable };
}

/** From the content, so that it is the same in any order of dropping, and in any browser. */
async function tagOf(first: LocalFile): Promise<string> {
  const bytes = await fileOf(first)
    .then((file) => file.slice(0, TAGGED_BYTES).arrayBuffer())
    .catch(() => new ArrayBuffer(0));
  return (await digestOf(new Uint8Array(bytes))).slice(0, TAG_DIGITS);
}

/** By path, a name for each mesh that has a namesake: "surf-3f2a/lh.off", or "3f2a/scan.off" for a single file. */
export async function namesApart(meshes: readonly OfferedMesh[]): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  const tags = new Map<string, string>();
  for (const [plainName, namesakes] of group(meshes, ({ plainName }) => plainName)) {
    if (namesakes.length === 1) continue;
    const taken = new Set<string>();
    for (const { path, origin } of namesakes.toSorted((one, other) => (one.path < other.path ? -1 : 1))) {
      if (!origin) continue;
      let tag = tags.get(origin.path) ?? (await tagOf(origin.first));
      tags.set(origin.path, tag);
      if (taken.has(tag)) tag += `-${taken.size + 1}`;
      taken.add(tag);
      names.set(path, plainName.includes('/') ? plainName.replace('/', `-${tag}/`) : `${tag}/${plainName}`);
    }
  }
  return names;
}
