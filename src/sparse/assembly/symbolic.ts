// From an order and its supernodes to the rest of the Pattern.
import { padded, Pattern } from './pattern';
import { fill, Ints, pieceEnd } from '../../wasm/assembly/span';

export function numberRows(pattern: Pattern, rowOfVertex: Ints, nodeOfRow: Ints): void {
  for (let node = 0; node < pattern.nodeCount; node++) {
    for (let row = pattern.firstRow[node]; row < pattern.firstRow[node + 1]; row++) {
      rowOfVertex[pattern.vertexOfRow[row]] = row;
      nodeOfRow[row] = node;
    }
  }
}

/** Appends a later row to a node's list unless it is there already, and returns the list's new end. */
@inline
function gather(list: Ints, end: i32, row: i32, node: i32, firstLater: i32, lastNode: Ints): i32 {
  list[end] = row;
  end += i32(row >= firstLater) & i32(lastNode[row] !== node);
  lastNode[row] = node;
  return end;
}

/** Returns the list's new end, or −1 if it might pass `capacity`. */
function gatherBoundary(pattern: Pattern, node: i32, list: Ints, capacity: i32, lastNode: Ints): i32 {
  const start = pattern.boundaryStart;
  const firstLater = pattern.firstRow[node + 1];
  const firstEntry = pattern.entryStart[node], entryEnd = pattern.entryStart[node + 1];
  const entries = pattern.entries;
  let end = start[node];
  if (end + entryEnd - firstEntry >= capacity) return -1;
  for (let entry = firstEntry; entry < entryEnd; entry++) end = gather(list, end, entries[3 * entry + 2], node, firstLater, lastNode);
  for (let child = pattern.firstChild[node]; child >= 0; child = pattern.nextSibling[child]) {
    if (end + pattern.boundaryRows(child) >= capacity) return -1;
    for (let at = start[child], last = start[child + 1]; at < last; at++) end = gather(list, end, list[at], node, firstLater, lastNode);
  }
  return end;
}

/**
 * A node's boundary is the later rows among its own neighbours and its children's boundaries, and its parent owns the
 * first of them. Fills `parent`, `boundaryStart` and `list`, whose runs are unsorted. Returns how many nodes are done:
 * all, unless they need more than `capacity` entries. `lastNode` is scratch, per row.
 */
export function findBoundaries(pattern: Pattern, nodeOfRow: Ints, list: Ints, capacity: i32, lastNode: Ints): i32 {
  const root = pattern.nodeCount - 1;
  fill(pattern.firstChild, pattern.nodeCount, -1);
  fill(lastNode, pattern.size, -1);
  pattern.boundaryStart[0] = 0;
  for (let node = 0; node <= root; node++) {
    const end = gatherBoundary(pattern, node, list, capacity, lastNode);
    if (end < 0) return node;
    pattern.boundaryStart[node + 1] = end;
    // The other components of a graph hang from the last one, with no boundary.
    let first = pattern.size - 1;
    for (let at = pattern.boundaryStart[node]; at < end; at++) first = min(first, list[at]);
    const parent = nodeOfRow[first];
    pattern.parent[node] = node < root ? parent : -1;
    if (node === root) break;
    pattern.nextSibling[node] = pattern.firstChild[parent];
    pattern.firstChild[parent] = node;
  }
  return pattern.nodeCount;
}

/** Sorts the runs of `list` into `boundary`, by way of one sort of all by row. `nodes` is scratch per entry, and `next` per row and one more. */
export function sortBoundaries(pattern: Pattern, list: Ints, nodes: Ints, next: Ints): void {
  const start = pattern.boundaryStart;
  const boundary = pattern.boundary;
  const total = start[pattern.nodeCount];
  fill(next, pattern.size + 1, 0);
  for (let at = 0; at < total; at++) next[list[at] + 1] += 1;
  for (let row = 0; row < pattern.size; row++) next[row + 1] += next[row];
  // It is filled only later.
  const rows = pattern.columnInParent;
  for (let node = 0; node < pattern.nodeCount; node++) {
    for (let at = start[node], end = start[node + 1]; at < end; at++) {
      const row = list[at];
      const place = next[row];
      next[row] = place + 1;
      nodes[place] = node;
      rows[place] = row;
    }
  }
  for (let node = 0; node < pattern.nodeCount; node++) next[node] = start[node];
  for (let at = 0; at < total; at++) {
    const place = next[nodes[at]];
    next[nodes[at]] = place + 1;
    boundary[place] = rows[at];
  }
}

