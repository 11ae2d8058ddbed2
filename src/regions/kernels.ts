import { Workspace } from '../wasm/workspace.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';

/** Arrays are passed as addresses. The files in ./assembly explain the arguments. */
type Kernels = Record<
  | 'countCrossings'
  | 'countMembers'
  | 'findFans'
  | 'findLoops'
  | 'followTube'
  | 'joinEdges'
  | 'levelEdges'
  | 'listCrossings'
  | 'listMembers'
  | 'listRemainder'
  | 'listRimCorners'
  | 'markNodes'
  | 'measureBoundaries'
  | 'mergeTies'
  | 'nextMarkedEdge'
  | 'prepareSearch'
  | 'roundLevels'
  | 'sortLevels'
  | 'thinNodes'
  | 'traceLoop',
  (...numbers: number[]) => number
>;

export const openRegionKernels = Workspace.opener<Kernels>(moduleBase64);

export const signed = (work: Workspace<Kernels>, address: number, count: number) =>
  new Int32Array(work.integers(address, count).buffer);
