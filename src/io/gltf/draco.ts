import type { Attribute, DecoderModule } from 'draco3dgltf';
import { MeshMserError } from '../../support/errors.js';
import { checkLimit, malformed, reasonOf } from '../failures.js';
import { decodeDataUri } from '../text/base64.js';

export interface PackedAttribute {
  /** Among the packed attributes. */
  id: number;
  width: number;
}

/** Unpacks the triangles of one primitive, and the attributes that are asked for. */
export type DracoDecoder = (
  packed: Uint8Array,
  wanted: PackedAttribute[],
) => {
  corners: Uint32Array;
  /** `isNormalized` says that Draco has already mapped whole numbers to [−1, 1]. */
  attributes: { values: Float64Array; isNormalized: boolean }[];
};

function decode(
  draco: DecoderModule,
  packed: Uint8Array,
  wanted: PackedAttribute[],
): ReturnType<DracoDecoder> {
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  buffer.Init(new Int8Array(packed), packed.length);
  const status = decoder.DecodeBufferToMesh(buffer, mesh);
  if (!status.ok()) throw new Error(status.error_msg());
  checkLimit('vertices', mesh.num_points());
  checkLimit('triangles', mesh.num_faces());

  const cornerCount = 3 * mesh.num_faces();
  const pointer = draco._malloc(4 * Math.max(4 * mesh.num_points(), cornerCount));
  const attributes = wanted.map(({ id, width }) => {
    const attribute = decoder.GetAttributeByUniqueId(mesh, id) as Attribute & { normalized(): boolean };
    if (attribute.num_components() !== width) throw new Error('it lacks an attribute');
    const count = width * mesh.num_points();
    decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, 4 * count, pointer);
    const values = new Float64Array(new Float32Array(draco.HEAPF32.buffer, pointer, count));
    return { values, isNormalized: attribute.normalized() };
  });
  decoder.GetTrianglesUInt32Array(mesh, 4 * cornerCount, pointer);
  const corners = new Uint32Array(draco.HEAPF32.buffer, pointer, cornerCount).slice();
  draco._free(pointer);
  for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  return { corners, attributes };
}

/** One decoder per file: its memory goes with it, and damaged data cannot spoil the next file. */
export async function createDracoDecoder(): Promise<DracoDecoder> {
  // The package's own entry reads its WebAssembly through node:fs. The build inlines both halves, to run anywhere.
  const [{ default: createModule }, { default: wasmUri }] = await Promise.all([
    import('draco3dgltf/draco_decoder_gltf_nodejs.js?portable'),
    import('draco3dgltf/draco_decoder_gltf.wasm?url&inline'),
  ]);
  const draco = await createModule({
    wasmBinary: decodeDataUri(wasmUri),
    printErr: () => undefined,
  });
  return (packed, wanted) => {
    try {
      return decode(draco, packed, wanted);
    } catch (error) {
      if (error instanceof MeshMserError) throw error;
      throw malformed('Draco', `the compressed data is damaged (${reasonOf(error)})`);
    }
  };
}
