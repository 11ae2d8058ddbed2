import { Doubles, fill, Ints } from '../../wasm/assembly/span';

/** As `Graph` in ../graph.ts. */
@unmanaged
export class Graph {
  size: i32;
  links: i32;
  ends: Ints;
  firstArc: Ints;
  arcs: Ints;
  area: Doubles;
  /** Per link: the border's length, and its length times its dihedral angle, which is positive where it is concave. */
  length: Doubles;
  bend: Doubles;
}

export function zero(values: Doubles, count: i32): void {
  for (let at = 0; at < count; at++) values[at] = 0;
}

@inline
export function norm(x: f64, y: f64, z: f64): f64 {
  return sqrt(x * x + y * y + z * z);
}

/** As in ../graph.ts. */
@inline
export function tieBreaker(index: i32): f64 {
  const mixed = <u32>(index + 1) * 0x9e3779b1;
  return 1 + <f64>((mixed ^ (mixed >>> 15)) * 0x85ebca6b) * (1e-3 / 4294967296.0);
}

function groupBy(keys: Ints, count: i32, groups: i32, first: Ints, members: Ints): void {
  fill(first, groups + 1, 0);
  for (let at = 0; at < count; at++) first[keys[at]] += 1;
  for (let key = 0; key < groups; key++) first[key + 1] += first[key];
  for (let at = count - 1; at >= 0; at--) {
    const slot = first[keys[at]] - 1;
    first[keys[at]] = slot;
    members[slot] = at;
  }
}

/** Fills in `firstArc` and `arcs`. */
export function indexArcs(graph: Graph): void {
  groupBy(graph.ends, 2 * graph.links, graph.size, graph.firstArc, graph.arcs);
}

/**
 * Makes `coarse`, whose size is set, the graph of the groups, and returns its number of links. `linkOf` receives the
 * coarse link of each fine one, or −1 inside a group. The last three are scratch, per fine node and one more.
 */
export function contract(fine: Graph, groupOf: Ints, coarse: Graph, linkOf: Ints, first: Ints, members: Ints, linkTo: Ints): i32 {
  groupBy(groupOf, fine.size, coarse.size, first, members);
  fill(linkOf, fine.links, -1);
  fill(linkTo, coarse.size, -1);
  let links = 0;
  for (let group = 0; group < coarse.size; group++) {
    const firstLink = links;
    let area = 0.0;
    for (let at = first[group]; at < first[group + 1]; at++) {
      const node = members[at];
      area += fine.area[node];
      for (let slot = fine.firstArc[node]; slot < fine.firstArc[node + 1]; slot++) {
        const arc = fine.arcs[slot];
        const other = groupOf[fine.ends[arc ^ 1]];
        if (other <= group) continue;
        if (linkTo[other] < firstLink) {
          coarse.ends[2 * links] = group;
          coarse.ends[2 * links + 1] = other;
          coarse.length[links] = 0;
          coarse.bend[links] = 0;
          linkTo[other] = links++;
        }
        const link = linkTo[other];
        linkOf[arc >> 1] = link;
        coarse.length[link] += fine.length[arc >> 1];
        coarse.bend[link] += fine.bend[arc >> 1];
      }
    }
    coarse.area[group] = area;
  }
  coarse.links = links;
  indexArcs(coarse);
  return links;
}

/** A binary heap of nodes, least key first. A node may be in it more than once. */
@unmanaged
export class NodeQueue {
  size: i32;
  nodes: Ints;
  keys: Doubles;

  push(node: i32, key: f64): void {
    const nodes = this.nodes;
    const keys = this.keys;
    let at = this.size++;
    for (; at > 0 && keys[(at - 1) >> 1] > key; at = (at - 1) >> 1) {
      nodes[at] = nodes[(at - 1) >> 1];
      keys[at] = keys[(at - 1) >> 1];
    }
    nodes[at] = node;
    keys[at] = key;
  }

  pop(): i32 {
    const nodes = this.nodes;
    const keys = this.keys;
    const least = nodes[0];
    const size = --this.size;
    const key = keys[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      nodes[at] = nodes[child];
      keys[at] = keys[child];
      at = child;
    }
    nodes[at] = nodes[size];
    keys[at] = key;
    return least;
  }
}
