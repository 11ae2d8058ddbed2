import type { GLTF } from '@gltf-transform/core';
import { checkLimit, malformed } from '../failures.js';
import { IDENTITY, type Matrix, multiply } from '../placement.js';
import { itemOf, listOf, numbersOr } from './json.js';

/** A mesh where the scene puts it. */
export interface Instance {
  mesh: number;
  matrix: Matrix;
  node: GLTF.INode;
}

/** Nodes should form trees. Some files share them, and a few dozen shared ones can stand for billions. */
const MOST_REPEAT_VISITS = 100_000;

export function composed(
  translation: Iterable<number>,
  [x, y, z, w]: Iterable<number>,
  scale: ArrayLike<number>,
): Matrix {
  // Dividing by the quaternion's squared length keeps one that was rounded a pure rotation.
  const s = 2 / (x * x + y * y + z * z + w * w || 1);
  const rotation = [
    [1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w), 0],
    [s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w), 0],
    [s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y), 0],
  ];
  return [
    ...rotation.flatMap((column, axis) => column.map((value) => value * scale[axis])),
    ...translation,
    1,
  ];
}

function localMatrix(node: GLTF.INode, place: string): Matrix {
  if (node.matrix) return numbersOr(IDENTITY, node.matrix, `${place}.matrix`);
  return composed(
    numbersOr([0, 0, 0], node.translation, `${place}.translation`),
    numbersOr([0, 0, 0, 1], node.rotation, `${place}.rotation`),
    numbersOr([1, 1, 1], node.scale, `${place}.scale`),
  );
}

/** A function that says where a node is, whether or not the scene shows it. */
export function worldMatrices(json: GLTF.IGLTF): (node: number) => Matrix {
  const parents = new Map<number, number>();
  listOf(json.nodes, 'nodes').forEach((node, parent) => {
    for (const child of listOf(node?.children, `nodes[${parent}].children`)) parents.set(child, parent);
  });
  const known = new Map<number, Matrix>();
  const matrixOf = (index: number, depth = 1): Matrix => {
    checkLimit('nesting', depth);
    let matrix = known.get(index);
    if (matrix) return matrix;
    matrix = localMatrix(itemOf(json.nodes, index, 'nodes'), `nodes[${index}]`);
    const parent = parents.get(index);
    if (parent !== undefined) matrix = multiply(matrixOf(parent, depth + 1), matrix);
    known.set(index, matrix);
    return matrix;
  };
  return (node) => matrixOf(node);
}

function rootNodes(json: GLTF.IGLTF): number[] {
  if (listOf(json.scenes, 'scenes').length > 0)
    return listOf(itemOf(json.scenes, json.scene ?? 0, 'scenes').nodes, 'scenes');
  const nodes = listOf(json.nodes, 'nodes');
  const children = new Set(nodes.flatMap((node) => node?.children));
  return [...nodes.keys()].filter((node) => !children.has(node));
}

/** The default scene's meshes, depth first. Where it shows none, every mesh of the file, as it is stored. */
export function listInstances(json: GLTF.IGLTF, notes: string[]): Instance[] {
  const instances: Instance[] = [];
  const ancestors = new Set<number>();
  let visitsLeft = listOf(json.nodes, 'nodes').length + MOST_REPEAT_VISITS;
  const visit = (index: number, parentMatrix: Matrix): void => {
    const node = itemOf(json.nodes, index, 'nodes');
    const place = `nodes[${index}]`;
    if (ancestors.has(index) || visitsLeft-- === 0) throw malformed(place, 'the nodes do not form a tree');
    checkLimit('nesting', ancestors.add(index).size);
    const matrix = multiply(parentMatrix, localMatrix(node, place));
    if (node.mesh !== undefined) instances.push({ mesh: node.mesh, matrix, node });
    for (const child of listOf(node.children, `${place}.children`)) visit(child, matrix);
    ancestors.delete(index);
  };
  for (const root of rootNodes(json)) visit(root, IDENTITY);
  if (instances.length > 0) return instances;
  notes.push('The scene shows no mesh, so all were read, without transforms.');
  return listOf(json.meshes, 'meshes').map((_, mesh) => ({ mesh, matrix: IDENTITY, node: {} }));
}
