// From an order and its supernodes to the rest of the Pattern.
import { padded, Pattern } from './pattern';
import { fill, Ints } from '../../wasm/assembly/span';

export function numberRows(pattern: Pattern, rowOfVertex: Ints, nodeOfRow: Ints): void {
  for (let node = 0; node < pattern.nodeCount; node++) {
    for (let row = pattern.firstRow[node]; row < pattern.firstRow[node + 1]; row++) {
      rowOfVertex[pattern.vertexOfRow[row]] = row;
      nodeOfRow[row] = node;
    }
  }
}

/**
 * A row is on the boundary of every node on the way up from one of its earlier neighbours. Taking the rows in order
 * finds each node's parent, and its boundary already sorted. `cursor` advances once per entry; the entries are
 * written only if `writes`. `lastRow` is scratch, per node.
 */
export function traceBoundaries(
  pattern: Pattern,
  neighborStart: Ints,
  neighbors: Ints,
  rowOfVertex: Ints,
  nodeOfRow: Ints,
  cursor: Ints,
  lastRow: Ints,
  writes: bool,
): void {
  const parent = pattern.parent;
  const boundary = pattern.boundary;
  fill(parent, pattern.nodeCount, -1);
  fill(lastRow, pattern.nodeCount, -1);
  for (let row = 0; row < pattern.size; row++) {
    const owner = nodeOfRow[row];
    const vertex = pattern.vertexOfRow[row];
    for (let slot = neighborStart[vertex]; slot < neighborStart[vertex + 1]; slot++) {
      for (let node = nodeOfRow[rowOfVertex[neighbors[slot]]]; node < owner && lastRow[node] !== row; node = parent[node]) {
        lastRow[node] = row;
        if (writes) boundary[cursor[node]] = row;
        cursor[node] += 1;
        if (parent[node] < 0) parent[node] = owner;
      }
    }
  }
  // The other components of a graph hang from the last one, with no boundary.
  for (let node = 0; node < pattern.nodeCount - 1; node++) {
    if (parent[node] < 0) parent[node] = pattern.nodeCount - 1;
  }
}

/** Files each edge under the node of its earlier row, with rows that are still the matrix's own. */
function groupEntries(pattern: Pattern, edgeCount: i32, edges: Ints, rowOfVertex: Ints, nodeOfRow: Ints): void {
  const start = pattern.entryStart;
  fill(start, pattern.nodeCount + 1, 0);
  for (let edge = 0; edge < edgeCount; edge++) {
    start[nodeOfRow[min(rowOfVertex[edges[2 * edge]], rowOfVertex[edges[2 * edge + 1]])]] += 1;
  }
  for (let node = 0; node < pattern.nodeCount; node++) start[node + 1] += start[node];
  for (let edge = 0; edge < edgeCount; edge++) {
    const one = rowOfVertex[edges[2 * edge]];
    const other = rowOfVertex[edges[2 * edge + 1]];
    const node = nodeOfRow[min(one, other)];
    start[node] -= 1;
    const entry = pattern.entries.from(3 * start[node]);
    entry[0] = edge;
    entry[1] = min(one, other);
    entry[2] = max(one, other);
  }
}

/** Fills `entries` and `columnInParent`. `column` is scratch, per row. */
export function locateEntries(pattern: Pattern, edgeCount: i32, edges: Ints, rowOfVertex: Ints, nodeOfRow: Ints, column: Ints): void {
  groupEntries(pattern, edgeCount, edges, rowOfVertex, nodeOfRow);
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
