import { deflateSync, Zip, ZipPassThrough } from 'fflate';
import { MeshMserError } from '../../index.js';
import { messageOf } from '../workers/task-port.js';

/** Where a batch's results go. */
export interface Output {
  read(name: string): Promise<Blob | undefined>;
  write(name: string, content: Blob): Promise<void>;
  /** Writes the last file, and gives the archive if there is one. */
  close(name: string, content: Blob): Promise<Blob | null>;
}

export class FolderOutput implements Output {
  constructor(private readonly folder: FileSystemDirectoryHandle) {}

  read(name: string): Promise<Blob | undefined> {
    return this.folder.getFileHandle(name).then(
      (handle) => handle.getFile(),
      () => undefined,
    );
  }

  /** The browser writes to a swap file and renames it, so a reload leaves no half-written result. */
  async write(name: string, content: Blob): Promise<void> {
    try {
      const handle = await this.folder.getFileHandle(name, { create: true });
      await content.stream().pipeTo(await handle.createWritable());
    } catch (error) {
      const advice = 'Check that the folder exists and has room, then start again';
      throw new MeshMserError('write-failed', `Cannot write ${name}: ${messageOf(error)} ${advice}.`);
    }
  }

  async close(name: string, content: Blob): Promise<null> {
    await this.write(name, content);
    return null;
  }
}

/** Without its 64-bit extension a ZIP ends at 4 GiB and 65,535 files. These leave room for the summary and the directory. */
const MOST_ZIP_BYTES = 2 ** 32 - 2 ** 26;
const MOST_ZIP_FILES = 65_000;
const DEFLATE = 8;

/** An archive keeps its entries until it ends, and each of fflate's streaming ones holds a compressor's buffers. */
class WholeEntry extends ZipPassThrough {
  override compression = DEFLATE;

  protected override process(chunk: Uint8Array, final: boolean): void {
    this.ondata(null, deflateSync(chunk, { level: 1 }), final);
  }
}

/** The archive grows as blobs, which the browser keeps outside the page's memory and on disk if need be. */
export class ZipOutput implements Output {
  private readonly pieces: Blob[] = [];
  private readonly zip = new Zip((_, piece) => {
    this.pieces.push(new Blob([piece]));
    this.bytes += piece.length;
  });
  private bytes = 0;
  private files = 0;

  async read(): Promise<undefined> {}

  async write(name: string, content: Blob): Promise<void> {
    if (this.bytes + content.size > MOST_ZIP_BYTES || ++this.files > MOST_ZIP_FILES) {
      throw new MeshMserError('write-failed', 'The ZIP is full. Save a batch of this size to a folder.');
    }
    await this.add(name, content);
  }

  async close(name: string, content: Blob): Promise<Blob> {
    await this.add(name, content);
    this.zip.end();
    return new Blob(this.pieces, { type: 'application/zip' });
  }

  private async add(name: string, content: Blob): Promise<void> {
    const bytes = new Uint8Array(await content.arrayBuffer());
    const entry = new WholeEntry(name);
    this.zip.add(entry);
    entry.push(bytes, true);
  }
}
