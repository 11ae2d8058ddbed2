import type { GLTF } from '@gltf-transform/core';
import type { Mesh } from '../../mesh/types.js';
import { checkedIndex, checkedTriangles, checkFinite } from '../arrays.js';
import { checkLimit, withinPlace } from '../failures.js';
import type { ReadOptions } from '../types.js';
import { dequantize, readAccessor } from './accessors.js';
import { BufferViews } from './buffers.js';
import { openContainer } from './container.js';
import { createDracoDecoder, type DracoDecoder } from './draco.js';
import { itemOf, listOf, wholeNumber } from './json.js';
import { type Instance, listInstances, mirrors, transformPoints } from './scene.js';

const MODE = { triangles: 4, strip: 5, fan: 6 };

interface DracoExtension {
  bufferView?: number;
  attributes?: { POSITION?: number };
}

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
  private readonly meshes = new Map<number, Mesh[]>();
  private draco: DracoDecoder | undefined;

  constructor(json: GLTF.IGLTF, views: BufferViews) {
    this.json = json;
    this.views = views;
  }

  /** Refuses a scene that is too large by its own counts, before any of it is decoded. */
  checkSize(instances: Instance[]): void {
    const countOf = (accessor: unknown): number =>
      wholeNumber(itemOf(this.json.accessors, accessor, 'accessors').count, `accessors[${accessor}]`);
    let vertices = 0;
    let triangles = 0;
    for (const { mesh } of instances) {
      for (const { attributes, indices, mode } of this.primitivesOf(mesh)) {
        checkLimit('vertices', (vertices += Math.max(1, countOf(attributes.POSITION))));
        checkLimit(
          'triangles',
          (triangles += triangleCountOf(mode ?? MODE.triangles, countOf(indices ?? attributes.POSITION))),
        );
      }
    }
  }

  async read(mesh: number): Promise<Mesh[]> {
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

  private async readPrimitive({ attributes, indices, mode, extensions }: GLTF.IMeshPrimitive): Promise<Mesh> {
    const { json, views } = this;
    const packed = extensions?.KHR_draco_mesh_compression as DracoExtension | undefined;
    if (packed) {
      this.draco ??= await createDracoDecoder();
      const { bytes } = await views.get(packed.bufferView);
      const { positions, corners, isNormalized } = this.draco(
        bytes,
        wholeNumber(packed.attributes?.POSITION, 'Draco'),
      );
      const accessor = itemOf(json.accessors, attributes.POSITION, 'accessors');
      return {
        positions: isNormalized ? positions : dequantize(positions, accessor),
        triangles: checkedTriangles(corners, 0, positions.length / 3),
      };
    }
    const positions = await readAccessor(json, views, attributes.POSITION, 'VEC3');
    const hasFaces = triangleCountOf(mode ?? MODE.triangles, 3) > 0;
    const corners =
      hasFaces && indices !== undefined ? await readAccessor(json, views, indices, 'SCALAR') : undefined;
    return { positions, triangles: trianglesOf(mode ?? MODE.triangles, corners, positions.length / 3) };
  }
}

function joinPieces(pieces: (Mesh & Pick<Instance, 'matrix'>)[]): Mesh {
  const total = (part: 'positions' | 'triangles'): number =>
    pieces.reduce((sum, piece) => sum + piece[part].length, 0);
  checkLimit('vertices', total('positions') / 3);
  checkLimit('triangles', total('triangles') / 3);
  const positions = new Float64Array(total('positions'));
  const triangles = new Uint32Array(total('triangles'));
  let firstVertex = 0;
  let length = 0;
  for (const piece of pieces) {
    transformPoints(piece.matrix, piece.positions, positions.subarray(3 * firstVertex));
    // A mirroring transform would turn the faces inside out.
    const [second, third] = mirrors(piece.matrix) ? [2, 1] : [1, 2];
    for (let at = 0; at < piece.triangles.length; at += 3) {
      triangles[length++] = firstVertex + piece.triangles[at];
      triangles[length++] = firstVertex + piece.triangles[at + second];
      triangles[length++] = firstVertex + piece.triangles[at + third];
    }
    firstVertex += piece.positions.length / 3;
  }
  return { positions: checkFinite(positions), triangles };
}

/** The default scene as one mesh, at rest. Materials, images, skins and animations are never opened. */
export async function readGltf(bytes: Uint8Array, options: ReadOptions): Promise<Mesh> {
  const container = openContainer(bytes);
  const notes: string[] = [];
  const instances = listInstances(container.json, notes);
  const reader = new MeshReader(container.json, new BufferViews(container, options));
  reader.checkSize(instances);
  const pieces = [];
  for (const { mesh, matrix } of instances) {
    for (const piece of await reader.read(mesh)) pieces.push({ ...piece, matrix });
  }
  return { ...joinPieces(pieces), notes };
}
