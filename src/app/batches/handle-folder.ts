import { MeshMserError } from '../../index.js';
import type { Folder } from '../../jobs/client.js';
import { messageOf } from '../../jobs/connection.js';

/** The system's code for a fault that every further file would meet. */
const FOLDER_FAULTS: Record<string, string> = {
  NotAllowedError: 'EACCES',
  SecurityError: 'EACCES',
  NoModificationAllowedError: 'EROFS',
  QuotaExceededError: 'ENOSPC',
};

/** A folder on disk, through the File System Access API. */
export class HandleFolder implements Folder {
  readonly runs: Folder['runs'];

  /**
   * `path` is the folder's place. Only one tab at a time writes to it, so its runs in this browser share an id, and
   * each takes over the claims of one that was cut short.
   */
  constructor(
    private readonly handle: FileSystemDirectoryHandle,
    path: string,
    readonly isInput?: (name: string) => boolean,
  ) {
    this.runs = { id: path.split('/')[0].replace(':', ''), hasEnded: async () => false };
  }

  async list(): Promise<string[]> {
    const names = [];
    try {
      for await (const name of this.handle.keys()) names.push(name);
    } catch (error) {
      await this.fail(this.handle.name, error);
    }
    return names;
  }

  async stat(name: string) {
    const file = await this.fileNamed(name);
    return file && { bytes: file.size, modified: file.lastModified };
  }

  async read(name: string, start?: number, end?: number): Promise<Uint8Array | undefined> {
    const file = await this.fileNamed(name);
    return file && new Uint8Array(await file.slice(start, end).arrayBuffer());
  }

  /** The browser writes to a swap file and renames it, so a reload leaves no half-written result. */
  async write(name: string, content: Uint8Array | string): Promise<void> {
    try {
      const file = await (await this.handle.getFileHandle(name, { create: true })).createWritable();
      await file.write(content as BufferSource | string);
      await file.close();
    } catch (error) {
      await this.fail(name, error);
    }
  }

  async remove(name: string): Promise<void> {
    await this.handle
      .removeEntry(name)
      .catch((error) => error.name === 'NotFoundError' || this.fail(name, error));
  }

  private fileNamed(name: string): Promise<File | undefined> {
    return this.handle
      .getFileHandle(name)
      .then((file) => file.getFile())
      .catch(() => undefined);
  }

  private async fail(name: string, error: unknown): Promise<never> {
    const isThere = await this.handle
      .keys()
      .next()
      .then(Boolean, () => false);
    const code = FOLDER_FAULTS[(error as Error).name] ?? (isThere ? undefined : 'ENOTDIR');
    const advice = code ? ' Check that the folder exists and has room, then carry on.' : '';
    throw new MeshMserError('write-failed', `Cannot write ${name}: ${messageOf(error)}${advice}`, {
      cause: { code },
    });
  }
}
