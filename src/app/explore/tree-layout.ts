import { groups, least, sum } from 'd3';
import type { Branch, Tree } from '../../index.js';

/** The smallest component that is drawn, as a share of the area. A tree has about as many nodes as the mesh vertices. */
export const LEAST_SHARE = 0.001;
const CURVE_POINTS_PER_DECADE = 40;
const JOIN_GROWTH = 1.3;

/** A component that grows, from one share of the area to the share at which it joins a larger one. */
export interface Limb {
  row: number;
  from: number;
  to: number;
  /** The row of the limb that it joins; its own, for a root. */
  joins: number;
}

export interface BranchLayout {
  /** Where the region is. */
  row: number;
  share: number;
  /** The way from its leaf to the root, at the ends of each limb. */
  path: { row: number; share: number }[];
  stability: { share: number; score: number }[];
}

export interface TreeLayout {
  limbs: Limb[];
  /** What the rule in use reads along a branch: the default rule's girth over √area, or the paper's score. */
  curve: 'stoutness' | 'score';
  /** One per region. */
  branches: BranchLayout[];
}

/** Follows each largest child down as one limb. Those that join it get the next rows, smallest first, so no lines cross. */
function layOutLimbs({ parent }: Tree, shareOf: (node: number) => number) {
  const children = new Map<number, number[]>();
  parent.forEach((above, node) => {
    if (shareOf(node) >= LEAST_SHARE) children.set(above, [...(children.get(above) ?? []), node]);
  });
  const bySize = (node: number) => (children.get(node) ?? []).sort((a, b) => shareOf(b) - shareOf(a));

  const limbs: Limb[] = [];
  const rowOfNode = new Map<number, number>();
  const pending = bySize(-1).reverse();
  for (let top = pending.pop(); top !== undefined; top = pending.pop()) {
    const row = limbs.length;
    let leaf = top;
    for (let node: number | undefined = top; node !== undefined;) {
      rowOfNode.set(node, row);
      leaf = node;
      const [largest, ...others] = bySize(node);
      pending.push(...others);
      node = largest;
    }
    const joined = parent[top] < 0 ? top : parent[top];
    limbs.push({ row, from: shareOf(leaf), to: shareOf(joined), joins: rowOfNode.get(joined) ?? row });
  }
  return { limbs, rowOfNode };
}

export function layOutTree(tree: Tree, branches: Iterable<Branch>): TreeLayout {
  const total = sum(tree.area, (area, node) => (tree.parent[node] < 0 ? area : 0));
  const shareOf = (node: number) => tree.area[node] / total;
  const { limbs, rowOfNode } = layOutLimbs(tree, shareOf);

  const curve = tree.stoutness ? 'stoutness' : 'score';
  const scores = tree.stoutness ?? tree.score;

  const layOutBranch = ({ nodes, position }: Branch): BranchLayout => {
    const points = [...nodes]
      .filter((node) => rowOfNode.has(node))
      .map((node) => ({ row: rowOfNode.get(node) ?? 0, share: shareOf(node), score: scores[node] }));
    const share = Math.max(shareOf(nodes[position]), LEAST_SHARE);
    const scored = points.filter(({ score }) => score > 0 && score < Infinity);
    // Regions lie at minima, so each stretch of the curve keeps its lowest point.
    const stability = groups(scored, (point) =>
      Math.round(CURVE_POINTS_PER_DECADE * Math.log10(point.share)),
    ).flatMap(([, stretch]) => least(stretch, ({ score }) => score) ?? []);
    return {
      row: points.find((point) => point.share >= share)?.row ?? 0,
      share,
      path: points.filter(({ row }, index) => row !== points[index - 1]?.row || index === points.length - 1),
      // A join makes the area leap, and there is no score in between.
      stability: stability.flatMap((point, index) =>
        point.share > JOIN_GROWTH * stability[index - 1]?.share ? [{ ...point, score: NaN }, point] : point,
      ),
    };
  };
  return { limbs, curve, branches: Array.from(branches, layOutBranch) };
}
