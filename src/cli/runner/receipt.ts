// A stored result ends with a receipt: what it was made from, and which files go with it. So resuming needs no
// journal, and shards share nothing but the folder. Paths are relative to the folder, which may move with its inputs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { sampleNameOf, statOrNothing } from '../inputs.js';
import type { Result } from '../jobs/types.js';
import type { Plan } from './types.js';

export interface Stamp {
  path: string;
  bytes?: number;
  modified?: number;
}

export interface Receipt {
  request: string;
  vertices: number;
  /** The mesh first, then every other file that was read. */
  inputs: Stamp[];
  outputs: { name: string; bytes: number; digest: string }[];
}

export type StoredResult = Result & { file: string; receipt: Receipt };

/** These decide where and how fast the work is done, or name files that are stamped instead. */
const INCIDENTAL = ['backend', 'threads', 'cache', 'list', 'shard', 'resume', 'json', 'out'];
const STAMPED = ['weightFile', 'vocabulary'];

export const digestOf = (content: Uint8Array | string): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 16);

/** Equal for two runs that give a mesh the same results. */
export function requestOf({ job, flags }: Pick<Plan, 'job' | 'flags'>): string {
  const settings = Object.entries(flags)
    .filter(([name]) => !INCIDENTAL.includes(name))
    .map(([name, value]) => (STAMPED.includes(name) ? name : `${name}=${String(value)}`));
  return [__VERSION__, job, ...settings.sort()].join(' ');
}

export function stampOf(file: string, folder: string): Stamp {
  if (sampleNameOf(file) !== undefined) return { path: file };
  const stats = statOrNothing(file);
  return { path: relative(folder, file), bytes: stats?.size, modified: stats?.mtimeMs };
}

export function readStoredResult(path: string): StoredResult | undefined {
  try {
    const stored = statOrNothing(path) && (JSON.parse(readFileSync(path, 'utf8')) as StoredResult);
    return stored?.formatVersion === 1 && stored.receipt.inputs.length > 0 ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the receipt is that of another mesh, which still exists. */
export function belongsToAnother({ inputs: [mesh] }: Receipt, file: string, folder: string): boolean {
  if (mesh.path === stampOf(file, folder).path) return false;
  const other = statOrNothing(resolve(folder, mesh.path));
  const own = statOrNothing(file);
  if (!other) return sampleNameOf(mesh.path) !== undefined;
  return other.dev !== own?.dev || other.ino !== own.ino;
}

/** Whether the same was asked of `files`, and nothing has changed since the result at `path` was written. */
export function isCurrent(receipt: Receipt, request: string, files: string[], path: string): boolean {
  const folder = dirname(path);
  const isUnchanged = (input: Stamp) => {
    const stats = statOrNothing(resolve(folder, input.path));
    return stats?.size === input.bytes && stats?.mtimeMs === input.modified;
  };
  const written = statOrNothing(path)?.mtimeMs ?? 0;
  const isIntact = ({ name, bytes, digest }: Receipt['outputs'][number]) => {
    const stats = statOrNothing(join(folder, name));
    // A file that is newer than its receipt was copied, or replaced by a run that did not finish.
    return (
      stats?.size === bytes &&
      (stats.mtimeMs <= written || digestOf(readFileSync(join(folder, name))) === digest)
    );
  };
  return (
    receipt.request === request &&
    files.every((file) => receipt.inputs.some((input) => input.path === stampOf(file, folder).path)) &&
    receipt.inputs.every(isUnchanged) &&
    receipt.outputs.every(isIntact)
  );
}
