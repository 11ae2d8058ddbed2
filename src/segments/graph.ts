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
  /** Per link: the distance between its nodes, and the price of cutting it, which is its length on the flat. */
  step: Float64Array;
  cost: Float64Array;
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

export function sumOver(values: Float64Array, nodes: Uint32Array): number {
  let sum = 0;
  for (let at = 0; at < nodes.length; at++) sum += values[nodes[at]];
  return sum;
}

/** A factor within 0.1% of 1 that depends only on the index. It settles ties, which rounding would settle otherwise. */
export function tieBreaker(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  return 1 + (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) * (1e-3 / 2 ** 32);
}
