// Shares out a factor's nodes among workgroups. A dispatch per tree level would leave a GPU waiting most of the time,
// so a workgroup takes a connected piece of the tree and walks its levels with barriers in between.
import type { Factor } from '../../sparse/factor.js';
import { WORKGROUP_SIZE } from './pipeline-cache.js';
import type { Span } from './tiles.js';

/** Subtrees share a workgroup up to this many panel entries: about what it can do in the time of a dispatch. */
const GROUP_ENTRIES = 32768;
/** Up to here, one workgroup has an invocation for every strip of a node, and more workgroups would not help. */
const NARROW_ROWS = 4 * WORKGROUP_SIZE;

/** Per level, lowest first, its nodes. */
export type Group = number[][];

/** What one dispatch can do, once the stages before it are done. */
export interface Stage {
  groups: Group[];
  /** Nodes too large for one workgroup. */
  wideNodes: number[];
}

export function ownRows(factor: Factor, node: number): number {
  return factor.firstRow[node + 1] - factor.firstRow[node];
}

export function boundaryRows(factor: Factor, node: number): number {
  return factor.boundaryStart[node + 1] - factor.boundaryStart[node];
}

/** Cuts the nodes into runs whose panels, and whose `rowBytes` of tables or sums per panel row, each fit `chunkBytes`. */
export function chunkNodes(factor: Factor, rowBytes: number, chunkBytes: number): Span[] {
  const chunks = [{ first: 0, count: 0 }];
  let rows = 0;
  for (let node = 0; node < factor.parent.length; node++) {
    const chunk = chunks[chunks.length - 1];
    const nodeRows = ownRows(factor, node) + boundaryRows(factor, node);
    const panelBytes = 4 * (factor.panelStart[node + 1] - factor.panelStart[chunk.first]);
    rows += nodeRows;
    if (chunk.count === 0 || Math.max(panelBytes, rows * rowBytes) <= chunkBytes) chunk.count++;
    else {
      chunks.push({ first: node, count: 1 });
      rows = nodeRows;
    }
  }
  return chunks;
}

/** A node joins its latest children's stage and workgroup while their entries fit, and else starts the next stage. */
export function groupNodes(factor: Factor, { first, count }: Span): Stage[] {
  // Until a node is reached, these describe its children of the latest stage.
  const stage = new Int32Array(count);
  const level = new Int32Array(count);
  const entries = new Float64Array(count);
  const panelEntries = (index: number) =>
    factor.panelStart[first + index + 1] - factor.panelStart[first + index];
  const isWide = (index: number) =>
    panelEntries(index) > GROUP_ENTRIES &&
    Math.max(ownRows(factor, first + index), boundaryRows(factor, first + index)) > NARROW_ROWS;
  const parentOf = (index: number) => {
    const parent = factor.parent[first + index] - first;
    return parent < count ? parent : -1;
  };

  for (let index = 0; index < count; index++) {
    if (entries[index] > (isWide(index) ? 0 : GROUP_ENTRIES)) {
      stage[index]++;
      level[index] = entries[index] = 0;
    }
    entries[index] += isWide(index) ? Infinity : panelEntries(index);
    const parent = parentOf(index);
    if (parent < 0 || stage[index] < stage[parent]) continue;
    if (stage[index] > stage[parent]) level[parent] = entries[parent] = 0;
    stage[parent] = stage[index];
    level[parent] = Math.max(level[parent], level[index] + 1);
    entries[parent] += entries[index];
  }

  const stages: Stage[] = [];
  const groupOf = new Array<Group>(count);
  for (let index = count - 1; index >= 0; index--) {
    const { groups, wideNodes } = (stages[stage[index]] ??= { groups: [], wideNodes: [] });
    const parent = parentOf(index);
    if (isWide(index)) {
      wideNodes.push(first + index);
      continue;
    }
    if (parent >= 0 && stage[parent] === stage[index]) groupOf[index] = groupOf[parent];
    else groups.push((groupOf[index] = []));
    (groupOf[index][level[index]] ??= []).push(first + index);
  }
  return stages;
}