/** Adds each edge to the count of its node; or if it `files` them, takes it off that, to find its entry. */
function passEdges(pattern: Pattern, edgeCount: i32, edges: Ints, rowOfVertex: Ints, nodeOfRow: Ints, files: bool, edge: i32): void {
  const start = pattern.entryStart;
  const entries = pattern.entries;
  for (const end = pieceEnd(edge, edgeCount); edge < end; edge++) {
    const one = rowOfVertex[edges[2 * edge]];
    const other = rowOfVertex[edges[2 * edge + 1]];
    const earlier = min(one, other);
    const node = nodeOfRow[earlier];
    const place = start[node] + (files ? -1 : 1);
    start[node] = place;
    if (!files) continue;
    const entry = entries.from(3 * place);
    entry[0] = edge;
    entry[1] = earlier;
    entry[2] = one + other - earlier;
  }
  if (edge < edgeCount) passEdges(pattern, edgeCount, edges, rowOfVertex, nodeOfRow, files, edge);
}

/** Files each edge under the node of its earlier row, with rows that are still the matrix's own. */
export function groupEntries(pattern: Pattern, edgeCount: i32, edges: Ints, rowOfVertex: Ints, nodeOfRow: Ints): void {
  const start = pattern.entryStart;
  fill(start, pattern.nodeCount + 1, 0);
  passEdges(pattern, edgeCount, edges, rowOfVertex, nodeOfRow, false, 0);
  for (let node = 0; node < pattern.nodeCount; node++) start[node + 1] += start[node];
  passEdges(pattern, edgeCount, edges, rowOfVertex, nodeOfRow, true, 0);
}

/** Turns the rows of `entries` into places in their fronts, and fills `columnInParent`. `column` is scratch, per row. */
export function locateEntries(pattern: Pattern, column: Ints): void {
  const boundary = pattern.boundary;
  const boundaryStart = pattern.boundaryStart;
  for (let node = 0; node < pattern.nodeCount; node++) {
    const first = pattern.firstRow[node];
    const own = pattern.ownRows(node);
    for (let index = 0; index < own; index++) column[first + index] = index;
    for (let index = 0, count = pattern.boundaryRows(node); index < count; index++) {
      column[boundary[boundaryStart[node] + index]] = padded(own) + index;
    }
    for (let index = pattern.entryStart[node]; index < pattern.entryStart[node + 1]; index++) {
      const entry = pattern.entries.from(3 * index);
      entry[1] -= first;
      entry[2] = column[entry[2]];
    }
    for (let child = pattern.firstChild[node]; child >= 0; child = pattern.nextSibling[child]) {
      for (let index = boundaryStart[child], end = boundaryStart[child + 1]; index < end; index++) {
        pattern.columnInParent[index] = column[boundary[index]];
      }
    }
  }
}

/** Fills `forwardLine` and `spillTarget`. `line` is scratch, per row. */
export function routeSpills(pattern: Pattern, line: Ints): void {
  const boundary = pattern.boundary;
  const boundaryStart = pattern.boundaryStart;
  for (let task = 0; task < pattern.taskCount; task++) {
    const firstNode = pattern.taskFirstNode[task];
    const root = pattern.taskRoot[task];
    for (let row = pattern.firstRow[firstNode]; row < pattern.firstRow[root + 1]; row++) line[row] = row;
    for (let index = 0; index < pattern.boundaryRows(root); index++) {
      line[boundary[boundaryStart[root] + index]] = pattern.spillStart[task] + index;
    }
    for (let index = boundaryStart[firstNode], end = boundaryStart[root + 1]; index < end; index++) {
      pattern.forwardLine[index] = line[boundary[index]];
    }
    for (let child = pattern.firstChild[firstNode]; child >= 0; child = pattern.nextSibling[child]) {
      const target = pattern.spillTarget.from(pattern.spillStart[pattern.taskOfNode[child]] - pattern.size);
      for (let index = 0; index < pattern.boundaryRows(child); index++) {
        target[index] = line[boundary[boundaryStart[child] + index]];
      }
    }
  }
}
