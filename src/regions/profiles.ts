import { largestChildren, type ComponentTree } from './component-tree.js';
import type { CrossSection } from './cross-sections.js';

/** The distance between a profile's samples, and the width σ of its smoothing, in the logarithm of area. */
export const SAMPLE_STEP = 0.02;
const SMOOTHING = 0.08;
/** Two branches that meet head-on leave a second loop for a moment. A profile outlasts that much growth in area. */
const MAX_BREAK = 1.1;

/** The logarithm of stoutness against that of area, along a path from a tip towards the tree's root. */
export interface Profile {
  /** The path's nodes, ascending. */
  nodes: number[];
  /** Above this node, the path has joined a larger branch, whose own profile speaks for it. */
  lastOwnNode: number;
  /** Per sample, the nearest node. Where a branch joins, the area leaps, and many samples lie between two nodes. */
  nodeAt: Int32Array;
  raw: Float64Array;
  smooth: Float64Array;
}

const KERNEL_RADIUS = Math.ceil((3 * SMOOTHING) / SAMPLE_STEP);
const KERNEL = Float64Array.from({ length: 2 * KERNEL_RADIUS + 1 }, (_, tap) =>
  Math.exp(-0.5 * (((tap - KERNEL_RADIUS) * SAMPLE_STEP) / SMOOTHING) ** 2),
);
const KERNEL_SUM = KERNEL.reduce((sum, weight) => sum + weight);

/** The first and last values are taken to go on beyond the ends. */
function smoothed(values: Float64Array): Float64Array {
  const padded = new Float64Array(values.length + 2 * KERNEL_RADIUS);
  padded
    .fill(values[0], 0, KERNEL_RADIUS)
    .fill(values[values.length - 1], KERNEL_RADIUS)
    .set(values, KERNEL_RADIUS);
  const smooth = new Float64Array(values.length);
  for (let sample = 0; sample < values.length; sample++) {
    let sum = 0;
    for (let tap = 0; tap < KERNEL.length; tap++) sum += KERNEL[tap] * padded[sample + tap];
    smooth[sample] = sum / KERNEL_SUM;
  }
  return smooth;
}

function sampleProfile(sections: readonly CrossSection[], nodes: number[], lastOwnNode: number): Profile {
  const firstArea = sections[nodes[0]].smoothArea;
  const places = nodes.map((node) => Math.log(sections[node].smoothArea / firstArea) / SAMPLE_STEP);
  const values = nodes.map((node) => Math.log(sections[node].stoutness));
  const raw = new Float64Array(Math.floor(places[places.length - 1]) + 1);
  const nodeAt = new Int32Array(raw.length);
  for (let sample = 0, below = 0; sample < raw.length; sample++) {
    while (places[below + 1] < sample) below++;
    const along = (sample - places[below]) / (places[below + 1] - places[below]) || 0;
    raw[sample] = (1 - along) * values[below] + along * values[below + 1];
    nodeAt[sample] = nodes[along < 0.5 ? below : below + 1];
  }
  return { nodes, lastOwnNode, nodeAt, raw, smooth: smoothed(raw) };
}

/** The sound sections from `leaf` to the root, in stretches. A long run of unsound ones ends a stretch. */
function soundStretches(
  { parent, area }: ComponentTree,
  sections: readonly CrossSection[],
  leaf: number,
): number[][] {
  const stretches: number[][] = [[]];
  let areaAtBreak = Infinity;
  for (let node = leaf; node >= 0; node = parent[node]) {
    if (!sections[node].isSound) {
      areaAtBreak = Math.min(areaAtBreak, area[node]);
      continue;
    }
    if (area[node] > MAX_BREAK * areaAtBreak) stretches.push([]);
    stretches[stretches.length - 1].push(node);
    areaAtBreak = Infinity;
  }
  return stretches;
}

/** One profile for each stretch of sound sections on each branch that reaches `minArea`. */
export function* profilesOf(
  tree: ComponentTree,
  sections: readonly CrossSection[],
  minArea: number,
): Generator<Profile> {
  const { parent, area } = tree;
  const largestChild = largestChildren(tree);
  for (let leaf = 0; leaf < parent.length; leaf++) {
    if (largestChild[leaf] >= 0) continue;
    let top = leaf;
    while (parent[top] >= 0 && largestChild[parent[top]] === top) top = parent[top];
    for (const nodes of soundStretches(tree, sections, leaf)) {
      const lastOwnNode = nodes.findLast((node) => node <= top);
      if (lastOwnNode === undefined || area[lastOwnNode] < minArea || nodes.length < 2) continue;
      yield sampleProfile(sections, nodes, lastOwnNode);
    }
  }
}
