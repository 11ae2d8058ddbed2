import type { GLTF } from '@gltf-transform/core';
import { checkLimit, malformed } from '../failures.js';
import { itemOf, listOf, numbersOr } from './json.js';

/** 4×4, column by column. */
export type Matrix = readonly number[];

/** A mesh where the scene puts it. */
export interface Instance {
  mesh: number;
  matrix: Matrix;
}

const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
/** Nodes should form trees. Some files share them, and a few dozen shared ones can stand for billions. */
const MOST_REPEAT_VISITS = 100_000;

function multiply(a: Matrix, b: Matrix): Matrix {
  return IDENTITY.map((_, at) =>
    [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (at % 4)] * b[at - (at % 4) + k], 0),
  );
}

function localMatrix(node: GLTF.INode, place: string): Matrix {
  if (node.matrix) return numbersOr(IDENTITY, node.matrix, `${place}.matrix`);
  const translation = numbersOr([0, 0, 0], node.translation, `${place}.translation`);
  const [x, y, z, w] = numbersOr([0, 0, 0, 1], node.rotation, `${place}.rotation`);
  const scale = numbersOr([1, 1, 1], node.scale, `${place}.scale`);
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

export function mirrors(m: Matrix): boolean {
  return (
    m[0] * (m[5] * m[10] - m[6] * m[9]) -
      m[4] * (m[1] * m[10] - m[2] * m[9]) +
      m[8] * (m[1] * m[6] - m[2] * m[5]) <
    0
  );
}

export function transformPoints(m: Matrix, points: Float64Array, out: Float64Array): void {
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      out[at + axis] =
        m[axis] * points[at] + m[4 + axis] * points[at + 1] + m[8 + axis] * points[at + 2] + m[12 + axis];
    }
  }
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
  let hasGpuInstances = false;
  const visit = (index: number, parentMatrix: Matrix): void => {
    const node = itemOf(json.nodes, index, 'nodes');
    const place = `nodes[${index}]`;
    if (ancestors.has(index) || visitsLeft-- === 0) throw malformed(place, 'the nodes do not form a tree');
    checkLimit('nesting', ancestors.add(index).size);
    const matrix = multiply(parentMatrix, localMatrix(node, place));
    if (node.mesh !== undefined) instances.push({ mesh: node.mesh, matrix });
    hasGpuInstances ||= node.extensions?.EXT_mesh_gpu_instancing !== undefined;
    for (const child of listOf(node.children, `${place}.children`)) visit(child, matrix);
    ancestors.delete(index);
  };
  for (const root of rootNodes(json)) visit(root, IDENTITY);
  if (hasGpuInstances) notes.push('Meshes that EXT_mesh_gpu_instancing repeats were read once.');
  if (instances.length > 0) return instances;
  notes.push('The scene shows no mesh, so all were read, without transforms.');
  return listOf(json.meshes, 'meshes').map((_, mesh) => ({ mesh, matrix: IDENTITY }));
}
