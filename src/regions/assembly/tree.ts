// Passes over component trees, whose arrays ../component-tree.ts explains.
import { Doubles, fill, Ints, pieceEnd } from '../../wasm/assembly/span';

/** Gives each edge the greater of `sign` times the values at its ends. */
export function levelEdges(values: Doubles, sign: f64, edges: Ints, edgeCount: i32, levels: Doubles): void {
  const signs = f64x2.splat(sign);
  for (let edge = 0; edge < edgeCount; edge++) {
    const first = f64x2.mul(signs, v128.load64_zero(values.at(edges[2 * edge])));
    const second = f64x2.mul(signs, v128.load64_zero(values.at(edges[2 * edge + 1])));
    levels[edge] = f64x2.extract_lane(f64x2.pmax(first, second), 0);
  }
}

/** Divides the levels by the size of the lowest, and keeps the first `bits` bits after the leading one of each. */
export function roundLevels(levels: Doubles, count: i32, bits: i32): void {
  let lowest = Infinity;
  for (let at = 0; at < count; at++) if (levels[at] < lowest) lowest = levels[at];
  const factor = lowest != 0 && isFinite(lowest) ? 1 / abs(lowest) : 1;
  const step = <u64>1 << <u64>(52 - bits);
  for (let at = 0; at < count; at++) levels[at] = reinterpret<f64>((reinterpret<u64>(levels[at] * factor) + (step >> 1)) & ~(step - 1));
}

/** In a union-find forest, a root's link is minus its set's size. */
@inline
function findRoot(link: Ints, vertex: i32): i32 {
  let root = vertex;
  while (link[root] >= 0) root = link[root];
  if (root != vertex) link[vertex] = root;
  return root;
}

/** Hangs what `root` stands for under `node`, and returns its area. */
@inline
function adopt(root: i32, node: i32, mass: Doubles, parent: Ints, area: Doubles, nodeOfVertex: Ints, nodeOfRoot: Ints): f64 {
  const child = nodeOfRoot[root];
  if (child < 0) nodeOfVertex[root] = node;
  else parent[child] = node;
  return child < 0 ? mass[root] : area[child];
}

function joinInOrder(edges: Ints, levels: Doubles, order: Ints, edgeCount: i32, mass: Doubles, parent: Ints, level: Doubles, area: Doubles, nodeOfVertex: Ints, link: Ints, nodeOfRoot: Ints, at: i32, node: i32): i32 {
  for (const end = pieceEnd(at, edgeCount); at < end; at++) {
    const edge = order[at];
    const first = findRoot(link, edges[2 * edge]);
    const second = findRoot(link, edges[2 * edge + 1]);
    if (first == second) continue;
    parent[node] = -1;
    level[node] = levels[edge];
    area[node] = adopt(first, node, mass, parent, area, nodeOfVertex, nodeOfRoot) + adopt(second, node, mass, parent, area, nodeOfVertex, nodeOfRoot);
    const larger = link[first] <= link[second] ? first : second;
    const smaller = first + second - larger;
    link[larger] += link[smaller];
    link[smaller] = larger;
    nodeOfRoot[larger] = node++;
  }
  return at < edgeCount ? joinInOrder(edges, levels, order, edgeCount, mass, parent, level, area, nodeOfVertex, link, nodeOfRoot, at, node) : node;
}

/** Kruskal's algorithm: a node for every join, so a child may share its parent's level. Returns their number. The last two are scratch per vertex. */
export function joinEdges(edges: Ints, levels: Doubles, order: Ints, edgeCount: i32, mass: Doubles, vertexCount: i32, parent: Ints, level: Doubles, area: Doubles, nodeOfVertex: Ints, link: Ints, nodeOfRoot: Ints): i32 {
  fill(nodeOfVertex, vertexCount, -1);
  fill(link, vertexCount, -1);
  fill(nodeOfRoot, vertexCount, -1);
  return joinInOrder(edges, levels, order, edgeCount, mass, parent, level, area, nodeOfVertex, link, nodeOfRoot, 0, 0);
}

/** Folds each join into its parent where the two share a level, in place. Returns the number of nodes. `nodeOfJoin` is scratch. */
export function mergeTies(parent: Ints, level: Doubles, area: Doubles, joinCount: i32, nodeOfVertex: Ints, vertexCount: i32, nodeOfJoin: Ints): i32 {
  let count = 0;
  for (let join = 0; join < joinCount; join++) {
    const isTied = parent[join] >= 0 && level[parent[join]] == level[join];
    nodeOfJoin[join] = isTied ? -1 : count++;
  }
  for (let join = joinCount - 1; join >= 0; join--) {
    if (nodeOfJoin[join] >= 0) continue;
    nodeOfJoin[join] = nodeOfJoin[parent[join]];
    parent[join] = -2;
  }
  for (let join = 0; join < joinCount; join++) {
    const above = parent[join];
    if (above == -2) continue;
    const node = nodeOfJoin[join];
    parent[node] = above < 0 ? -1 : nodeOfJoin[above];
    level[node] = level[join];
    area[node] = area[join];
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (nodeOfVertex[vertex] >= 0) nodeOfVertex[vertex] = nodeOfJoin[nodeOfVertex[vertex]];
  }
  return count;
}

