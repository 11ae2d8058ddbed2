import { compare, doctor, type CompareOptions } from '../../index.js';
import type { MeshSource } from '../state/sources.js';
import { readSource } from '../workers/read-source.js';
import { receiveTask } from '../../jobs/connection.js';
import { gpuJsContender } from './gpu-js-contender.js';

export type StudyOptions = Pick<CompareOptions, 'k' | 'runs' | 'subdivisions' | 'contenders'> & {
  gpuJs: boolean;
};

export class StudyService {
  compare(source: MeshSource, { gpuJs, ...options }: StudyOptions, port: MessagePort) {
    return receiveTask(port, async ({ signal, onProgress }) => {
      const meshes = [{ name: source.name, mesh: await readSource(source) }];
      return compare(meshes, {
        ...options,
        signal,
        onProgress,
        weightContenders: gpuJs ? [gpuJsContender] : [],
      });
    });
  }

  doctor(port: MessagePort) {
    return receiveTask(port, ({ signal, onProgress }) => doctor({ signal, onProgress }));
  }
}
