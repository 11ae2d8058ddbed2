import type { GLTF } from '@gltf-transform/core';
import type { Mesh } from '../../mesh/types.js';
import { checkedIndex, checkedTriangles } from '../arrays.js';
import { checkLimit, malformed, withinPlace } from '../failures.js';
import { IDENTITY, joinPieces, type Matrix, multiply, type Piece } from '../placement.js';
import type { ReadOptions } from '../types.js';
import { dequantize, readAccessor } from './accessors.js';
import { BufferViews } from './buffers.js';
import { openContainer } from './container.js';
import { checkLength, type Influences, morphed, skinned } from './deform.js';
import { createDracoDecoder, type DracoDecoder } from './draco.js';
import { itemOf, listOf, wholeNumber } from './json.js';
import { composed, type Instance, listInstances, worldMatrices } from './scene.js';

const MODE = { triangles: 4, strip: 5, fan: 6 };

interface DracoExtension {
  bufferView?: number;
  attributes?: Record<string, unknown>;
}

interface Primitive extends Mesh {
  influences: Influences[];
  targets: Record<string, number>[];
}

/** The accessors of EXT_mesh_gpu_instancing, by attribute. */
const copyAttributes = ({ extensions }: GLTF.INode): Record<string, unknown> => ({
  ...(extensions?.EXT_mesh_gpu_instancing as { attributes?: object } | undefined)?.attributes,
});

function triangleCountOf(mode: unknown, cornerCount: number): number {
  if (mode === MODE.strip || mode === MODE.fan) return Math.max(0, cornerCount - 2);
  return mode === MODE.triangles ? Math.floor(cornerCount / 3) : 0;
}

/** Without `indices`, the vertices are the corners in turn. */
function trianglesOf(
  mode: unknown,
  indices: ArrayLike<number> | undefined,
  vertexCount: number,
): Uint32Array {
  const triangles = new Uint32Array(3 * triangleCountOf(mode, indices?.length ?? vertexCount));
  for (let at = 0; at < triangles.length; at++) {
    const face = (at / 3) | 0;
    const corner = at % 3;
    let source = at;
    if (mode === MODE.fan) source = corner === 0 ? 0 : face + corner;
    if (mode === MODE.strip) source = face + (face % 2 === 0 ? corner : (3 - corner) % 3);
    triangles[at] = indices ? checkedIndex(indices[source], 0, vertexCount, face) : source;
  }
  return triangles;
}

/** Reads each mesh's primitives once, however often the scene shows them. */
class MeshReader {
  private readonly json: GLTF.IGLTF;
  private readonly views: BufferViews;
  private readonly meshes = new Map<number, Primitive[]>();
  private draco: DracoDecoder | undefined;
  private worldMatrix: ((node: number) => Matrix) | undefined;

  constructor(json: GLTF.IGLTF, views: BufferViews) {
    this.json = json;
    this.views = views;
  }

  /** Refuses a scene that is too large by its own counts, before any of it is decoded. */
  checkSize(instances: Instance[]): void {
    let vertices = 0;
    let triangles = 0;
    for (const { mesh, node } of instances) {
      const copies = this.copyCount(node);
      for (const { attributes, indices, mode } of this.primitivesOf(mesh)) {
        checkLimit('vertices', (vertices += copies * Math.max(1, this.countOf(attributes.POSITION))));
        const cornerCount = this.countOf(indices ?? attributes.POSITION);
        checkLimit('triangles', (triangles += copies * triangleCountOf(mode ?? MODE.triangles, cornerCount)));
      }
    }
  }

  /** A node's primitives in their pose, each with the transform that is still to be applied. */
  async pieces({ mesh, matrix, node }: Instance): Promise<Piece[]> {
    const weights = listOf(node.weights ?? itemOf(this.json.meshes, mesh, 'meshes').weights, 'weights');
    const pieces = [];
    for (const { positions: stored, triangles, influences, targets } of await this.read(mesh)) {
      let positions = stored;
      for (const [target, weight] of weights.entries()) {
        const offsets = targets[target]?.POSITION;
        if (typeof weight !== 'number' || weight === 0 || offsets === undefined) continue;
        const { bufferView, sparse } = itemOf(this.json.accessors, offsets, 'accessors');
        if (bufferView !== undefined || sparse)
          positions = morphed(positions, await readAccessor(this.json, this.views, offsets, 'VEC3'), weight);
      }
      if (node.skin === undefined || influences.length === 0) {
        pieces.push({ mesh: { positions, triangles }, matrix });
        continue;
      }
      // The joints alone place a skinned mesh, whatever its own node's transform is.
      const posed = skinned(positions, influences, await this.jointMatrices(node.skin));
      const corners = posed.isMirrored
        ? triangles.map((_, at) => triangles[at + [0, 1, -1][at % 3]])
        : triangles;
      pieces.push({ mesh: { positions: posed.positions, triangles: corners }, matrix: IDENTITY });
    }
    return pieces;
  }

  copyCount(node: GLTF.INode): number {
    const [first] = Object.values(copyAttributes(node));
    return first === undefined ? 1 : this.countOf(first);
  }