/** The exponent and three more bits: eight steps to a doubling. */
@inline
function stepOf(share: f64): u64 {
  return reinterpret<u64>(share) >> 49;
}

/** A branch that adds less than this share to another leaves no step in its profile. */
const LEAST_JOIN = 0.1;
/** A branch must reach this multiple of the least area, so that its profile has a stretch below its smallest part. */
const LEAST_BRANCH = 3;

/**
 * Marks the root of a tree, and on each branch its top, the nodes on either side of each fork, and one per step of area.
 * Returns their number. `largestChild` is scratch.
 */
export function markNodes(parent: Ints, area: Doubles, count: i32, minArea: f64, marks: Ints, largestChild: Ints): i32 {
  const root = count - 1;
  fill(largestChild, count, -1);
  for (let node = 0; node < root; node++) {
    const largest = largestChild[parent[node]];
    if (largest < 0 || area[node] > area[largest]) largestChild[parent[node]] = node;
  }
  const LEFT_OUT = -1;
  const factor = 1 / area[root];
  fill(marks, count, 0);
  marks[root] = 1;
  for (let node = root - 1; node >= 0; node--) {
    const above = parent[node];
    const largest = largestChild[above];
    if (marks[above] == LEFT_OUT || area[node] < (largest == node ? minArea : LEAST_BRANCH * minArea)) marks[node] = LEFT_OUT;
    else if (largest != node || stepOf(factor * area[node]) != stepOf(factor * area[above])) marks[node] = 1;
    if (largest != node && marks[node] == 1 && area[node] > LEAST_JOIN * area[largest]) {
      marks[above] = 1;
      marks[largest] = 1;
    }
  }
  let marked = 0;
  for (let node = 0; node < count; node++) {
    marks[node] = max(marks[node], 0);
    marked += marks[node];
  }
  return marked;
}

/**
 * Numbers the marked nodes, and overwrites each mark with the number of the nearest one at or above it. Per marked node,
 * `fullNode` gets where it came from, and `vertexCounts` how many vertices have it as their `thinOfVertex`.
 */
export function thinNodes(parent: Ints, count: i32, marks: Ints, marked: i32, nodeOfVertex: Ints, vertexCount: i32, fullNode: Ints, thinParent: Ints, thinOfVertex: Ints, vertexCounts: Ints): void {
  fill(vertexCounts, marked, 0);
  for (let node = count - 1; node >= 0; node--) {
    const above = parent[node] < 0 ? -1 : marks[parent[node]];
    if (marks[node] == 0) {
      marks[node] = above;
      continue;
    }
    marks[node] = --marked;
    fullNode[marked] = node;
    thinParent[marked] = above;
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    thinOfVertex[vertex] = marks[nodeOfVertex[vertex]];
    vertexCounts[thinOfVertex[vertex]] += 1;
  }
}

/**
 * `regionOfNode` comes with the chosen nodes' regions and −1 elsewhere, and is completed downwards. `nodeOfVertex` becomes
 * each vertex's smallest region, and `sizes`, which comes cleared, counts the vertices that have each as theirs.
 */
export function countMembers(parent: Ints, count: i32, regionOfNode: Ints, nodeOfVertex: Ints, vertexCount: i32, sizes: Ints): void {
  for (let node = count - 1; node >= 0; node--) {
    if (regionOfNode[node] < 0 && parent[node] >= 0) regionOfNode[node] = regionOfNode[parent[node]];
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const region = nodeOfVertex[vertex] < 0 ? -1 : regionOfNode[nodeOfVertex[vertex]];
    nodeOfVertex[vertex] = region;
    if (region >= 0) sizes[region] += 1;
  }
}

/** Writes each vertex into `members` at the cursor of each region that holds it. */
export function listMembers(regionOfVertex: Ints, vertexCount: i32, regionAbove: Ints, cursor: Ints, members: Ints): void {
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let region = regionOfVertex[vertex]; region >= 0; region = regionAbove[region]) {
      members[cursor[region]] = vertex;
      cursor[region] += 1;
    }
  }
}
