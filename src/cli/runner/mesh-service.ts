// Takes meshes from file to report: in a thread of a batch, or in the command's own.
import type { SummaryRow } from '../../batch/index.js';
import type { BackendOptions } from '../../index.js';
import type { Client } from '../../jobs/client.js';
import type { Task } from '../../jobs/connection.js';
import { JobWorker, type Made, type MeshTask } from '../../jobs/job-worker.js';
import type { Plan, Result, ResultFile } from '../../jobs/job.js';
import { saveResult, type Saved } from '../../jobs/save-result.js';
import { discard } from '../../support/discard.js';
import { libraryOptions } from '../flags/library-options.js';
import { OutputFolder } from '../output-folder.js';
import { printable, type Cell } from '../terminal/format.js';
import { commandClient, type RunFlags } from './command-client.js';
import { viewOf } from './result-views.js';

/** What is the same for every mesh of a batch. Plain data. */
export interface CommandPlan extends Plan {
  flags: RunFlags;
  /** What each report must carry. */
  show: 'json' | 'line' | 'details';
  /** The inputs that lie in the output folder. */
  protectedPaths: string[];
}

/** What is left of a mesh once its files are written: little, and ready to print. */
export interface MeshReport {
  row: SummaryRow;
  backend?: string;
  warnings: string[];
  advice?: string | null;
  /** The files that this run wrote for it. */
  files: string[];
  cells: Cell[];
  /** The JSON or the details, as the plan asks. */
  text: string | undefined;
}

export function reportOf(
  { job, show }: CommandPlan,
  made: { result: Result & { file: string }; readonly json: string; advice?: string | null },
  vertices: number,
  { name, files }: Saved,
): MeshReport {
  const { result } = made;
  const view = viewOf(job);
  const details = () =>
    [result.repairs?.notes.map(printable).join('\n'), view.details?.(result)].filter(Boolean).join('\n\n');
  const { file, segments, regions = segments, timings, warnings = [] } = result;
  return {
    row: { file, name, vertices, regions: regions?.length, milliseconds: timings?.total },
    backend: result.backend,
    warnings,
    advice: made.advice,
    files,
    cells: Object.values(view.columns).map((cellOf) => cellOf(result)),
    text: show === 'json' ? made.json : show === 'details' ? details() : undefined,
  };
}

/** The folder keeps nothing of what it has written. */
async function* usedOnce(files: Made['files']): AsyncGenerator<ResultFile> {
  for await (const file of files) {
    yield file;
    if (typeof file[1] !== 'string') discard(file[1]);
  }
}

export class MeshService {
  private readonly folder: OutputFolder | undefined;

  private constructor(
    private readonly plan: CommandPlan,
    private readonly client: Client<null>,
    private readonly worker: JobWorker<null>,
  ) {
    const { out } = plan.flags;
    this.folder = out === undefined ? undefined : new OutputFolder(out, plan.protectedPaths);
  }

  static async create(plan: CommandPlan): Promise<MeshService> {
    const client = commandClient(plan.flags);
    return new MeshService(plan, client, new JobWorker(plan, client, await libraryOptions(plan.flags)));
  }

  open(options: BackendOptions) {
    return this.worker.open(options);
  }

  run(task: MeshTask<null>, control: Task): Promise<MeshReport> {
    const { plan, client, folder } = this;
    return this.worker.run(task, control, async (made) => {
      const saved =
        folder &&
        task.place &&
        (await saveResult({ client, folder, plan }, task.place, {
          json: made.json,
          origin: made.origin,
          files: usedOnce(made.files),
        }));
      return reportOf(plan, made, made.origin.vertices, saved ?? { name: task.name, files: [] });
    });
  }

  dispose(): void {
    this.worker.dispose();
  }
}
