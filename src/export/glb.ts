import { Document, VertexLayout, WebIO, type TypedArray } from '@gltf-transform/core';
import { FORMATS } from '../stored/formats.js';
import type { Mesh } from '../mesh/types.js';
import { extractTriangles } from '../mesh/indices.js';
import { groupBy } from '../segments/graph.js';
import { cornersOf } from '../segments/surface.js';
import type { Segmentation } from '../shape/segmentation.js';
import { labelColors, regionColor } from './colors.js';
import type { ExportContent } from './types.js';

/** In sizes of the mesh. Further out, f32 positions would visibly lose detail. */
const FAR = 100;
/** glTF's mode of a primitive that is a cloud. */
const POINTS = 0;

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

/** A document that takes a node at a time. */
function sceneOf(whole: Mesh) {
  const document = new Document();
  const buffer = document.createBuffer();
  const scene = document.createScene();
  const translation = origin(whole);
  const accessor = (type: 'SCALAR' | 'VEC3', array: TypedArray) =>
    document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  document.getRoot().setDefaultScene(scene).getAsset().extras = { formatVersion: FORMATS.meshExport.version };

  function add(name: string, mesh: Mesh) {
    const positions = new Float32Array(mesh.positions.length).map(
      (_, at) => mesh.positions[at] - translation[at % 3],
    );
    const material = document
      .createMaterial()
      .setMetallicFactor(0)
      .setRoughnessFactor(0.7)
      .setDoubleSided(true);
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', positions))
      .setMaterial(material);
    if (mesh.triangles.length === 0) primitive.setMode(POINTS);
    else primitive.setIndices(accessor('SCALAR', mesh.triangles.slice()));
    const node = document.createNode(name).setMesh(document.createMesh().addPrimitive(primitive));
    scene.addChild(node.setTranslation(translation));
    return { primitive, material };
  }
  return {
    accessor,
    add,
    write: () => new WebIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document),
  };
}

export function writeGlb({ mesh, detection }: ExportContent): Promise<Uint8Array> {
  const { accessor, add, write } = sceneOf(mesh);
  const { primitive } = add('regions', mesh);
  if (detection) {
    primitive
      .setAttribute(
        'COLOR_0',
        accessor('VEC3', new Float32Array(labelColors(detection.labels)).map(toLinear)),
      )
      .setAttribute('_LABEL', accessor('SCALAR', new Float32Array(detection.labels)));
  }
  return write();
}

/** The node `segment-i` holds the triangles whose label is i. */
export function writeSegmentsGlb(mesh: Mesh, { faceLabels, segments }: Segmentation): Promise<Uint8Array> {
  const { add, write } = sceneOf(mesh);
  const { first, members } = groupBy(Int32Array.from(faceLabels), segments.length);
  segments.forEach(({ id }, index) => {
    const corners = cornersOf(mesh.triangles, members.subarray(first[index], first[index + 1]));
    const [red, green, blue] = regionColor(id).map(toLinear);
    const { material } = add(`segment-${index}`, extractTriangles(mesh.positions, corners).mesh);
    material.setBaseColorFactor([red, green, blue, 1]);
  });
  return write();
}
