import { Document, VertexLayout, WebIO, type TypedArray } from '@gltf-transform/core';
import { FORMATS } from '../stored/formats.js';
import type { Mesh } from '../mesh/types.js';
import { labelColors } from './colors.js';
import type { ExportContent } from './types.js';

/** In sizes of the mesh. Further out, f32 positions would visibly lose detail. */
const FAR = 100;

/** What to move from the f32 positions into the node's translation, which is stored as text. */
function origin({ positions }: Mesh): [number, number, number] {
  const size = positions.reduce((most, value, at) => Math.max(most, Math.abs(value - positions[at % 3])), 0);
  const [x, y, z] = positions;
  return Math.hypot(x, y, z) > FAR * size ? [x, y, z] : [0, 0, 0];
}

/** glTF's vertex colours are linear. */
function toLinear(channel: number): number {
  const value = channel / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function writeGlb({ mesh, detection }: ExportContent): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC3', array: TypedArray) =>
    document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const translation = origin(mesh);
  const positions = new Float32Array(mesh.positions.length).map(
    (_, at) => mesh.positions[at] - translation[at % 3],
  );
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', positions))
    .setIndices(accessor('SCALAR', mesh.triangles.slice()))
    .setMaterial(document.createMaterial().setMetallicFactor(0).setRoughnessFactor(0.7).setDoubleSided(true));
  if (detection) {
    primitive
      .setAttribute(
        'COLOR_0',
        accessor('VEC3', new Float32Array(labelColors(detection.labels)).map(toLinear)),
      )
      .setAttribute('_LABEL', accessor('SCALAR', new Float32Array(detection.labels)));
  }
  const node = document
    .createNode('regions')
    .setMesh(document.createMesh().addPrimitive(primitive))
    .setTranslation(translation);
  const root = document.getRoot().setDefaultScene(document.createScene().addChild(node));
  root.getAsset().extras = { formatVersion: FORMATS.meshExport.version };
  return new WebIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document);
}
