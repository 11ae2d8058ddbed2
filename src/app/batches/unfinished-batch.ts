// What a reload would lose of a batch into a folder: which meshes, which folder, which settings. A tab holds a lock
// for as long as it writes into a folder, which keeps other tabs out, and tells them that the batch is alive.
import { signal } from '@preact/signals';
import { del, get, keys, set } from 'idb-keyval';
import { isFolder, type Picked } from '../state/sources.js';
import type { OfferedMesh } from './batch-inputs.js';
import { withStorage } from './browser-storage.js';
import type { Recipe } from './types.js';

/** Version 0.1.0 kept one batch, under this key alone. */
const KEY = 'unfinished';
/** A tab that is being closed or reloaded holds its lock for a moment longer. */
const LOCK_PATIENCE_MILLISECONDS = 1500;

interface StoredBatch {
  formatVersion: 1;
  /** Handles. Version 0.1.0 also stored copies of files, which may be out of date, and so are not used. */
  picked: Picked[];
  samples?: string[];
  /** The files that have no handle, and must be added again. */
  files?: { name: string; path: string }[];
  /** The paths of meshes that were taken out of the queue. */
  removed?: string[];
  /** How many meshes it had; `picked` may give fewer. */
  total: number;
  folder: FileSystemDirectoryHandle;
  recipe: Recipe;
}

export interface UnfinishedBatch extends StoredBatch {
  key: string;
}

export const keyOfFolder = (path: string): string => `${KEY} ${path}`;

/** Holds a results folder until `signal` aborts. False if another tab does. */
export function claimFolder(key: string, signal: AbortSignal): Promise<boolean> {
  const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
  return new Promise((answer) => {
    const patience = { signal: AbortSignal.timeout(LOCK_PATIENCE_MILLISECONDS) };
    const hold = () => (answer(true), signal.aborted || released);
    navigator.locks.request(key, patience, hold).catch(() => answer(false));
  });
}

export class UnfinishedBatches {
  /** Those that no tab is running. */
  readonly abandoned = signal<readonly UnfinishedBatch[]>([]);
  private readonly otherTabs = new BroadcastChannel(KEY);

  constructor() {
    this.otherTabs.onmessage = ({ data }: MessageEvent<string>) => this.watch(data);
    void withStorage(keys).then((all = []) => {
      for (const key of all.map(String)) if (key.startsWith(KEY)) this.watch(key);
    });
  }

  async remember(
    key: string,
    batch: Pick<StoredBatch, 'folder' | 'recipe' | 'removed'>,
    meshes: readonly OfferedMesh[],
  ): Promise<void> {
    const origins = new Map(meshes.map(({ origin }) => [origin?.path, origin?.item]));
    const stored: StoredBatch = {
      ...batch,
      formatVersion: 1,
      total: meshes.length,
      picked: [...origins.values()].flatMap((item) => (!item || item instanceof File ? [] : item)),
      samples: meshes.flatMap(({ source }) => (source.kind === 'sample' ? source.name : [])),
      files: meshes.flatMap(({ origin, path }) =>
        origin?.item instanceof File ? { name: origin.item.name, path } : [],
      ),
    };
    this.withdraw(key);
    await withStorage((store) => set(key, stored, store));
    this.otherTabs.postMessage(key);
  }

  async forget(key: string): Promise<void> {
    this.withdraw(key);
    await withStorage((store) => del(key, store));
    this.otherTabs.postMessage(key);
  }

  /** Takes back the offer in this tab. */
  withdraw(key: string): void {
    this.abandoned.value = this.abandoned.value.filter((batch) => batch.key !== key);
  }

  /** Offers the batch once its folder is free, if it is still unfinished then. */
  private watch(key: string): void {
    this.withdraw(key);
    void navigator.locks?.request(key, { mode: 'shared' }, async () => {
      const batch = await withStorage((store) => get<StoredBatch>(key, store));
      this.withdraw(key);
      if (batch?.formatVersion === 1) this.abandoned.value = [...this.abandoned.value, { ...batch, key }];
    });
  }
}

const isOpen = async (handle: FileSystemHandle, mode: FileSystemPermissionMode) =>
  (await handle.queryPermission({ mode })) === 'granted';

async function nextClosedFolder({ folder, picked }: UnfinishedBatch) {
  if (!(await isOpen(folder, 'readwrite'))) return { handle: folder, mode: 'readwrite' as const };
  for (const handle of picked.filter(isFolder)) {
    if (!(await isOpen(handle, 'read'))) return { handle, mode: 'read' as const };
  }
  return null;
}

/**
 * Asks for one folder at most, and names the next that is closed. A prompt needs a fresh click: without transient
 * activation, which the first prompt uses up or outlasts, `requestPermission` throws a SecurityError.
 */
export async function regainAccess(batch: UnfinishedBatch): Promise<string | null> {
  const closed = await nextClosedFolder(batch);
  if (closed && (await closed.handle.requestPermission({ mode: closed.mode })) !== 'granted')
    throw new Error(`The batch needs “${closed.handle.name}”. Resume it again, and allow access.`);
  return (await nextClosedFolder(batch))?.handle.name ?? null;
}

/** What may be read without asking. Single files would cost a prompt each: dropping them again is quicker. */
export async function readableItems({ picked }: UnfinishedBatch): Promise<Picked[]> {
  const readable = await Promise.all(picked.map((item) => !(item instanceof File) && isOpen(item, 'read')));
  return picked.filter((_, index) => readable[index]);
}
