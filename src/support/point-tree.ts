/** Ranges this short are searched one by one. */
const LEAF = 8;

/** A k-d tree over some vertices. Each range of `order` has its median in the middle, along its widest axis. */
export class PointTree {
  private readonly order: Uint32Array;
  /** At the middle of each range. */
  private readonly axes: Uint8Array;

  constructor(
    private readonly positions: Float64Array,
    vertices: Uint32Array,
  ) {
    this.order = vertices.slice();
    this.axes = new Uint8Array(vertices.length);
    this.split(0, vertices.length);
  }

  /**
   * Writes the other vertices within `radius` of `vertex` to `found`, nearest first and as many as fit, and their
   * squared distances to `squares`. Returns how many there are.
   */
  nearest(vertex: number, radius: number, found: Uint32Array, squares: Float64Array): number {
    const { positions, order, axes } = this;
    let count = 0;
    let limit = radius * radius;
    const offer = (other: number) => {
      const square = squaredDistance(positions, vertex, other);
      if (other === vertex || square > limit || (count === found.length && square === limit)) return;
      let at = count < found.length ? count++ : count - 1;
      for (; at > 0 && squares[at - 1] > square; at--) {
        found[at] = found[at - 1];
        squares[at] = squares[at - 1];
      }
      found[at] = other;
      squares[at] = square;
      if (count === found.length) limit = squares[count - 1];
    };
    const search = (start: number, end: number) => {
      if (end - start <= LEAF) {
        for (let at = start; at < end; at++) offer(order[at]);
        return;
      }
      const middle = (start + end) >>> 1;
      const offset = positions[3 * vertex + axes[middle]] - positions[3 * order[middle] + axes[middle]];
      if (offset < 0) search(start, middle);
      else search(middle + 1, end);
      if (offset * offset > limit || (count === found.length && offset * offset === limit)) return;
      offer(order[middle]);
      if (offset < 0) search(middle + 1, end);
      else search(start, middle);
    };
    search(0, order.length);
    return count;
  }

  private split(start: number, end: number): void {
    if (end - start <= LEAF) return;
    const { extents } = boundsOf(this.positions, this.order.subarray(start, end));
    const middle = (start + end) >>> 1;
    this.axes[middle] = extents.indexOf(Math.max(...extents));
    this.select(start, end - 1, middle);
    this.split(start, middle);
    this.split(middle + 1, end);
  }

  /** Hoare's selection, between two places that both count. */
  private select(first: number, last: number, middle: number): void {
    const { positions, order } = this;
    const axis = this.axes[middle];
    while (first < last) {
      const pivot = positions[3 * order[middle] + axis];
      let low = first;
      let high = last;
      while (low <= high) {
        while (positions[3 * order[low] + axis] < pivot) low++;
        while (positions[3 * order[high] + axis] > pivot) high--;
        if (low > high) break;
        const moved = order[low];
        order[low++] = order[high];
        order[high--] = moved;
      }
      if (high < middle) first = low;
      if (middle < low) last = high;
    }
  }
}

export function squaredDistance(positions: Float64Array, first: number, second: number): number {
  const x = positions[3 * first] - positions[3 * second];
  const y = positions[3 * first + 1] - positions[3 * second + 1];
  const z = positions[3 * first + 2] - positions[3 * second + 2];
  return x * x + y * y + z * z;
}

/** The sides of the box around some vertices, and the largest magnitude among their coordinates. */
export function boundsOf(positions: Float64Array, vertices: Uint32Array) {
  const extents = [0, 0, 0];
  let magnitude = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 0; at < vertices.length; at++) {
      const value = positions[3 * vertices[at] + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    extents[axis] = high - low;
    magnitude = Math.max(magnitude, -low, high);
  }
  return { extents, magnitude };
}
