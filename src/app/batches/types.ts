import type { BatchProgress, SummaryRow } from '../../batch/index.js';
import type { DescriptorName, ExportFormat } from '../../index.js';
import type { AnalysisOptions } from '../state/settings.js';
import type { MeshSource } from '../state/sources.js';

/** What is made of each mesh. */
export interface Recipe {
  options: AnalysisOptions & { descriptor?: DescriptorName };
  /** Beside the JSON and the thumbnail, which are always written. */
  formats: ExportFormat[];
}

export interface BatchPlan extends Recipe {
  sources: MeshSource[];
  /** Without a folder, the results go into a ZIP. */
  folder: FileSystemDirectoryHandle | null;
}

export interface FileOutcome extends SummaryRow {
  /** An earlier run left this result in the folder. */
  resumed?: boolean;
  thumbnail?: Blob;
}

export type BatchEvent =
  | { kind: 'started'; index: number }
  | { kind: 'ended'; index: number; outcome: FileOutcome; indexed: number }
  | { kind: 'progress'; progress: BatchProgress };

export interface BatchEnd {
  zip: Blob | null;
  summary: string | null;
  /** Why it stopped early, unless it was cancelled. */
  error: string | null;
}
