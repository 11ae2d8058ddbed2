// How runs that share a folder keep out of each other's way. A browser cannot create a file exclusively, so nothing
// here does: a run first writes a file of its own, and then looks for those of others. Of two runs, at least one sees
// the other, and whoever sees gives way.
import { FORMATS } from '../stored/formats.js';
import type { Client, Folder } from './client.js';
import { readText } from './receipt.js';

/** A name that a run means to give to a mesh. */
export interface Claim {
  client: Client<unknown>['kind'];
  name: string;
  path: string;
  file: string;
  bytes?: number;
}

/** Like every `.partial` file, these outlive only a run that was killed. */
const fileName = (kind: string, run: string) => `.${kind}.${run}.partial`;

/** A turn takes milliseconds, so one that is still not over after so many tries belongs to a run that was killed. */
const MOST_TRIES = 60;
const MOST_PAUSE_MILLISECONDS = 100;

/** The other runs' files of a kind. Those of runs that are known to have ended are removed instead. */
async function filesOfOthers(folder: Folder, kind: string): Promise<string[]> {
  const others: string[] = [];
  // The second dot is that of a file which is still being written.
  const pattern = new RegExp(`^\\.(\\.?)${kind}\\.([a-z0-9]+)\\.partial(\\.|$)`);
  for (const name of await folder.list()) {
    const [, dot, run, more] = pattern.exec(name) ?? [];
    if (!run || run === folder.runs?.id) continue;
    if (await folder.runs?.hasEnded(run)) await folder.remove(name).catch(() => undefined);
    else if (!dot && !more) others.push(name);
  }
  return others;
}

/** Claims names until `withdrawClaims`, and returns what the other runs have claimed, by the file that says so. */
export async function claimNames(folder: Folder, claims: readonly Claim[]): Promise<Map<string, Claim[]>> {
  const others = new Map<string, Claim[]>();
  if (!folder.runs) return others;
  await folder.write(
    fileName('claim', folder.runs.id),
    JSON.stringify({ formatVersion: FORMATS.claims.version, claims }),
  );
  for (const name of await filesOfOthers(folder, 'claim')) {
    try {
      others.set(name, Array.from((JSON.parse(await readText(folder, name)) as { claims: Claim[] }).claims));
    } catch {
      // An empty file is about to be written, and its run will then see this one's.
      others.set(name, []);
    }
  }
  return others;
}

export async function withdrawClaims(folder: Folder): Promise<void> {
  if (folder.runs) await folder.remove(fileName('claim', folder.runs.id));
}

/** Does `work` while no other run does, as when a file that they share is read and rewritten. */
export async function inTurn<Value>(folder: Folder, work: () => Promise<Value>): Promise<Value> {
  if (!folder.runs) return work();
  const own = fileName('turn', folder.runs.id);
  const tries = new Map<string, number>();
  try {
    for (;;) {
      await folder.write(own, '');
      const others = await filesOfOthers(folder, 'turn');
      if (others.length === 0) return await work();
      await folder.remove(own);
      for (const name of tries.keys()) if (!others.includes(name)) tries.delete(name);
      for (const name of others) {
        tries.set(name, (tries.get(name) ?? 0) + 1);
        if (tries.get(name) === MOST_TRIES) await folder.remove(name);
      }
      await new Promise((resolve) => setTimeout(resolve, MOST_PAUSE_MILLISECONDS * Math.random()));
    }
  } finally {
    await folder.remove(own);
  }
}
