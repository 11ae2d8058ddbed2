import { largestChildren } from './component-tree.js';
import type { CrossSection, ThinTree } from './cross-sections.js';
import { CONSTANTS } from './neck-constants.js';

/** The distance between a profile's samples, in the logarithm of area. It is half of that between the nodes. */
export const SAMPLE_STEP = 0.04;

/** The logarithm of stoutness against that of area, along a path from a tip towards the tree's root. */
export interface Profile {
  tree: ThinTree;
  /** The path's sound nodes, ascending. The first `ownCount` come before it joins a larger branch, whose profile takes over. */
  nodes: number[];
  ownCount: number;
  /** One for each of `nodes`. */
  sections: CrossSection[];
  /** Per node, where it lies among the samples. Where a branch joins, the area leaps, and many samples lie between two nodes. */
  places: Float64Array;
  smooth: Float64Array;
}

function gaussian(width: number): Float64Array {
  const radius = Math.ceil((3 * width) / SAMPLE_STEP);
  const bell = new Float64Array(2 * radius + 1).map((_, tap) =>
    Math.exp(-0.5 * (((tap - radius) * SAMPLE_STEP) / width) ** 2),
  );
  const sum = bell.reduce((total, weight) => total + weight);
  return bell.map((weight) => weight / sum);
}

/** The first and last values are taken to go on beyond the ends. */
function smoothed(values: Float64Array, kernel: Float64Array): Float64Array {
  const radius = kernel.length >> 1;
  const smooth = new Float64Array(values.length);
  for (let sample = 0; sample < values.length; sample++) {
    for (let tap = 0; tap < kernel.length; tap++)
      smooth[sample] += kernel[tap] * values[Math.min(Math.max(sample + tap - radius, 0), values.length - 1)];
  }
  return smooth;
}

/** The values at 0, 1, 2, … below the last of their places. */
function resampled(values: Float64Array, places: Float64Array): Float64Array {
  const samples = new Float64Array(Math.max(0, Math.ceil(places[places.length - 1])));
  for (let sample = 0, below = 0; sample < samples.length; sample++) {
    while (places[below + 1] <= sample) below++;
    const along = (sample - places[below]) / (places[below + 1] - places[below]);
    samples[sample] = (1 - along) * values[below] + along * values[below + 1];
  }
  return samples;
}

/** Samples lie at fixed shares of the whole area. Counted from the tip, they would all move with one vertex there. */
function sampleProfile(sections: CrossSection[], totalArea: number, kernel: Float64Array) {
  const places = new Float64Array(sections.length);
  const values = new Float64Array(sections.length);
  const first = Math.ceil(Math.log(sections[0].smoothArea / totalArea) / SAMPLE_STEP);
  for (let at = 0; at < sections.length; at++) {
    places[at] = Math.log(sections[at].smoothArea / totalArea) / SAMPLE_STEP - first;
    values[at] = Math.log(sections[at].stoutness);
  }
  return { places, smooth: smoothed(resampled(values, places), kernel) };
}

/** The leaf and the top of each branch that reaches `minArea`. A branch goes on into the parent whose largest child it is. */
function branchesOf(tree: ThinTree, minArea: number): [leaf: number, top: number][] {
  const { parent, area } = tree;
  const largestChild = largestChildren(tree);
  const branches: [number, number][] = [];
  for (let leaf = 0; leaf < parent.length; leaf++) {
    if (largestChild[leaf] >= 0) continue;
    let top = leaf;
    while (parent[top] >= 0 && largestChild[parent[top]] === top) top = parent[top];
    if (area[top] >= minArea) branches.push([leaf, top]);
  }
  return branches;
}

/** The sound nodes from a leaf up to the first with more than `lastArea`. */
function soundPath(
  { parent, area }: ThinTree,
  all: readonly CrossSection[],
  leaf: number,
  top: number,
  lastArea: number,
) {
  const nodes: number[] = [];
  const sections: CrossSection[] = [];
  let ownCount = 0;
  for (let node = leaf; node >= 0; node = parent[node]) {
    if (!all[node].isSound) continue;
    nodes.push(node);
    sections.push(all[node]);
    if (node <= top) ownCount++;
    if (area[node] > lastArea) break;
  }
  return { nodes, sections, ownCount };
}

/** One profile of the sound sections of each branch that reaches `minArea`. */
export function profilesOf(tree: ThinTree, all: readonly CrossSection[], minArea: number): Profile[] {
  const { smoothing, reach } = CONSTANTS;
  const { area } = tree;
  const kernel = gaussian(smoothing);
  return branchesOf(tree, minArea).flatMap(([leaf, top]) => {
    // What lies further up cannot move a cut on this branch.
    const lastArea = area[top] * Math.exp(reach + 3 * smoothing);
    const { nodes, sections, ownCount } = soundPath(tree, all, leaf, top, lastArea);
    if (ownCount === 0) return [];
    const { places, smooth } = sampleProfile(sections, area[area.length - 1], kernel);
    return { tree, nodes, ownCount, sections, places, smooth };
  });
}
