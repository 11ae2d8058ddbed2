import { compare, doctor, type CompareOptions } from '../../index.js';
import type { MeshSource } from '../state/sources.js';
import { readSource } from '../workers/read-source.js';
import { receiveTask } from '../workers/task-port.js';
import { gpuJsContender } from './gpu-js-contender.js';

export type StudyOptions = Pick<CompareOptions, 'k' | 'runs' | 'subdivisions' | 'contenders'> & {
  gpuJs: boolean;
};

export class StudyService {
  compare(source: MeshSource, { gpuJs, ...options }: StudyOptions, port: MessagePort) {
    return receiveTask(port, async (task) => {
      const meshes = [{ name: source.name, mesh: await readSource(source) }];
      return compare(meshes, { ...options, ...task, weightContenders: gpuJs ? [gpuJsContender] : [] });
    });
  }

  doctor(port: MessagePort) {
    return receiveTask(port, doctor);
  }
}
