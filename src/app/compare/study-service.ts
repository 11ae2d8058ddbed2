import { compare, doctor, type CompareOptions } from '../../index.js';
import { STUDY_SECONDS, studyBatches, type Studied } from '../../jobs/batch-study.js';
import { receiveTask } from '../../jobs/connection.js';
import { APP_CLIENT, planOf } from '../batches/app-client.js';
import { machineFor } from '../batches/machine.js';
import type { Recipe } from '../batches/types.js';
import type { MeshSource } from '../state/sources.js';
import { readSource } from '../workers/read-source.js';
import { gpuJsContender } from './gpu-js-contender.js';

export type StudyOptions = Pick<CompareOptions, 'k' | 'runs' | 'subdivisions' | 'contenders'> & {
  gpuJs: boolean;
  /** The options of the batches to time, if any are. */
  batch: Recipe['options'] | null;
};

export class StudyService {
  compare(
    source: MeshSource,
    { gpuJs, batch, ...options }: StudyOptions,
    port: MessagePort,
  ): Promise<Studied> {
    return receiveTask(port, async ({ signal, onProgress }) => {
      const meshes = [{ name: source.name, mesh: await readSource(source) }];
      const weightContenders = gpuJs ? [gpuJsContender] : [];
      const comparison = await compare(meshes, { ...options, signal, onProgress, weightContenders });
      if (!batch) return comparison;
      const recipe = { options: batch, formats: [], described: false };
      return studyBatches(comparison, [{ source: { source, path: source.id }, file: source.name }], {
        plan: planOf(recipe),
        client: APP_CLIENT,
        machine: machineFor(recipe, signal),
        run: (task, worker, control) => worker.call(control, (service, port) => service.rehearse(task, port)),
        seconds: STUDY_SECONDS,
        signal,
        onProgress,
      });
    });
  }

  doctor(port: MessagePort) {
    return receiveTask(port, ({ signal, onProgress }) => doctor({ signal, onProgress }));
  }
}
