// All that the engine asks of the command and of the app: where results go, and where meshes come from.
import type { Mesh, Options } from '../index.js';

export interface FileStats {
  bytes: number;
  /** Milliseconds since 1970. */
  modified: number;
  /** When the system last saw the file change, which no program can set back. Browsers do not tell. */
  changed?: number;
}

/** A flat folder, which other runs and the user may be writing to as well. */
export interface Folder {
  /** Every entry's name, hidden ones too. A folder that does not exist yet has none. */
  list(): Promise<string[]>;
  /** Undefined for a file that is not there. */
  stat(name: string): Promise<FileStats | undefined>;
  /** The whole file, or the part that `slice(start, end)` would give. Undefined for a file that is not there. */
  read(name: string, start?: number, end?: number): Promise<Uint8Array | undefined>;
  /** Whole or not at all, though the file may be empty meanwhile. It throws `write-failed`. */
  write(name: string, content: Uint8Array | string): Promise<unknown>;
  /** A file that is not there is no fault. */
  remove(name: string): Promise<void>;
  /** Whether one of the run's inputs has this name here. */
  isInput?(name: string): boolean;
  /** Absent where nobody else can write, as in an archive. Names are then not claimed. */
  runs?: {
    /** Of this run: lower-case letters and digits. */
    id: string;
    /** True only where it is certain. The id may be of the other client, or of another machine. */
    hasEnded(id: string): Promise<boolean>;
  };
}

/** A file that results are made from. */
export interface InputFile {
  /** Whose its results are: the same for the same file in every run into this folder, and for no other file. */
  path: string;
  /** Undefined for a sample, and for a file that is not there. */
  stat(): Promise<FileStats | undefined>;
  /** As `Client.digest`, of its content. Undefined where `stat` is, and for what can be read only once. */
  digest(): Promise<string | undefined>;
  /** A file that it names, by a path from its own folder. */
  sibling(path: string): InputFile;
}

export interface Input<Source> {
  /** Plain data from which the client can read the mesh, in any of its workers. */
  source: Source;
  /** As the user knows it. */
  file: string;
  /** What its result files' names begin with, unless the folder has reasons against it. */
  name: string;
}

export interface OptionFile {
  /** As the user knows it. */
  name: string;
  bytes: Uint8Array;
}

export interface Client<Source> {
  kind: 'command' | 'app';
  /** The first 16 hexadecimal digits of the SHA-256. */
  digest(content: Uint8Array): Promise<string>;
  fileOf(input: Input<Source>): InputFile;
  /** The files that `INPUT_FLAGS` name for this mesh, by flag. */
  optionFilesOf?(input: Input<Source>): Record<string, InputFile>;
  /**
   * What has become of a path that this kind of client recorded, and that is not spelled like the input's: it is
   * the input all the same, or another file, or it is no more. Where that cannot be told, it is another file.
   */
  whereIs?(path: string, input: Input<Source>): Promise<'same' | 'other' | 'gone'>;
  /** `onSibling` is told each further file of the mesh, by its path from the mesh's folder. */
  readMesh(input: Input<Source>, onSibling: (path: string) => void): Promise<Mesh>;
  /** The options that this mesh's own option files hold. */
  readOptions?(input: Input<Source>): Promise<Options>;
  readOptionFile?(flag: string, input: Input<Source>): Promise<OptionFile | undefined>;
  /** The mesh that a flag names, such as a template. */
  readOptionMesh?(flag: string, onSibling: (path: string) => void): Promise<Mesh>;
}
