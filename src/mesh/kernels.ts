import { Workspace } from '../wasm/workspace.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';

/** Arrays are passed as addresses. The files in ./assembly explain the arguments. */
type Kernels = Record<
  | 'areFinite'
  | 'assembleOperator'
  | 'connectVertices'
  | 'countTrianglesPerEdge'
  | 'countUp'
  | 'findEdges'
  | 'findFaults'
  | 'largestIndex'
  | 'measureEdges'
  | 'surveyMollification',
  (...numbers: number[]) => number
>;

export const openMeshKernels = Workspace.opener<Kernels>(moduleBase64);

export type MeshWork = Workspace<Kernels>;
