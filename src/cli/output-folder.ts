import { accessSync, constants, readdirSync, realpathSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { writeAtomically } from '../node/index.js';
import { MeshMserError } from '../support/errors.js';
import { writeFailure } from '../support/file-errors.js';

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

/** The folder of `--out`. Every file is written whole or not at all, and none replaces an input. */
export class OutputFolder {
  /** In lower case, as many file systems ignore it. */
  private readonly inputNames: Set<string>;

  constructor(
    readonly path: string,
    inputs: readonly string[],
  ) {
    this.inputNames = new Set(inputsWithin(path, inputs).map((name) => name.toLowerCase()));
  }

  /** Refuses, before any work is done, a folder that can be neither made nor written to. */
  checkWritable(): void {
    let nearest = resolve(this.path);
    while (realPathOf(nearest) === undefined && dirname(nearest) !== nearest) nearest = dirname(nearest);
    try {
      accessSync(`${nearest}/.`, constants.W_OK);
    } catch (cause) {
      throw writeFailure(this.path, cause);
    }
  }

  /** Returns the file's path. */
  async write(name: string, content: Uint8Array | string): Promise<string> {
    const path = join(this.path, name);
    if (this.inputNames.has(name.toLowerCase())) {
      throw new MeshMserError('write-failed', `cannot write ${path}: it is an input; choose another --out`);
    }
    await writeAtomically(path, content);
    return path;
  }

  /** Leaves an input alone. */
  remove(name: string): void {
    if (!this.inputNames.has(name.toLowerCase())) rmSync(join(this.path, name), { force: true });
  }

  /** Writes a file of the whole batch, which no other process is writing. */
  writeSole(name: string, content: string): Promise<string> {
    this.removePartialFiles([name]);
    return this.write(name, content);
  }

  /** Removes what a killed run left of the files whose names are these, or these and a suffix. Shards own the rest. */
  removePartialFiles(names: readonly string[]): void {
    if (realPathOf(`${this.path}/.`) === undefined) return;
    const ours = new Set(names);
    for (const entry of readdirSync(this.path)) {
      const [, name, stem] = /^\.((.+?)(?:\.[\w-]+\.\w+)?)\.[a-z0-9]+\.partial$/.exec(entry) ?? [];
      if (ours.has(name) || ours.has(stem)) rmSync(join(this.path, entry), { force: true });
    }
  }
}
