// What a folder held when a run began. Receipts are read only when asked for, and a mesh's own are found without
// looking at each namesake's: a study may have thousands of `lh.pial`.
import { foldName, outputNames } from '../batch/output-names.js';
import type { Folder, InputFile } from './client.js';
import { JOBS } from './job.js';
import { readReceipt, type Receipt } from './receipt.js';

/** The results under one name, by the suffix of their JSON. */
export type Holders = Record<string, Receipt | 'foreign'>;

const JSON_SUFFIXES = Object.values(JOBS).map(({ suffix }) => suffix);

/** A file's name as both clients would spell it. */
export const plainPath = (file: string): string =>
  file.replaceAll('\\', '/').replace(/^(sample:|(\.{0,2}\/)+)/, '');

export function addTo<Value>(groups: Map<string, Value[]>, key: string, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

const stemOf = (file: string) => foldName(outputNames([file])[0]);

/** What a mesh may have been called, if `name` was made of that with folders, an extension, a number or a digest. */
function stemsOf(name: string): Set<string> {
  const spellings = [/$/, /-\d+$/, /-[0-9a-f]{8}(-\d+)?$/, /-\d+-[0-9a-f]{8}$/].map((end) =>
    name.replace(end, ''),
  );
  const ends = [...new Set(spellings)].flatMap((whole) =>
    whole.split('_').map((_, at, parts) => parts.slice(at).join('_')),
  );
  return new Set(ends.flatMap((end) => (end.includes('.') ? [`${end}.x`, end] : [end])).map(stemOf));
}

export class FolderIndex {
  private readonly entries = new Map<string, string[]>();
  private readonly holders = new Map<string, Promise<Holders>>();
  private namesByStem: Map<string, string[]> | undefined;
  /** For each stem, the names of its results by their mesh's path, name, size and content. */
  private readonly namesakes = new Map<string, Promise<Map<string, string[]>>>();

  constructor(
    private readonly folder: Folder,
    listing: readonly string[],
  ) {
    for (const entry of listing) addTo(this.entries, foldName(entry), entry);
  }

  /** The entries that some file system would take for this one. */
  alike(name: string): string[] {
    return this.entries.get(foldName(name)) ?? [];
  }

  /** Jobs share the names of their exports, so a result of any of them holds a name for all. */
  holdersOf(name: string): Promise<Holders> {
    const files = JSON_SUFFIXES.flatMap((suffix) =>
      this.alike(name + suffix).map((entry) => ({ entry, suffix })),
    );
    const read = async () => {
      const holders: Holders = {};
      for (const { entry, suffix } of files) {
        const holder = entry === name + suffix ? await readReceipt(this.folder, name, suffix) : 'foreign';
        if (holder !== 'free' && !(holder === 'foreign' && holders[suffix])) holders[suffix] = holder;
      }
      return holders;
    };
    const holders = this.holders.get(name) ?? read();
    if (files.length > 0) this.holders.set(name, holders);
    return holders;
  }

  /** The names of the results that may be this mesh's, whatever else was in their batch. */
  async namesFor(file: string, mesh: InputFile): Promise<string[]> {
    const names = await this.namesakesOf(stemOf(plainPath(file)));
    if (names.size === 0) return [];
    const keys = [`path ${mesh.path}`, `file ${plainPath(file)}`];
    const stats = await mesh.stat();
    if (stats && names.has(`size ${stats.bytes}`))
      keys.push(`content ${await mesh.digest()}`, `content ${stats.bytes} ${Math.floor(stats.modified)}`);
    return keys.flatMap((key) => names.get(key) ?? []);
  }

  private namesakesOf(stem: string): Promise<Map<string, string[]>> {
    const read = async () => {
      const names = new Map<string, string[]>();
      for (const name of new Set(this.groupByStem().get(stem))) {
        for (const receipt of Object.values(await this.holdersOf(name))) {
          if (receipt === 'foreign') continue;
          const [{ path, bytes, modified = NaN, digest = `${bytes} ${Math.floor(modified)}` }] =
            receipt.inputs;
          for (const key of [
            `path ${path}`,
            `file ${plainPath(receipt.file)}`,
            `size ${bytes}`,
            `content ${digest}`,
          ])
            addTo(names, key, name);
        }
      }
      return names;
    };
    const names = this.namesakes.get(stem) ?? read();
    if (this.groupByStem().has(stem)) this.namesakes.set(stem, names);
    return names;
  }

  private groupByStem(): Map<string, string[]> {
    if (this.namesByStem) return this.namesByStem;
    this.namesByStem = new Map();
    for (const entry of [...this.entries.values()].flat()) {
      const suffix = JSON_SUFFIXES.find((end) => entry.endsWith(end));
      const name = suffix && entry.slice(0, -suffix.length);
      if (name) for (const stem of stemsOf(name)) addTo(this.namesByStem, stem, name);
    }
    return this.namesByStem;
  }
}
