import { createStore, type UseStore } from 'idb-keyval';

let store: UseStore | undefined;

/** Storage may be full or switched off. A batch then runs as ever, and resumes if it is set up again by hand. */
export async function withStorage<Result>(use: (store: UseStore) => Promise<Result>) {
  try {
    return await use((store ??= createStore('mesh-mser', 'batches')));
  } catch {
    return undefined;
  }
}
