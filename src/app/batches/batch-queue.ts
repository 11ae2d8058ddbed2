import { batch, computed, signal, type Signal } from '@preact/signals';
import type { MeshSource } from '../state/sources.js';
import { baseName, plural, tellingNames } from '../ui/format.js';
import { fileOf } from '../workers/read-source.js';
import { listOffer, namesApart, type Offer, type OfferedMesh } from './batch-inputs.js';
import { areAlike, Places } from './places.js';
import type { FileOutcome } from './types.js';

/** Each has its own signals, so that one mesh's news redraws one tile of thousands. */
export interface Entry extends OfferedMesh {
  working: Signal<boolean>;
  outcome: Signal<FileOutcome | null>;
}

const NONE = { done: 0, kept: 0, failed: 0, searchable: 0 };

/** The meshes of a batch and what has become of each. A mesh is in it once, however often it is added. */
export class BatchQueue {
  readonly entries = signal<readonly Entry[]>([]);
  /** Of the entries' outcomes. Those that are kept are also done. */
  readonly counts = signal(NONE);
  readonly listing = signal<{ folder: string; meshes: number } | null>(null);
  /** By path, as little of each name as tells it from the others. */
  readonly labels = computed(() => {
    const labels = tellingNames(this.entries.value.map(({ source }) => source.name));
    return new Map(this.entries.value.map(({ path }, index) => [path, labels[index]]));
  });
  readonly places = new Places();
  /** The paths that the user has taken out. */
  readonly removed = new Set<string>();
  private readonly byPath = new Map<string, Entry>();
  private listings: Promise<unknown> = Promise.resolve();
  private lifetime = new AbortController();

  /** Resolves when all that has been offered so far is in the queue. */
  listed(): Promise<unknown> {
    return this.listings;
  }

  /** Lists one offer at a time, and returns what the user should know. `stopListing` rejects it. */
  take(offer: Offer): Promise<string[]> {
    const { signal } = this.lifetime;
    const remarks = this.listings.then(async () => {
      try {
        const { meshes, unreadable } = await listOffer(offer, this.places, (folder, meshes) => {
          signal.throwIfAborted();
          this.listing.value = { folder, meshes };
        });
        const fresh = meshes.filter(({ path }) => !this.byPath.has(path));
        const names = await namesApart([
          ...new Map([...this.entries.value, ...meshes].map((mesh) => [mesh.path, mesh])).values(),
        ]);
        signal.throwIfAborted();
        this.add(meshes, names);
        const repeated = meshes.length - fresh.length;
        return [
          ...unreadable.map((folder) => `“${folder}” could not be listed in full.`),
          ...(meshes.length === 0 ? ['There are no mesh files in that folder.'] : []),
          ...(repeated > 0 ? [`${plural(repeated, 'mesh was', 'meshes were')} in the queue already.`] : []),
        ];
      } finally {
        this.listing.value = null;
      }
    });
    this.listings = remarks.catch(() => undefined);
    return remarks;
  }

  /** A mesh that is there already keeps its place, and is read from its new source. */
  add(meshes: readonly OfferedMesh[], names = new Map<string, string>()): void {
    for (const mesh of meshes) {
      const { working, outcome } = this.byPath.get(mesh.path) ?? {
        working: signal(false),
        outcome: signal(null),
      };
      this.byPath.set(mesh.path, { ...mesh, working, outcome });
      this.removed.delete(mesh.path);
    }
    for (const [path, name] of names) {
      const entry = this.byPath.get(path);
      if (entry) this.byPath.set(path, { ...entry, source: { ...entry.source, name } });
    }
    this.entries.value = [...this.byPath.values()];
  }

  remove(paths: readonly string[]): void {
    batch(() => {
      for (const path of paths) {
        this.record(path, null);
        this.byPath.delete(path);
        this.removed.add(path);
      }
      this.entries.value = [...this.byPath.values()];
    });
  }

  stopListing(): void {
    this.lifetime.abort();
    this.lifetime = new AbortController();
  }

  clear(): void {
    this.stopListing();
    this.remove([...this.byPath.keys()]);
    this.removed.clear();
  }

  get(path: string): Entry | undefined {
    return this.byPath.get(path);
  }

  record(path: string, outcome: FileOutcome | null): void {
    const entry = this.byPath.get(path);
    if (!entry) return;
    const counts = { ...this.counts.value };
    for (const [counted, step] of [
      [entry.outcome.value, -1],
      [outcome, 1],
    ] as const) {
      if (counted) counts[counted.error === undefined ? 'done' : 'failed'] += step;
      if (counted?.resumed) counts.kept += step;
      if (counted?.searchable) counts.searchable += step;
    }
    batch(() => {
      entry.working.value = false;
      entry.outcome.value = outcome;
      this.counts.value = counts;
    });
  }

  /** The entry of a mesh that was opened from its tile, or by another route. */
  async find(source: MeshSource): Promise<Entry | undefined> {
    const entries = this.entries.value;
    const same = entries.find((entry) => entry.source.id === source.id);
    if (same || source.kind === 'sample') return same;
    const file = await contentOf(source);
    for (const entry of entries) {
      if (entry.source.kind !== 'local' || entry.source.file.name !== file?.name) continue;
      const other = await contentOf(entry.source);
      if (source.kind === 'local' && other?.lastModified !== file.lastModified) continue;
      if (other && (await areAlike(file, other))) return entry;
    }
    return undefined;
  }
}

async function contentOf(source: Exclude<MeshSource, { kind: 'sample' }>): Promise<File | undefined> {
  try {
    if (source.kind === 'local') return await fileOf(source.file);
    return new File([await (await fetch(source.url)).blob()], baseName(source.name));
  } catch {
    return undefined;
  }
}
