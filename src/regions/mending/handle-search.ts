import type { Surface } from '../../mesh/types.js';
import { openRegionKernels } from '../kernels.js';

/** Loops are sought from vertices this far apart, as a share of the greatest length. */
const SPACING = 0.2;
/** As many as 32-bit marks tell apart. A surface with more is a lattice, whose handles are meant, and is not searched. */
const MOST_HANDLES = 16;
/** The most that are taken from the search around one vertex. */
const MOST_LOOPS = 16;

/** A closed path around a handle. */
export interface Loop {
  edges: Uint32Array;
  length: number;
  /** Random bits. Loops part the surface together just if the exclusive or of theirs is 0. */
  mark: number;
  /** The vertex across from where the search began. */
  farthest: number;
}

export interface Tube {
  triangles: Uint32Array;
  /** Infinite if the tube goes on beyond the limit. */
  area: number;
  /** By how much its girth grows more than a tube's may. */
  excess: number;
}

/** Finds loops and tubes on a surface, by ../assembly/handles.ts. It lasts until the next use of the regions' kernels. */
export class HandleSearch {
  private readonly work = openRegionKernels();
  private readonly search: number;
  private readonly list: number;
  private readonly numbers: number;
  private readonly removed: number;
  /** Per triangle, how many tubes have taken it out of the `remainder`. */
  readonly removals: Int32Array;

  constructor(private readonly surface: Surface) {
    const { work } = this;
    const { positions, triangles, edges, triangleEdges } = surface;
    const [v, e, t] = [positions.length / 3, edges.length / 2, triangles.length / 3];
    const integers = (...counts: number[]) => counts.map((count) => work.reserve(count, 4));
    const doubles = (count: number) => work.reserve(count, 8);
    [this.list] = integers(3 * t + 2 * MOST_LOOPS);
    this.numbers = doubles(MOST_LOOPS);
    const fields = [
      [v, e, t, ...[positions, triangles, edges, triangleEdges].map((array) => work.put(array))],
      integers(e + 1, 3 * t, v + 1, 2 * e),
      [...integers(e), doubles(e), ...integers(e)],
      [doubles(v), ...integers(v, v, v, v, v, v)],
      [...integers(t, t), doubles(t)],
      [this.list, this.numbers, 0, 0],
    ];
    this.search = work.put(Uint32Array.from(fields.flat()));
    [this.removed] = integers(t);
    this.removals = new Int32Array(work.buffer, this.removed, t).fill(0);
  }

  /** Loops of at most `maxLength`, many to a long handle, the shortest first. Call it first, and once. */
  loops(maxLength: number): Loop[] {
    const { kernels } = this.work;
    if (!kernels.prepareSearch(this.search, MOST_HANDLES)) return [];
    const loops: Loop[] = [];
    for (let edge = -1; (edge = kernels.nextMarkedEdge(this.search, edge + 1)) >= 0;) {
      const source = this.surface.edges[2 * edge];
      loops.push(...this.loopsNear(source, (0.5 + SPACING) * maxLength, SPACING * maxLength));
    }
    // From its far side, a loop pulls tight.
    const tighten = (loop: Loop) =>
      this.loopsNear(loop.farthest, Math.min(loop.length, maxLength) / 2).find(
        ({ mark, length }) => mark === loop.mark && length < loop.length,
      ) ?? loop;
    return loops
      .map((loop) => tighten(tighten(loop)))
      .filter(({ length }) => length <= maxLength)
      .sort((a, b) => a.length - b.length);
  }

  private loopsNear(source: number, radius: number, cover = 0): Loop[] {
    const { work, search, list } = this;
    const count = work.kernels.findLoops(search, source, radius, cover, MOST_LOOPS);
    const found = work.integers(list, 2 * count);
    return Array.from({ length: count }, (_, at) => {
      const [mark, end] = [found[2 * at], found[2 * at + 1]];
      const edges = work.integers(list, work.kernels.traceLoop(search, end));
      return { edges, length: work.doubles(this.numbers, 1)[0], mark, farthest: this.surface.edges[end] };
    });
  }

  /** The tube on each side of a loop. It ends where its girth grows by more than `flare` per unit of length. */
  tubesBeside({ edges }: Loop, flare: number, maxArea: number): Tube[] {
    const { work, search, list } = this;
    return [0, 1].map((side) => {
      new Uint32Array(work.buffer, list, edges.length).set(edges);
      const triangles = work.integers(
        list,
        work.kernels.followTube(search, edges.length, side, flare, maxArea),
      );
      const [area, excess] = work.doubles(this.numbers, 2);
      return { triangles, area, excess };
    });
  }

  /** The triangles that are not removed, if they are in one piece. */
  remainder(): Uint32Array | undefined {
    const count = this.work.kernels.listRemainder(this.search, this.removed);
    return count === 0 ? undefined : this.work.integers(this.list, count);
  }
}
