// A result belongs to its input's path, but a page never learns a path: ann/surf and bob/surf are both "surf" to it.
// So each file or folder that the user hands over becomes a place with a random name, which this browser remembers,
// and a mesh's path is that of a place and the way from there: "browser:3f2a9c01d4e7b658/inner/lh.off".
import { get, update } from 'idb-keyval';
import { isFolder } from '../state/sources.js';
import { withStorage } from './browser-storage.js';

type Handle = FileSystemFileHandle | FileSystemDirectoryHandle;

interface Place {
  path: string;
  handle: Handle;
  /** A file's name, by which most of thousands are passed over. */
  stem?: string;
}

const KEY = 'places';
/** The oldest are forgotten. Their results are then known by content alone, and none is replaced. */
const MOST_PLACES = 4096;

const newPath = (): string =>
  `browser:${Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(16)).join('')}`;

const storedPlaces = async (): Promise<Place[]> =>
  (await withStorage((store) => get<Place[]>(KEY, store))) ?? [];

/** Chrome numbers the namesakes of one drop in their order, as in "surf (1)" and "scan (1).off". */
export const unnumbered = (name: string): string => name.replace(/ \(\d+\)(?=\.|$)/, '');

/** The names that lead from one to the other: none if they are the same, and null if there is no way. */
async function wayBetween(outer: Handle, inner: Handle): Promise<string[] | null> {
  if (isFolder(outer)) return outer.resolve(inner).catch(() => null);
  return (await outer.isSameEntry(inner).catch(() => false)) ? [] : null;
}

/** An edit spoils every `File` that was made before it. A file that is gone fails with another error. */
const wasEdited = (file: File): Promise<boolean> =>
  file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => false,
      (error) => error.name === 'NotReadableError',
    );

/** The dates alone would not do: an archive gives one date to scans of one size. */
export async function areAlike(one: File, other: File): Promise<boolean> {
  if (one.name !== other.name || one.size !== other.size) return false;
  const contents = await Promise.all([one, other].map((file) => file.arrayBuffer())).catch(() => null);
  return contents !== null && indexedDB.cmp(contents[0], contents[1]) === 0;
}

export class Places {
  private known: Place[] = [];
  /** Files from a dialog have no handle, so they are known only while the page lives. By name. */
  private readonly files = new Map<string, { path: string; file?: File }[]>();

  /** The handles' paths. One that lies in a known folder goes by that folder. */
  async pathsOf(handles: readonly Handle[]): Promise<string[]> {
    const stored = new Map([...(await storedPlaces()), ...this.known].map((place) => [place.path, place]));
    this.known = [...stored.values()];
    const added: Place[] = [];
    const paths = [];
    for (const handle of handles) {
      let path = await this.find(handle);
      if (path === undefined) {
        path = newPath();
        const stem = isFolder(handle) ? undefined : unnumbered(handle.name);
        for (const places of [this.known, added]) places.push({ path, handle, stem });
      }
      paths.push(path);
    }
    const append = (places: Place[] = []) => [...places, ...added].slice(-MOST_PLACES);
    if (added.length > 0) await withStorage((store) => update(KEY, append, store));
    return paths;
  }

  /** Gives the path of what lies at `way` in a folder. What was a place before the folder was keeps its path. */
  async within(folder: FileSystemDirectoryHandle, path: string): Promise<(way: string) => string> {
    const inner = new Map<string, string>();
    for (const place of this.known) {
      const way = await wayBetween(folder, place.handle);
      if (way?.length) inner.set(way.join('/'), place.path);
    }
    return (way) => {
      for (let end = way.length; end > 0; end = way.lastIndexOf('/', end - 1)) {
        const place = inner.get(way.slice(0, end));
        if (place) return place + way.slice(end);
      }
      return `${path}/${way}`;
    };
  }

  async pathOfFile(file: File, name = file.name): Promise<string> {
    const namesakes = this.files.get(name) ?? [];
    this.files.set(name, namesakes);
    const edited = [];
    for (const earlier of namesakes) {
      if (earlier.file?.lastModified === file.lastModified && (await areAlike(earlier.file, file)))
        return earlier.path;
      if (!earlier.file || (await wasEdited(earlier.file))) edited.push(earlier);
    }
    // Of two edited namesakes either could be this one, and a wrong guess would replace the other's results.
    if (edited.length === 1) return Object.assign(edited[0], { file }).path;
    const path = `${newPath()}/${file.name}`;
    namesakes.push({ path, file });
    return path;
  }

  /** The next file of this name is the one that had this path before a reload. */
  expectFile(name: string, path: string): void {
    const namesakes = this.files.get(name) ?? [];
    if (!namesakes.some((earlier) => earlier.path === path)) this.files.set(name, [...namesakes, { path }]);
  }

  private async find(handle: Handle): Promise<string | undefined> {
    const stem = unnumbered(handle.name);
    for (const place of this.known) {
      if (place.stem !== undefined && place.stem !== stem) continue;
      const way = await wayBetween(place.handle, handle);
      if (way) return [place.path, ...way].join('/');
    }
    return undefined;
  }
}

/** Tells whether a file is seen to be at a path. Without leave to look, as after a reload, none is. */
export async function pathChecker(): Promise<(path: string) => Promise<boolean>> {
  const handles = new Map((await storedPlaces()).map(({ path, handle }) => [path, handle]));
  return async (path) => {
    const [place, ...way] = path.split('/');
    try {
      let handle = handles.get(place);
      for (const [depth, name] of way.entries()) {
        if (!handle || !isFolder(handle)) return false;
        handle = await (depth < way.length - 1
          ? handle.getDirectoryHandle(name)
          : handle.getFileHandle(name));
      }
      return handle !== undefined && !isFolder(handle) && Boolean(await handle.getFile());
    } catch {
      return false;
    }
  };
}
