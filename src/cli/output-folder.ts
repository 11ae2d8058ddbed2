import { accessSync, closeSync, constants, fstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { realpathSync, rmdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { FileStats, Folder } from '../jobs/client.js';
import { freeName } from '../jobs/summary.js';
import { writeAtomically } from '../node/index.js';
import { MeshMserError } from '../support/errors.js';
import { writeFailure } from '../support/file-errors.js';
import { statOrNothing } from './inputs.js';

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** The names of the entries of `folder` that are inputs, or that inputs link to. */
export function inputsWithin(folder: string, inputs: readonly string[]): string[] {
  const home = realPathOf(folder);
  if (home === undefined) return [];
  return inputs
    .flatMap((input) => [input, realPathOf(input) ?? input])
    .filter((path) => realPathOf(dirname(path)) === home)
    .map((path) => basename(path));
}

export function fileStats(path: string): FileStats | undefined {
  const stats = statOrNothing(path);
  return stats && { bytes: stats.size, modified: stats.mtimeMs, changed: stats.ctimeMs };
}

/** Containers may share a host's name, but then not their process numbers. */
function machineId(): string {
  const text = `${hostname()} ${statOrNothing('/proc/self/ns/pid')?.ino}`;
  return [...text]
    .reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619) >>> 0, 1)
    .toString(16);
}

/** A run is known by its machine and its process. */
function processRuns(): NonNullable<Folder['runs']> {
  const machine = `${machineId()}p`;
  return {
    id: `${machine}${process.pid}r${Math.random().toString(36).slice(2, 8)}`,
    async hasEnded(id) {
      if (!id.startsWith(machine)) return false;
      const pid = parseInt(id.slice(machine.length));
      try {
        // Signal 0 only asks. This process's own number can be another run's only if that one is over.
        return process.kill(pid, 0) && pid === process.pid;
      } catch (error) {
        return (error as NodeJS.ErrnoException).code === 'ESRCH';
      }
    },
  };
}

/**
 * The folder of `--out`. Every file is written whole or not at all, and none replaces an input. Calls are synchronous
 * within: each asynchronous step would wait for a core, and in a batch every core is busy.
 */
export class OutputFolder implements Folder {
  readonly runs = processRuns();
  /** In lower case, as many file systems ignore it. */
  private readonly inputNames: Set<string>;
  /** Those of the path's folders that are yet to be made, the innermost first. */
  private readonly missing: string[] = [];

  constructor(
    readonly path: string,
    inputs: readonly string[],
  ) {
    this.inputNames = new Set(inputsWithin(path, inputs).map((name) => name.toLowerCase()));
    for (let at = resolve(path); realPathOf(at) === undefined && dirname(at) !== at; at = dirname(at))
      this.missing.push(at);
  }

  /** Refuses, before any work is done, a folder that can be neither made nor written to. */
  checkWritable(): void {
    const outermost = this.missing.at(-1);
    try {
      accessSync(`${outermost === undefined ? this.path : dirname(outermost)}/.`, constants.W_OK);
    } catch (cause) {
      throw writeFailure(this.path, cause);
    }
  }

  isInput(name: string): boolean {
    return this.inputNames.has(name.toLowerCase());
  }

  async list(): Promise<string[]> {
    return statOrNothing(this.path)?.isDirectory() ? readdirSync(this.path) : [];
  }

  async stat(name: string): Promise<FileStats | undefined> {
    return fileStats(join(this.path, name));
  }

  async read(name: string, start = 0, end = Infinity): Promise<Uint8Array | undefined> {
    const path = join(this.path, name);
    // A pipe of this name would never answer.
    if (!statOrNothing(path)?.isFile()) return undefined;
    let file: number | undefined;
    try {
      file = openSync(path, 'r');
      const { size } = fstatSync(file);
      const first = start < 0 ? Math.max(0, size + start) : start;
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - first));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, first));
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw writeFailure(path, cause);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  /** Returns the file's path. */
  async write(name: string, content: Uint8Array | string): Promise<string> {
    const path = join(this.path, name);
    if (this.isInput(name)) {
      throw new MeshMserError('write-failed', `cannot write ${path}: it is an input; choose another --out`);
    }
    await writeAtomically(path, content);
    return path;
  }

  /** Leaves an input alone. */
  async remove(name: string): Promise<void> {
    if (!this.isInput(name)) rmSync(join(this.path, name), { force: true });
  }

  /** Writes a file of the whole batch, under a numbered name if the user has a file of this one. Returns its path. */
  async writeSole(name: string, content: string): Promise<string> {
    const free = await freeName(this, name);
    await this.removePartialFiles(free);
    return this.write(free, content);
  }

  /** A run that had nothing to write leaves no folder behind. */
  removeIfUnused(): void {
    try {
      for (const folder of this.missing) rmdirSync(folder);
    } catch {
      // It holds something.
    }
  }

  /** Removes what a killed run left of a file that no other process is writing. */
  private async removePartialFiles(name: string): Promise<void> {
    for (const entry of await this.list()) {
      if (/^\.(.+)\.[a-z0-9]+\.partial$/.exec(entry)?.[1] === name) await this.remove(entry);
    }
  }
}
