import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statOrNothing } from '../inputs.js';
import { JSON_SUFFIXES } from '../jobs/index.js';
import type { ResultFile } from '../jobs/types.js';
import { OutputFolder } from '../output-folder.js';
import { belongsToAnother, digestOf, isCurrent, readStoredResult, requestOf, stampOf } from './receipt.js';
import type { Receipt, Stamp, StoredResult } from './receipt.js';
import type { MeshTask, Plan } from './types.js';

export interface Saved {
  /** What the files' names begin with. */
  name: string;
  paths: string[];
}

/** The results of one kind of job under `--out`. A mesh's JSON is written last, and marks it as done. */
export class ResultStore {
  private readonly folder: OutputFolder;
  private readonly request: string;
  private readonly suffix: string;

  constructor(
    private readonly path: string,
    plan: Plan,
  ) {
    this.suffix = JSON_SUFFIXES[plan.job];
    this.folder = new OutputFolder(path, plan.protectedPaths);
    this.request = requestOf(plan);
  }

  stamp(file: string): Stamp {
    return stampOf(file, this.path);
  }

  /** The stored result, if it is what this run would make of the mesh and the other `files`. */
  find(task: MeshTask, files: string[]): { name: string; stored: StoredResult } | undefined {
    const { name, stored } = this.locate(task);
    if (!stored || !isCurrent(stored.receipt, this.request, [task.file, ...files], this.jsonPath(name)))
      return undefined;
    return { name, stored };
  }

  async save(
    task: MeshTask,
    json: string,
    files: AsyncIterable<ResultFile> | ResultFile[],
    source: Pick<Receipt, 'vertices' | 'inputs'>,
  ): Promise<Saved> {
    const { name, stored } = this.locate(task);
    const receipt: Receipt = { request: this.request, ...source, outputs: [] };
    for await (const [suffix, content] of files) {
      await this.folder.write(name + suffix, content);
      receipt.outputs.push({ name: name + suffix, bytes: content.length, digest: digestOf(content) });
    }
    await this.folder.write(
      name + this.suffix,
      `${json.slice(0, -1)},"receipt":${JSON.stringify(receipt)}}\n`,
    );
    if (stored) this.removeSurplusRegions(stored.receipt, receipt);
    const names = [name + this.suffix, ...receipt.outputs.map((output) => output.name)];
    return { name, paths: names.map((entry) => join(this.path, entry)) };
  }

  /** An earlier run may have found more regions. Its last meshes would pass for this run's, unless they were edited. */
  private removeSurplusRegions(earlier: Receipt, { outputs }: Receipt): void {
    const kindOf = (name: string) => /^[^/\\]*\.region-\d+(\.[a-z]+)$/.exec(name)?.[1];
    const kind = outputs.map(({ name }) => kindOf(name)).find(Boolean);
    for (const { name, digest } of kind ? earlier.outputs : []) {
      const path = join(this.path, name);
      const isSurplus = kindOf(name) === kind && !outputs.some((output) => output.name === name);
      if (isSurplus && statOrNothing(path) && digestOf(readFileSync(path)) === digest)
        this.folder.remove(name);
    }
  }

  /** An earlier command may have given the name to another mesh. This one then adds a digest of its own path. */
  private locate({ file, name }: MeshTask): { name: string; stored: StoredResult | undefined } {
    const stored = readStoredResult(this.jsonPath(name));
    // Commands share the names of their exports, so another kind of result holds the name too.
    const holder =
      stored ??
      Object.values(JSON_SUFFIXES)
        .map((suffix) => readStoredResult(join(this.path, name + suffix)))
        .find(Boolean);
    if (!holder || !belongsToAnother(holder.receipt, file, this.path)) return { name, stored };
    const own = `${name}-${digestOf(this.stamp(file).path).slice(0, 8)}`;
    return { name: own, stored: readStoredResult(this.jsonPath(own)) };
  }

  private jsonPath(name: string): string {
    return join(this.path, name + this.suffix);
  }
}
