import { largestChildren, type ComponentTree } from './component-tree.js';
import type { CrossSection } from './cross-sections.js';

/** The distance between a profile's samples, and the width σ of its smoothing, in the logarithm of area. */
export const SAMPLE_STEP = 0.02;
const SMOOTHING = 0.08;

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

/** One profile for each unbroken stretch of sound sections on each branch that reaches `minArea`. */
export function* profilesOf(
  tree: ComponentTree,
  sections: readonly CrossSection[],
  minArea: number,
): Generator<Profile> {
  const { parent } = tree;
  const largestChild = largestChildren(tree);
  const isSound = (node: number) => node >= 0 && sections[node].isSound;
  for (let first = 0; first < parent.length; first++) {
    if (!isSound(first) || isSound(largestChild[first])) continue;
    const nodes: number[] = [];
    for (let node = first; isSound(node); node = parent[node]) nodes.push(node);
    const lastOwnNode = nodes.find((node) => largestChild[parent[node]] !== node) ?? nodes[nodes.length - 1];
    if (nodes.length > 1 && tree.area[lastOwnNode] >= minArea)
      yield sampleProfile(sections, nodes, lastOwnNode);
  }
}
