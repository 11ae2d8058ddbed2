import { stoutnessOfNodes } from '../../regions/neck-rule.js';
import { stabilityScores } from '../../regions/paper-rule.js';
import { concatenate } from '../../support/arrays.js';
import type { Call } from '../call.js';
import type { Options } from '../options.js';
import type { Part } from '../preparation/parts.js';
import { vertexCountOf, type PreparedMesh } from '../preparation/prepared-mesh.js';
import type { Tree } from '../result-types.js';
import { scalesOn, settingsOf, type Settings } from '../settings.js';
import { treeOnPart, weightsOnPart } from './part-weights.js';
import { ruleOf, subjectOf, type Subject } from './subject.js';

/** The tree that the rule reads, with the rows and the areas of the given part. */
function treeOfSubject(
  { part, mending }: Subject,
  given: Part,
  values: Float64Array,
  settings: Settings,
): Omit<Tree, 'score'> {
  const tree = treeOnPart(part, values, settings);
  if (ruleOf(settings) === 'paper') return tree;
  const [scale] = scalesOn(part.laplacian.area, settings.times);
  const stoutness = stoutnessOfNodes(part.surface, tree, scale);
  if (!mending) return { ...tree, stoutness };
  const nodeOfVertex = new Int32Array(given.map.rowCount).fill(-1);
  const area = new Float64Array(tree.parent.length);
  mending.sources.forEach((source, row) => {
    nodeOfVertex[source] = tree.nodeOfVertex[row];
    area[nodeOfVertex[source]] += given.laplacian.mass[source];
  });
  for (let node = 0; node < area.length - 1; node++) area[tree.parent[node]] += area[node];
  return { ...tree, area, nodeOfVertex, stoutness };
}

/** The parts' trees, one after another. */
export async function joinedTree(prepared: PreparedMesh, options: Options, call: Call): Promise<Tree> {
  const settings = settingsOf(options);
  const nodeOfVertex = new Int32Array(vertexCountOf(prepared)).fill(-1);
  const trees: Tree[] = [];
  let start = 0;
  for (const part of prepared.parts) {
    const subject = subjectOf(part, options, settings);
    const values = await weightsOnPart(prepared, subject.part, settings, call);
    const tree = treeOfSubject(subject, part, values, settings);
    const shifted = (node: number) => (node < 0 ? -1 : start + node);
    part.map.forEach((vertex, row) => (nodeOfVertex[vertex] = shifted(tree.nodeOfVertex[row])));
    trees.push({ ...tree, parent: tree.parent.map(shifted), score: stabilityScores(tree) });
    start += tree.parent.length;
    call.lap('tree');
  }
  const joined = (name: 'level' | 'area' | 'score' | 'stoutness') =>
    concatenate(
      Float64Array,
      trees.flatMap((tree) => tree[name] ?? []),
    );
  const parent = concatenate(
    Int32Array,
    trees.map((tree) => tree.parent),
  );
  const tree = { parent, level: joined('level'), area: joined('area'), score: joined('score'), nodeOfVertex };
  return trees[0].stoutness ? { ...tree, stoutness: joined('stoutness') } : tree;
}
