const FIRST_SLOTS = 1024;
const point = new Float64Array(3);
const words = new Uint32Array(point.buffer);

/** Never 0, which marks an empty slot. */
function hashPosition(positions: Float64Array, vertex: number): number {
  // Adding zero turns −0 into 0, so that equal numbers have equal bits.
  for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * vertex + axis] + 0;
  let hash = 0;
  for (let word = 0; word < 6; word++) {
    hash = Math.imul(hash ^ words[word], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b) | 1;
}

/**
 * The first vertex seen at each position. It grows with the distinct positions, a sixth of an STL file's vertices,
 * and keeps their hashes, so that neither a probe nor growing reads other vertices' coordinates.
 */
export class PositionTable {
  /** Open addressing by a hash's top bits, at most half full. A slot is a hash and a vertex. */
  private slots = new Int32Array(2 * FIRST_SLOTS);
  private count = 0;

  constructor(private readonly positions: Float64Array) {}

  /** Enters the vertex if its position is new. */
  firstAt(vertex: number): number {
    const { positions, slots } = this;
    const hash = hashPosition(positions, vertex);
    let at = homeOf(hash, slots);
    for (; slots[at] !== 0; at = (at + 2) & (slots.length - 1)) {
      if (slots[at] !== hash) continue;
      const own = 3 * vertex;
      const other = 3 * slots[at + 1];
      if (
        positions[own] === positions[other] &&
        positions[own + 1] === positions[other + 1] &&
        positions[own + 2] === positions[other + 2]
      )
        return slots[at + 1];
    }
    slots[at] = hash;
    slots[at + 1] = vertex;
    if (4 * ++this.count > slots.length) this.grow();
    return vertex;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let at = homeOf(old[from], slots);
      while (slots[at] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
  }
}

const homeOf = (hash: number, slots: Int32Array) => (hash >>> (Math.clz32(slots.length) + 1)) & ~1;
