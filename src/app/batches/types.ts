import type { SummaryRow } from '../../batch/index.js';
import type { DescriptorName, ExportFormat } from '../../index.js';
import type { AnalysisOptions } from '../state/settings.js';
import type { MeshSource } from '../state/sources.js';
import type { PackedFile } from './zip-folder.js';

/** What is made of each mesh. */
export interface Recipe {
  options: AnalysisOptions & { descriptor?: DescriptorName };
  /** Beside the JSON and the thumbnail, which are always written. */
  formats: ExportFormat[];
  /** Whether the regions are described, for Match to search. True unless set. */
  described?: boolean;
}

export interface BatchInput {
  source: MeshSource;
  /** What the mesh is known by, in the queue and in its results. See places.ts. */
  path: string;
}

/** A folder on disk with its place, or the files that a ZIP has so far. */
export type Destination = { handle: FileSystemDirectoryHandle; path: string } | Map<string, PackedFile>;

export interface FileOutcome extends Omit<SummaryRow, 'file'> {
  /** An earlier run left this result. */
  resumed?: boolean;
  thumbnail?: Blob;
  searchable?: boolean;
}

export type BatchEvent =
  | { kind: 'started'; path: string }
  | { kind: 'ended'; path: string; outcome: FileOutcome }
  | { kind: 'rate'; throughput: number | null }
  | { kind: 'packed'; name: string; file: PackedFile }
  | { kind: 'note'; text: string };
