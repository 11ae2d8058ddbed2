import { Workspace } from '../wasm/workspace.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';

/** Arrays are passed as addresses. The files in ./assembly explain the arguments. */
type Kernels = Record<
  | 'countCrossings'
  | 'countMembers'
  | 'joinEdges'
  | 'listCrossings'
  | 'listMembers'
  | 'markNodes'
  | 'measureBoundaries'
  | 'mergeTies'
  | 'roundLevels'
  | 'sortLevels'
  | 'thinNodes',
  (...numbers: number[]) => number
>;

export type RegionWorkspace = Workspace<Kernels>;

export const openRegionKernels = Workspace.opener<Kernels>(moduleBase64);

export const signed = (work: RegionWorkspace, address: number, count: number) =>
  new Int32Array(work.integers(address, count).buffer);
