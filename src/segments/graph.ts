/** Pieces of a surface (nodes) and the borders between them (links). Lengths and areas are those at area 1. */
export interface Graph {
  size: number;
  /** Two nodes per link. An index in here is an arc: it leaves `ends[arc]` for `ends[arc ^ 1]`, over link `arc >> 1`. */
  ends: Uint32Array;
  /** Node i is left by arcs[firstArc[i] … firstArc[i + 1] − 1]. */
  firstArc: Uint32Array;
  arcs: Uint32Array;
  /** Per node. */
  area: Float64Array;
  /** Per link: the border's length, and its length times its dihedral angle, which is positive where it is concave. */
  length: Float64Array;
  bend: Float64Array;
}

/** Lists the indices of `keys` by key: those of key i are members[first[i] … first[i + 1] − 1], ascending. */
export function groupBy(keys: Uint32Array | Int32Array, count: number) {
  const first = new Uint32Array(count + 1);
  for (let at = 0; at < keys.length; at++) first[keys[at]]++;
  for (let key = 0; key < count; key++) first[key + 1] += first[key];
  const members = new Uint32Array(keys.length);
  for (let at = keys.length - 1; at >= 0; at--) members[--first[keys[at]]] = at;
  return { first, members };
}

export function graphOf(
  area: Float64Array,
  ends: Uint32Array,
  length: Float64Array,
  bend: Float64Array,
): Graph {
  const { first, members } = groupBy(ends, area.length);
  return { size: area.length, ends, firstArc: first, arcs: members, area, length, bend };
}

/** The graph of the groups, and for each link of `fine` its link there, or −1 inside a group. */
export function contract(fine: Graph, groupOf: Uint32Array, count: number) {
  const { first, members } = groupBy(groupOf, count);
  const { firstArc, arcs } = fine;
  const area = new Float64Array(count);
  const ends = new Uint32Array(fine.ends.length);
  const length = new Float64Array(fine.length.length);
  const bend = new Float64Array(fine.length.length);
  const linkOf = new Int32Array(fine.length.length).fill(-1);
  const linkTo = new Int32Array(count).fill(-1);
  let links = 0;
  for (let group = 0; group < count; group++) {
    const firstLink = links;
    for (let at = first[group]; at < first[group + 1]; at++) {
      const node = members[at];
      area[group] += fine.area[node];
      for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
        const arc = arcs[slot];
        const other = groupOf[fine.ends[arc ^ 1]];
        if (other <= group) continue;
        if (linkTo[other] < firstLink) {
          ends[2 * links] = group;
          ends[2 * links + 1] = other;
          linkTo[other] = links++;
        }
        const link = (linkOf[arc >> 1] = linkTo[other]);
        length[link] += fine.length[arc >> 1];
        bend[link] += fine.bend[arc >> 1];
      }
    }
  }
  return {
    graph: graphOf(area, ends.slice(0, 2 * links), length.slice(0, links), bend.slice(0, links)),
    linkOf,
  };
}

/** Gives the label `to` to all that `seed` reaches through nodes of its own label, and lists them in `reached`. */
export function flood(
  { firstArc, arcs, ends }: Graph,
  labels: Int32Array,
  seed: number,
  to: number,
  reached: Uint32Array,
) {
  const from = labels[seed];
  labels[seed] = to;
  reached[0] = seed;
  let count = 1;
  for (let head = 0; head < count; head++) {
    const node = reached[head];
    for (let slot = firstArc[node]; slot < firstArc[node + 1]; slot++) {
      const other = ends[arcs[slot] ^ 1];
      if (labels[other] !== from) continue;
      labels[other] = to;
      reached[count++] = other;
    }
  }
  return reached.subarray(0, count);
}

export function allNodes({ size }: Graph): Uint32Array {
  const nodes = new Uint32Array(size);
  for (let node = 0; node < size; node++) nodes[node] = node;
  return nodes;
}

export function sumOver(values: Float64Array, nodes: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < nodes.length; at++) sum += values[nodes[at]];
  return sum;
}

/** A factor within 0.1% of 1 that depends only on the index. It settles ties, which rounding would settle otherwise. */
export function tieBreaker(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  return 1 + (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) * (1e-3 / 2 ** 32);
}

/** A binary heap of nodes, least key first. A node may be in it more than once. */
export class NodeQueue {
  size = 0;
  private readonly nodes: Uint32Array;
  private readonly keys: Float64Array;

  constructor(capacity: number) {
    this.nodes = new Uint32Array(capacity);
    this.keys = new Float64Array(capacity);
  }

  push(node: number, key: number): void {
    const { nodes, keys } = this;
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] > key; at = parent, parent = (at - 1) >> 1) {
      nodes[at] = nodes[parent];
      keys[at] = keys[parent];
    }
    nodes[at] = node;
    keys[at] = key;
  }

  pop(): number {
    const { nodes, keys } = this;
    const least = nodes[0];
    const size = --this.size;
    const key = keys[size];
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      nodes[at] = nodes[child];
      keys[at] = keys[child];
    }
    nodes[at] = nodes[size];
    keys[at] = key;
    return least;
  }
}
