import type { Attribute, DecoderModule } from 'draco3dgltf';
import { MeshMserError } from '../../support/errors.js';
import { checkLimit, malformed, reasonOf } from '../failures.js';
import { decodeDataUri } from '../text/base64.js';

/** Unpacks one primitive. `positionId` is the id of its positions among the packed attributes. */
export type DracoDecoder = (
  packed: Uint8Array,
  positionId: number,
) => {
  positions: Float64Array;
  corners: Uint32Array;
  /** Whether Draco has already mapped whole numbers to [−1, 1]. */ isNormalized: boolean;
};

function decode(draco: DecoderModule, packed: Uint8Array, positionId: number): ReturnType<DracoDecoder> {
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  buffer.Init(new Int8Array(packed), packed.length);
  const status = decoder.DecodeBufferToMesh(buffer, mesh);
  if (!status.ok()) throw new Error(status.error_msg());
  checkLimit('vertices', mesh.num_points());
  checkLimit('triangles', mesh.num_faces());
  const attribute = decoder.GetAttributeByUniqueId(mesh, positionId);
  if (attribute.num_components() !== 3) throw new Error('it has no positions');

  const [valueCount, cornerCount] = [3 * mesh.num_points(), 3 * mesh.num_faces()];
  const pointer = draco._malloc(4 * Math.max(valueCount, cornerCount));
  decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, 4 * valueCount, pointer);
  const positions = new Float64Array(new Float32Array(draco.HEAPF32.buffer, pointer, valueCount));
  decoder.GetTrianglesUInt32Array(mesh, 4 * cornerCount, pointer);
  const corners = new Uint32Array(draco.HEAPF32.buffer, pointer, cornerCount).slice();
  draco._free(pointer);
  const isNormalized = (attribute as Attribute & { normalized(): boolean }).normalized();
  for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  return { positions, corners, isNormalized };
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
  return (packed, positionId) => {
    try {
      return decode(draco, packed, positionId);
    } catch (error) {
      if (error instanceof MeshMserError) throw error;
      throw malformed('Draco', `the compressed data is damaged (${reasonOf(error)})`);
    }
  };
}
