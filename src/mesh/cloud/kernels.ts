import { Workspace } from '../../wasm/workspace.js';
import moduleBase64 from './assembly/index.ts?assemblyscript';

/** Arrays are byte offsets in the workspace. A ball is given by its squared radius. */
export interface Kernels {
  /** Fills a record of 32 bytes per point, sorts them into a tree, and writes the index of each in `order`. */
  buildTree(positions: number, count: number, records: number, order: number): void;
  /** Per record: the places of its k nearest, and the distance of the last. `scratch` holds k doubles. */
  findNearest(records: number, count: number, k: number, scratch: number, lists: number, radii: number): void;
  /** For the calls below. `normals` may be 0, k is at most 28, `marks` has a word per point, and `scratch` 1024 words. */
  openBalls(
    positions: number,
    normals: number,
    lists: number,
    k: number,
    marks: number,
    count: number,
    scratch: number,
  ): void;
  /** Takes up an edge: the neighbours of its ends that lie on its own sheet, and two more points. */
  gatherEdge(a: number, b: number, first: number, second: number): void;
  /** The smallest ball through the edge and one of those that holds no other. Infinite if the triangle is not Delaunay. */
  ballOf(apex: number, byCircle: boolean): number;
  /** Starts to list all but one of them by that ball, or by their circle alone. */
  rankApexes(except: number, byCircles: boolean): void;
  /** The next of the list, or −1 once the balls reach `bound`. `lastBall` gives its own. */
  nextApex(bound: number): number;
  lastBall(): number;
}

export const openCloudKernels = /* @__PURE__ */ Workspace.opener<Kernels>(moduleBase64);
