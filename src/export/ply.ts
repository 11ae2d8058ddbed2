import { joinBytes, STAMP } from './bytes.js';
import { labelColors } from './colors.js';
import type { ExportContent } from './types.js';

type Property = [type: keyof typeof SIZES, name: string, valueAt: (vertex: number) => number];

const SIZES = { uchar: 1, int: 4, double: 8 };
const FACE_BYTES = 13;

function vertexProperties({ mesh, detection, weights, fields }: ExportContent): Property[] {
  const interleaved = (type: Property[0], names: string[], values: ArrayLike<number>) =>
    names.map((name, column): Property => [type, name, (vertex) => values[names.length * vertex + column]]);
  const scalars = { ...(weights && { weight: weights.vertices }), ...fields };
  return [
    ...interleaved('double', ['x', 'y', 'z'], mesh.positions),
    ...(detection ? interleaved('uchar', ['red', 'green', 'blue'], labelColors(detection.labels)) : []),
    ...(detection ? interleaved('int', ['label'], detection.labels) : []),
    ...Object.entries(scalars).flatMap(([name, values]) => interleaved('double', [name], values)),
  ];
}

function vertexRows(properties: Property[], count: number): Uint8Array {
  const stride = properties.reduce((sum, [type]) => sum + SIZES[type], 0);
  const view = new DataView(new ArrayBuffer(stride * count));
  let start = 0;
  for (const [type, , valueAt] of properties) {
    for (let vertex = 0, at = start; vertex < count; vertex++, at += stride) {
      if (type === 'double') view.setFloat64(at, valueAt(vertex), true);
      else if (type === 'int') view.setInt32(at, valueAt(vertex), true);
      else view.setUint8(at, valueAt(vertex));
    }
    start += SIZES[type];
  }
  return new Uint8Array(view.buffer);
}

function faceRows(triangles: Uint32Array): Uint8Array {
  const view = new DataView(new ArrayBuffer((FACE_BYTES * triangles.length) / 3));
  for (let corner = 0, at = 0; corner < triangles.length; corner++, at += 4) {
    if (corner % 3 === 0) view.setUint8(at++, 3);
    view.setInt32(at, triangles[corner], true);
  }
  return new Uint8Array(view.buffer);
}

/** Binary PLY. Positions are doubles, so that a mesh far from the origin keeps its shape. */
export function writePly(content: ExportContent): Uint8Array {
  const { positions, triangles } = content.mesh;
  const properties = vertexProperties(content);
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `comment ${STAMP}`,
    `element vertex ${positions.length / 3}`,
    ...properties.map(([type, name]) => `property ${type} ${name}`),
    `element face ${triangles.length / 3}`,
    'property list uchar int vertex_indices',
    'end_header\n',
  ];
  return joinBytes([header.join('\n'), vertexRows(properties, positions.length / 3), faceRows(triangles)]);
}
