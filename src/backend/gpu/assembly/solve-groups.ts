// Shares out a factor's nodes among workgroups. A dispatch per tree level would leave a GPU waiting most of the time,
// so a workgroup takes small connected pieces of the tree and walks their levels with barriers in between. A large
// node is cut by columns into slices, which need nothing from each other.
import { Tree } from '../../../sparse/assembly/pattern';
import { fill, Ints } from '../../../wasm/assembly/span';

/** A workgroup takes up to this many panel entries: about what it can do in the time of a dispatch. */
const GROUP_ENTRIES = 24576;
/** Each slice adds a term to the sum of every boundary row, so they are not made as small as could be. */
const SLICE_ENTRIES = 8192;
const MOST_SLICES = 32;

@inline
function entriesOf(tree: Tree, node: i32): i32 {
  return tree.panelStart[node + 1] - tree.panelStart[node];
}

/** Some of a node's own rows, counted from its first, and those columns of its panel. `first` is a multiple of 4. */
@unmanaged
export class Slice {
  node: i32;
  first: i32;
  count: i32;
  group: i32;
  /** Within its group, from 0. */
  level: i32;
}

/** A stage is what one dispatch can do, once the stages before it are done. The rest of the scratch follows this struct. */
@unmanaged
export class Grouping {
  slices: usize;
  sliceCount: i32;
  groupCount: i32;
  stageCount: i32;
  stageOfGroup: Ints;
  levelCounts: Ints;
  free: usize;

  @inline slice(index: i32): Slice {
    return changetype<Slice>(this.slices + <usize>index * offsetof<Slice>());
  }

  /** Scratch, not cleared. */
  take(count: i32): Ints {
    const taken = changetype<Ints>(this.free);
    this.free = taken.at(count);
    return taken;
  }

  addGroup(stage: i32): i32 {
    this.stageOfGroup[this.groupCount] = stage;
    this.levelCounts[this.groupCount] = 0;
    this.stageCount = max(this.stageCount, stage + 1);
    return this.groupCount++;
  }

  addSlice(node: i32, first: i32, count: i32, group: i32, level: i32): void {
    const slice = this.slice(this.sliceCount++);
    slice.node = node;
    slice.first = first;
    slice.count = count;
    slice.group = group;
    slice.level = level;
    this.levelCounts[group] = max(this.levelCounts[group], level + 1);
  }
}

@inline
export function ceilDivide(count: i32, by: i32): i32 {
  return <i32>(<u32>(count + by - 1) / <u32>by);
}

@inline
function sliceCount(tree: Tree, node: i32): i32 {
  return min(MOST_SLICES, ceilDivide(entriesOf(tree, node), SLICE_ENTRIES));
}

export function mostSlices(tree: Tree, first: i32, end: i32): i32 {
  let count = 0;
  for (let node = first; node < end; node++) count += sliceCount(tree, node);
  return count;
}

/** These nodes take no more rows than this of the table, or of the slots. */
export function scheduledRows(tree: Tree, first: i32, end: i32): i32 {
  let rows = 0;
  for (let node = first; node < end; node++) rows += tree.ownRows(node) + sliceCount(tree, node) * (tree.boundaryRows(node) + 4);
  return rows;
}

/** Ends the longest run of nodes, at least one, whose panels, and whose `rowBytes` per scheduled row, each fit `chunkBytes`. */
export function endOfChunk(tree: Tree, first: i32, rowBytes: i32, chunkBytes: i32): i32 {
  const mostRows = chunkBytes / rowBytes;
  for (let node = first, rows = 0; node < tree.nodeCount; node++) {
    rows += scheduledRows(tree, node, node + 1);
    if (node > first && (rows > mostRows || tree.panelStart[node + 1] - tree.panelStart[first] > chunkBytes / 4)) return node;
  }
  return tree.nodeCount;
}

/** A node joins its latest children's stage and workgroup if their entries fit, and else starts the next stage. */
function stageNodes(tree: Tree, first: i32, count: i32, stage: Ints, level: Ints, entries: Ints): void {
  // Until a node is reached, these describe its children of the latest stage.
  fill(stage, count, 0);
  fill(level, count, 0);
  fill(entries, count, 0);
  for (let index = 0; index < count; index++) {
    const own = entriesOf(tree, first + index);
    if (level[index] > 0 && entries[index] + own > GROUP_ENTRIES) {
      stage[index] += 1;
      level[index] = 0;
      entries[index] = 0;
    }
    entries[index] += own;
    const parent = tree.parent[first + index] - first;
    if (<u32>parent >= <u32>count || stage[index] < stage[parent]) continue;
    if (stage[index] > stage[parent]) {
      level[parent] = 0;
      entries[parent] = 0;
    }
    stage[parent] = stage[index];
    level[parent] = max(level[parent], level[index] + 1);
    entries[parent] += entries[index];
  }
}

function addSlices(grouping: Grouping, tree: Tree, node: i32, stage: i32): void {
  const own = tree.ownRows(node);
  const strips = ceilDivide(own, 4);
  const rows = 4 * ceilDivide(strips, ceilDivide(strips, ceilDivide(strips, sliceCount(tree, node))));
  for (let first = 0; first < own; first += rows) grouping.addSlice(node, first, min(rows, own - first), grouping.addGroup(stage), 0);
}

/** Takes 13 words of `scratch` for each of `mostSlices`. */
export function groupNodes(tree: Tree, first: i32, end: i32, scratch: usize): Grouping {
  const count = end - first;
  const most = mostSlices(tree, first, end);
  const grouping = changetype<Grouping>(scratch);
  grouping.free = scratch + offsetof<Grouping>();
  grouping.sliceCount = 0;
  grouping.groupCount = 0;
  grouping.stageCount = 0;
  grouping.slices = grouping.take(5 * most).at(0);
  grouping.stageOfGroup = grouping.take(most);
  grouping.levelCounts = grouping.take(most);
  const stage = grouping.take(count), level = grouping.take(count), entries = grouping.take(count), groupOf = grouping.take(count);
  // Per stage, the group that small subtrees are filling.
  const open = grouping.take(count), openEntries = grouping.take(count);
  stageNodes(tree, first, count, stage, level, entries);
  fill(open, count, -1);
  for (let index = count - 1; index >= 0; index--) {
    const node = first + index, parent = tree.parent[node] - first, at = stage[index];
    if (<u32>parent < <u32>count && stage[parent] === at) groupOf[index] = groupOf[parent];
    else if (level[index] === 0 && sliceCount(tree, node) > 1) {
      addSlices(grouping, tree, node, at);
      continue;
    } else {
      if (open[at] < 0 || openEntries[at] + entries[index] > GROUP_ENTRIES) {
        open[at] = grouping.addGroup(at);
        openEntries[at] = 0;
      }
      openEntries[at] += entries[index];
      groupOf[index] = open[at];
    }
    grouping.addSlice(node, 0, tree.ownRows(node), groupOf[index], level[index]);
  }
  return grouping;
}
