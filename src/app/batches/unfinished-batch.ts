// What a reload would lose of a batch into a folder: which files, which folder, which settings.
import { createStore, del, get, set } from 'idb-keyval';
import type { Picked } from '../state/sources.js';
import type { Recipe } from './types.js';

const KEY = 'unfinished';
/** A handle is stored as a reference, but a plain file as a copy. Beyond this, the user adds the files again. */
const MOST_COPIED_BYTES = 2 ** 28;

export interface UnfinishedBatch {
  formatVersion: 1;
  picked: Picked[];
  /** How many meshes it had; `picked` may give fewer. */
  total: number;
  folder: FileSystemDirectoryHandle;
  recipe: Recipe;
}

/** Storage may be full or switched off. A batch then runs as ever, and resumes if it is set up again by hand. */
async function withStore<Result>(use: (store: ReturnType<typeof createStore>) => Promise<Result>) {
  try {
    return await use(createStore('mesh-mser', 'batches'));
  } catch {
    return undefined;
  }
}

export async function rememberBatch(batch: Omit<UnfinishedBatch, 'formatVersion'>): Promise<void> {
  const copied = batch.picked.reduce((bytes, item) => bytes + (item instanceof File ? item.size : 0), 0);
  const picked = copied <= MOST_COPIED_BYTES ? batch.picked : [];
  await withStore((store) => set(KEY, { ...batch, picked, formatVersion: 1 }, store));
}

export async function recallBatch(): Promise<UnfinishedBatch | null> {
  const batch = await withStore((store) => get<UnfinishedBatch>(KEY, store));
  return batch?.formatVersion === 1 ? batch : null;
}

export async function forgetBatch(): Promise<void> {
  await withStore((store) => del(KEY, store));
}

/** After a reload the browser asks the user again, which it does only in answer to a click. */
export async function regainAccess({ picked, folder }: UnfinishedBatch): Promise<boolean> {
  if ((await folder.requestPermission({ mode: 'readwrite' })) !== 'granted') return false;
  for (const item of picked) {
    if (!(item instanceof File) && (await item.requestPermission({ mode: 'read' })) !== 'granted')
      return false;
  }
  return true;
}
