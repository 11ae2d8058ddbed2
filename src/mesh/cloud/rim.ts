/** In `next`: a point that no triangle has yet, and one that triangles surround. */
export const FREE = -1;
export const INNER = -2;

/**
 * An oriented manifold surface while it grows. Its rim is simple loops, so a vertex has one rim edge out and one in.
 * The rim edge from a to `next[a]` runs as it will in the triangle that is still missing there.
 */
export class Rim {
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** Per rim vertex, the third corner of the triangle behind its edge. */
  readonly behind: Int32Array;
  triangles: Uint32Array;
  cornerCount = 0;
  /** Each vertex's corners, as a linked list. */
  private readonly firstCorner: Int32Array;
  private nextCorner: Int32Array;

  constructor(count: number) {
    this.next = new Int32Array(count).fill(FREE);
    this.previous = new Int32Array(count);
    this.behind = new Int32Array(count);
    this.firstCorner = new Int32Array(count).fill(-1);
    this.triangles = new Uint32Array(6 * count + 6);
    this.nextCorner = new Int32Array(this.triangles.length);
  }

  hasEdge(a: number, b: number): boolean {
    const { triangles } = this;
    for (let corner = this.firstCorner[a]; corner >= 0; corner = this.nextCorner[corner]) {
      const start = corner - (corner % 3);
      if (triangles[start] === b || triangles[start + 1] === b || triangles[start + 2] === b) return true;
    }
    return false;
  }

  /** A first triangle, of three free points. */
  seed(a: number, b: number, c: number): void {
    this.add(a, b, c);
    this.link(b, a, c);
    this.link(c, b, a);
    this.link(a, c, b);
  }

  /** Joins a free point to the edge of `a`. */
  extend(a: number, c: number): void {
    const b = this.next[a];
    this.add(a, b, c);
    this.link(a, c, b);
    this.link(c, b, a);
  }

  /** Closes the rim at a vertex, by the triangle of its two edges. */
  clip(b: number): void {
    const a = this.previous[b];
    const c = this.next[b];
    this.add(a, b, c);
    if (this.next[c] === a) this.next[a] = this.next[c] = INNER;
    else this.link(a, c, b);
    this.next[b] = INNER;
  }

  /** Joins the edges of `a` and `c` by a quad, which splits a loop or merges two. Its diagonal joins their starts or their ends. */
  bridge(a: number, c: number, diagonal: 'starts' | 'ends'): void {
    const b = this.next[a];
    const d = this.next[c];
    const isAtStarts = diagonal === 'starts';
    this.add(a, b, isAtStarts ? c : d);
    this.add(c, d, isAtStarts ? a : b);
    this.link(c, b, isAtStarts ? a : d);
    this.link(a, d, isAtStarts ? c : b);
  }

  /** The vertices of a loop, from `start` on. */
  loopOf(start: number): number[] {
    const loop = [start];
    for (let vertex = this.next[start]; vertex !== start; vertex = this.next[vertex]) loop.push(vertex);
    return loop;
  }

  /** Whether two rim vertices lie on one loop. It walks from both, so a short loop answers soon. */
  shareLoop(a: number, c: number): boolean {
    const { next } = this;
    for (let fromA = next[a], fromC = next[c]; ; fromA = next[fromA], fromC = next[fromC]) {
      if (fromA === c || fromC === a) return true;
      if (fromA === a || fromC === c) return false;
    }
  }

  private link(from: number, to: number, behind: number): void {
    this.next[from] = to;
    this.previous[to] = from;
    this.behind[from] = behind;
  }

  private add(a: number, b: number, c: number): void {
    // Only a surface with handles has more than two triangles a vertex.
    if (this.cornerCount === this.triangles.length) {
      const [triangles, links] = [this.triangles, this.nextCorner];
      (this.triangles = new Uint32Array(2 * triangles.length)).set(triangles);
      (this.nextCorner = new Int32Array(2 * links.length)).set(links);
    }
    for (let corner = 0; corner < 3; corner++) {
      const vertex = corner === 0 ? a : corner === 1 ? b : c;
      this.triangles[this.cornerCount] = vertex;
      this.nextCorner[this.cornerCount] = this.firstCorner[vertex];
      this.firstCorner[vertex] = this.cornerCount++;
    }
  }
}
