import type { BatchJob, BatchWorker, SummaryRow } from '../../batch/index.js';
import type { Progress } from '../../index.js';
import type { JobName } from '../jobs/index.js';
import type { JobFlags } from '../jobs/types.js';
import type { Cell } from '../terminal/format.js';

/** What is the same for every mesh of a batch. Plain data. */
export interface Plan {
  job: JobName;
  flags: JobFlags;
  /** What each report must carry. */
  show: 'json' | 'line' | 'details';
  /** The inputs that lie in the output folder. */
  protectedPaths: string[];
}

export interface MeshTask {
  file: string;
  /** What its result files' names begin with. */
  name: string;
}

/** What is left of a mesh once its files are written: little, and ready to print. */
export interface MeshReport {
  row: SummaryRow;
  warnings: string[];
  /** The files that this run wrote for it. */
  paths: string[];
  cells: Cell[];
  /** The JSON or the details, as the plan asks. */
  text: string | undefined;
}

export interface TaskControl extends Pick<BatchJob, 'signal' | 'reserve'> {
  onProgress?(progress: Progress): void;
}

/** Takes meshes from file to report: in this thread, or in one of its own. */
export interface MeshWorker extends BatchWorker {
  run(task: MeshTask, control: TaskControl): Promise<MeshReport>;
}
