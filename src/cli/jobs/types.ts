import type { ExportFormat, Mesh, MeshFormat, Options, Repairs, Timings } from '../../index.js';
import type { SharedFlags } from '../flags/groups.js';
import type { Cell } from '../terminal/format.js';

/** Every flag that a job may read. It is plain data, so that it can cross to a thread. */
export interface JobFlags extends SharedFlags {
  format?: ExportFormat[];
  regionMeshes?: MeshFormat;
  scales?: number[];
  times?: number[];
  /** How many point descriptors to keep of each mesh. */
  points?: number;
}

/** What `--json` prints for a mesh, but for its `file`. */
export interface Result {
  formatVersion: 1;
  timings?: Timings;
  warnings?: string[];
  repairs?: Repairs;
  regions?: readonly unknown[];
}

/** What follows the mesh's name in the file's name, and the content. */
export type ResultFile = [suffix: string, content: Uint8Array];

export interface Product<Kind extends Result> {
  result: Kind;
  /** What goes under `--out` beside the JSON. It is made after the clock has stopped. */
  files?(): AsyncIterable<ResultFile>;
  dispose?(): void;
}

/** What a command does with each of its meshes. A result that is shown may have been through JSON. */
export interface MeshJob<Kind extends Result = Result> {
  /** Fills in what the command does unless told otherwise, before memory is estimated. */
  withDefaults?(options: Options): Options;
  compute(mesh: Mesh, options: Options, flags: JobFlags): Promise<Product<Kind>>;
  /** The mesh's line in a batch's table. */
  columns: Record<string, (result: Kind) => Cell>;
  /** What is shown below that line when the mesh is the only one. */
  details?(result: Kind): string;
}