  /** A function that gives each copy's transform within its node. */
  async copyMatrices(node: GLTF.INode): Promise<(copy: number) => Matrix> {
    const attributes = copyAttributes(node);
    const read = async (
      name: string,
      plain: number[],
    ): Promise<(copy: number) => ArrayLike<number> & Iterable<number>> => {
      if (attributes[name] === undefined) return () => plain;
      const width = plain.length;
      const values = await readAccessor(
        this.json,
        this.views,
        attributes[name],
        width === 3 ? 'VEC3' : 'VEC4',
      );
      checkLength(values, width * this.copyCount(node), name);
      return (copy) => values.subarray(width * copy, width * (copy + 1));
    };
    const translation = await read('TRANSLATION', [0, 0, 0]);
    const rotation = await read('ROTATION', [0, 0, 0, 1]);
    const scale = await read('SCALE', [1, 1, 1]);
    return (copy) => composed(translation(copy), rotation(copy), scale(copy));
  }

  private countOf(accessor: unknown): number {
    return wholeNumber(itemOf(this.json.accessors, accessor, 'accessors').count, `accessors[${accessor}]`);
  }

  private async jointMatrices(index: number): Promise<Matrix[]> {
    const { json } = this;
    const { joints, inverseBindMatrices } = itemOf(json.skins, index, 'skins');
    const place = `skins[${index}]`;
    const matrices = listOf(joints, place).map((this.worldMatrix ??= worldMatrices(json)));
    if (matrices.length === 0) throw malformed(place, 'it has no joints');
    if (inverseBindMatrices === undefined) return matrices;
    const inverses = await readAccessor(json, this.views, inverseBindMatrices, 'MAT4');
    if (inverses.length < 16 * matrices.length) throw malformed(place, 'it has fewer matrices than joints');
    return matrices.map((matrix, joint) =>
      multiply(matrix, [...inverses.subarray(16 * joint, 16 * joint + 16)]),
    );
  }

  private async read(mesh: number): Promise<Primitive[]> {
    const known = this.meshes.get(mesh);
    if (known) return known;
    const pieces = [];
    for (const primitive of this.primitivesOf(mesh)) {
      pieces.push(await withinPlace(`meshes[${mesh}]`, () => this.readPrimitive(primitive)));
    }
    this.meshes.set(mesh, pieces);
    return pieces;
  }

  private primitivesOf(mesh: number): GLTF.IMeshPrimitive[] {
    const primitives = listOf(
      itemOf(this.json.meshes, mesh, 'meshes').primitives,
      `meshes[${mesh}].primitives`,
    );
    return primitives.filter((primitive) => primitive?.attributes?.POSITION !== undefined);
  }

  private async readPrimitive(primitive: GLTF.IMeshPrimitive): Promise<Primitive> {
    const { json, views } = this;
    const { attributes, indices, extensions } = primitive;
    const names = ['POSITION'];
    for (let set = 0; json.skins && `JOINTS_${set}` in attributes; set++)
      names.push(`JOINTS_${set}`, `WEIGHTS_${set}`);
    const values = new Map<string, Float64Array>();
    let triangles: Uint32Array | undefined;
    const packed = extensions?.KHR_draco_mesh_compression as DracoExtension | undefined;
    if (packed) {
      this.draco ??= await createDracoDecoder();
      const packedNames = names.filter((name, at) => at === 0 || packed.attributes?.[name] !== undefined);
      const decoded = this.draco(
        (await views.get(packed.bufferView)).bytes,
        packedNames.map((name, at) => ({
          id: wholeNumber(packed.attributes?.[name], 'Draco'),
          width: at === 0 ? 3 : 4,
        })),
      );
      decoded.attributes.forEach(({ values: numbers, isNormalized }, at) => {
        const accessor = itemOf(json.accessors, attributes[packedNames[at]], 'accessors');
        values.set(packedNames[at], isNormalized ? numbers : dequantize(numbers, accessor));
      });
      triangles = checkedTriangles(decoded.corners, 0, decoded.attributes[0].values.length / 3);
    }
    const arrays = [];
    for (const name of names)
      arrays.push(
        values.get(name) ??
          (await readAccessor(json, views, attributes[name], name === 'POSITION' ? 'VEC3' : 'VEC4')),
      );
    const [positions] = arrays;
    if (!triangles) {
      const mode = primitive.mode ?? MODE.triangles;
      const isIndexed = triangleCountOf(mode, 3) > 0 && indices !== undefined;
      const corners = isIndexed ? await readAccessor(json, views, indices, 'SCALAR') : undefined;
      triangles = trianglesOf(mode, corners, positions.length / 3);
    }
    const influences = [];
    for (let at = 1; at < arrays.length; at += 2)
      influences.push({ joints: arrays[at], weights: arrays[at + 1] });
    return { positions, triangles, influences, targets: listOf(primitive.targets, 'targets') };
  }
}

/** The default scene as one mesh, as a viewer shows it before any animation. Materials and images are never opened. */
export async function readGltf(bytes: Uint8Array, options: ReadOptions): Promise<Mesh> {
  const container = openContainer(bytes);
  const notes: string[] = [];
  const instances = listInstances(container.json, notes);
  const reader = new MeshReader(container.json, new BufferViews(container, options));
  reader.checkSize(instances);
  const groups: { pieces: Piece[]; copies: number; copyMatrix: (copy: number) => Matrix }[] = [];
  for (const instance of instances) {
    const pieces = await reader.pieces(instance);
    if (pieces.length > 0)
      groups.push({
        pieces,
        copies: reader.copyCount(instance.node),
        copyMatrix: await reader.copyMatrices(instance.node),
      });
  }
  const whole = joinPieces(function* () {
    for (const { pieces, copies, copyMatrix } of groups) {
      for (let copy = 0; copy < copies; copy++)
        for (const { mesh, matrix } of pieces) yield { mesh, matrix: multiply(matrix, copyMatrix(copy)) };
    }
  });
  return { ...whole, notes };
}
