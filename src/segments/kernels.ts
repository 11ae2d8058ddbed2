import { Workspace } from '../wasm/workspace.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';
import type { Graph } from './graph.js';

/** Arrays and records are passed as addresses. The files in ./assembly explain the arguments. */
type Kernels = Record<
  | 'addPatches'
  | 'components'
  | 'contract'
  | 'gatherFaces'
  | 'grow'
  | 'isNew'
  | 'kindle'
  | 'linkFaces'
  | 'mark'
  | 'measurePatches'
  | 'nextSide'
  | 'normalize'
  | 'pairUp'
  | 'prepareKnife'
  | 'prepareSweep'
  | 'priceEdges'
  | 'priceLinks'
  | 'rimOf'
  | 'select'
  | 'settle'
  | 'strip'
  | 'sumMoments'
  | 'weighFaces',
  (...numbers: number[]) => number
>;

export type Work = Workspace<Kernels>;

const open = Workspace.opener<Kernels>(moduleBase64);
/** Whose data a workspace holds. */
const tenants = new WeakMap<Work, object>();

/** An empty workspace. */
export function openKernels(tenant: object = {}): Work {
  const work = open();
  tenants.set(work, tenant);
  return work;
}

/** A shell's share of the one workspace. It keeps its addresses until another takes the workspace, and then gets new ones. */
export class Lease {
  private held: WeakRef<Work> | undefined;
  private readonly loaded = new Map<object, unknown>();

  /** What `load` put into the workspace for `user`, which it does again only if that is gone. */
  get<Loaded>(user: object, load: (work: Work) => Loaded): [Work, Loaded] {
    let work = this.held?.deref();
    if (!work || tenants.get(work) !== this.loaded) {
      this.held = new WeakRef((work = openKernels(this.loaded)));
      this.loaded.clear();
    }
    if (!this.loaded.has(user)) this.loaded.set(user, load(work));
    return [work, this.loaded.get(user) as Loaded];
  }
}

/** The address of an unmanaged class with these fields, in its order. */
export const record = (work: Work, ...fields: number[]): number => work.put(Uint32Array.from(fields));

export const putGraph = (work: Work, { size, ends, firstArc, arcs, area }: Graph): number =>
  record(work, size, ends.length / 2, ...[ends, firstArc, arcs, area].map((values) => work.put(values)));

export const reserveQueue = (work: Work, capacity: number): number =>
  record(work, 0, work.reserve(capacity, 4), work.reserve(capacity, 8));
