import { join } from 'node:path';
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

  constructor(
    private readonly path: string,
    private readonly suffix: string,
    plan: Plan,
  ) {
    this.folder = new OutputFolder(path, plan.protectedPaths);
    this.request = requestOf(plan);
  }

  stamp(file: string): Stamp {
    return stampOf(file, this.path);
  }

  /** The stored result, if it is what this run would make of the mesh and the other `files`. */
  find(task: MeshTask, files: string[]): (Saved & { stored: StoredResult }) | undefined {
    const { name, stored } = this.locate(task);
    if (!stored || !isCurrent(stored.receipt, this.request, [task.file, ...files], this.jsonPath(name)))
      return undefined;
    return { ...this.saved(name, stored.receipt), stored };
  }

  async save(
    task: MeshTask,
    json: string,
    files: AsyncIterable<ResultFile> | ResultFile[],
    source: Pick<Receipt, 'vertices' | 'inputs'>,
  ): Promise<Saved> {
    const { name } = this.locate(task);
    const receipt: Receipt = { request: this.request, ...source, outputs: [] };
    for await (const [suffix, content] of files) {
      await this.folder.write(name + suffix, content);
      receipt.outputs.push({ name: name + suffix, bytes: content.length, digest: digestOf(content) });
    }
    await this.folder.write(
      name + this.suffix,
      `${json.slice(0, -1)},"receipt":${JSON.stringify(receipt)}}\n`,
    );
    return this.saved(name, receipt);
  }

  /** An earlier command may have given the name to another mesh. This one then adds a digest of its own path. */
  private locate({ file, name }: MeshTask): { name: string; stored: StoredResult | undefined } {
    const stored = readStoredResult(this.jsonPath(name));
    if (!stored || !belongsToAnother(stored.receipt, file, this.path)) return { name, stored };
    const own = `${name}-${digestOf(this.stamp(file).path).slice(0, 8)}`;
    return { name: own, stored: readStoredResult(this.jsonPath(own)) };
  }

  private jsonPath(name: string): string {
    return join(this.path, name + this.suffix);
  }

  private saved(name: string, { outputs }: Receipt): Saved {
    const names = [name + this.suffix, ...outputs.map((output) => output.name)];
    return { name, paths: names.map((entry) => join(this.path, entry)) };
  }
}
