import { stabilityScores } from '../../regions/paper-rule.js';
import { concatenate } from '../../support/arrays.js';
import type { Call } from '../call.js';
import { vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Tree } from '../result-types.js';
import type { Settings } from '../settings.js';
import { treeOnPart, weightsOnPart } from './part-weights.js';

/** The parts' trees, one after another. */
export async function joinedTree(prepared: PreparedMesh, settings: Settings, call: Call): Promise<Tree> {
  const nodeOfVertex = new Int32Array(vertexCountOf(prepared)).fill(-1);
  const trees: Omit<Tree, 'nodeOfVertex'>[] = [];
  let start = 0;
  for (const part of prepared.parts) {
    const tree = treeOnPart(part, await weightsOnPart(prepared, part, settings, call), settings);
    part.map.forEach((vertex, row) => (nodeOfVertex[vertex] = start + tree.nodeOfVertex[row]));
    const parent = tree.parent.map((node) => (node < 0 ? -1 : start + node));
    trees.push({ ...tree, parent, score: stabilityScores(tree) });
    start += parent.length;
    call.lap('tree');
  }
  const joined = (name: 'level' | 'area' | 'score') =>
    concatenate(
      Float64Array,
      trees.map((tree) => tree[name]),
    );
  const parent = concatenate(
    Int32Array,
    trees.map((tree) => tree.parent),
  );
  return { parent, level: joined('level'), area: joined('area'), score: joined('score'), nodeOfVertex };
}
