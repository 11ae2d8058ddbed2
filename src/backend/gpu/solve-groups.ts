// Shares out a factor's nodes among workgroups. A dispatch per tree level would leave a GPU waiting most of the time,
// so a workgroup takes small connected pieces of the tree and walks their levels with barriers in between. A large
// node is cut by columns into slices, which need nothing from each other.
import type { FactorLayout } from '../../sparse/factor.js';
import { boundaryRows, ownRows } from '../../sparse/supernode-tree.js';
import { evenSpans, type Span } from './tiles.js';

export type Tree = Pick<
  FactorLayout,
  'size' | 'parent' | 'firstRow' | 'boundaryStart' | 'boundary' | 'panelStart'
>;

/** A workgroup takes up to this many panel entries: about what it can do in the time of a dispatch. */
const GROUP_ENTRIES = 24576;
/** Each slice adds a term to the sum of every boundary row, so they are not made as small as could be. */
const SLICE_ENTRIES = 8192;
const MOST_SLICES = 32;

/** Some of a node's own rows, counted from its first, and those columns of its panel. `first` is a multiple of 4. */
export interface Slice extends Span {
  node: number;
}

/** Per level, lowest first, its slices. */
export type Group = Slice[][];

const entriesOf = ({ panelStart }: Tree, node: number) => panelStart[node + 1] - panelStart[node];

const sliceCount = (tree: Tree, node: number) =>
  Math.min(MOST_SLICES, Math.ceil(entriesOf(tree, node) / SLICE_ENTRIES));

function slicesOf(tree: Tree, node: number): Slice[] {
  const own = ownRows(tree, node);
  const strips = Math.ceil(own / 4);
  return evenSpans(strips, Math.ceil(strips / sliceCount(tree, node))).map(({ first, count }) => ({
    node,
    first: 4 * first,
    count: Math.min(4 * count, own - 4 * first),
  }));
}

/** A node takes no more rows than this of the table, or of the slots. */
export const scheduledRows = (tree: Tree, node: number): number =>
  ownRows(tree, node) + sliceCount(tree, node) * (boundaryRows(tree, node) + 4);

/** Cuts the nodes into runs whose panels, and whose `rowBytes` per scheduled row, each fit `chunkBytes`. */
export function chunkNodes(tree: Tree, rowBytes: number, chunkBytes: number): Span[] {
  const chunks = [{ first: 0, count: 0 }];
  let rows = 0;
  for (let node = 0; node < tree.parent.length; node++) {
    const chunk = chunks[chunks.length - 1];
    const nodeRows = scheduledRows(tree, node);
    const panelBytes = 4 * (tree.panelStart[node + 1] - tree.panelStart[chunk.first]);
    rows += nodeRows;
    if (chunk.count === 0 || Math.max(panelBytes, rows * rowBytes) <= chunkBytes) chunk.count++;
    else {
      chunks.push({ first: node, count: 1 });
      rows = nodeRows;
    }
  }
  return chunks;
}

/**
 * The groups of each stage: what one dispatch can do, once the stages before it are done. A node joins its latest
 * children's stage and workgroup if their entries fit, and else starts the next stage.
 */
export function groupNodes(tree: Tree, { first, count }: Span): Group[][] {
  // Until a node is reached, these describe its children of the latest stage.
  const stage = new Int32Array(count);
  const level = new Int32Array(count);
  const entries = new Float64Array(count);
  const parentOf = (index: number) => {
    const parent = tree.parent[first + index] - first;
    return parent < count ? parent : -1;
  };

  for (let index = 0; index < count; index++) {
    const own = entriesOf(tree, first + index);
    if (level[index] > 0 && entries[index] + own > GROUP_ENTRIES) {
      stage[index]++;
      level[index] = entries[index] = 0;
    }
    entries[index] += own;
    const parent = parentOf(index);
    if (parent < 0 || stage[index] < stage[parent]) continue;
    if (stage[index] > stage[parent]) level[parent] = entries[parent] = 0;
    stage[parent] = stage[index];
    level[parent] = Math.max(level[parent], level[index] + 1);
    entries[parent] += entries[index];
  }

  const stages: Group[][] = [];
  const groupOf = new Array<Group>(count);
  /** Per stage, the group that small subtrees are filling. */
  const open: { group: Group; entries: number }[] = [];
  for (let index = count - 1; index >= 0; index--) {
    const [node, parent, at] = [first + index, parentOf(index), stage[index]];
    const groups = (stages[at] ??= []);
    if (parent >= 0 && stage[parent] === at) groupOf[index] = groupOf[parent];
    else if (level[index] === 0 && sliceCount(tree, node) > 1) {
      for (const slice of slicesOf(tree, node)) groups.push([[slice]]);
      continue;
    } else {
      if (!open[at] || open[at].entries + entries[index] > GROUP_ENTRIES) {
        open[at] = { group: [], entries: 0 };
        groups.push(open[at].group);
      }
      open[at].entries += entries[index];
      groupOf[index] = open[at].group;
    }
    (groupOf[index][level[index]] ??= []).push({ node, first: 0, count: ownRows(tree, node) });
  }
  return stages;
}
