import type { Segmentation } from '../shape/segmentation.js';
import { joinBytes, STAMP } from './bytes.js';
import { labelColors, segmentColors } from './colors.js';
import type { ExportContent } from './types.js';

type Property = [type: keyof typeof SIZES, name: string, valueAt: (row: number) => number];

const SIZES = { uchar: 1, int: 4, double: 8 };

const interleaved = (type: Property[0], names: string[], values: ArrayLike<number>) =>
  names.map((name, column): Property => [type, name, (row) => values[names.length * row + column]]);

function vertexProperties({ mesh, detection, weights, fields }: ExportContent): Property[] {
  const scalars = { ...(weights && { weight: weights.vertices }), ...fields };
  return [
    ...interleaved('double', ['x', 'y', 'z'], mesh.positions),
    ...(detection ? interleaved('uchar', ['red', 'green', 'blue'], labelColors(detection.labels)) : []),
    ...(detection ? interleaved('int', ['label'], detection.labels) : []),
    ...Object.entries(scalars).flatMap(([name, values]) => interleaved('double', [name], values)),
  ];
}

const faceProperties = (segmentation: Segmentation): Property[] => [
  ...interleaved('uchar', ['red', 'green', 'blue'], segmentColors(segmentation)),
  ...interleaved('int', ['label'], segmentation.faceLabels),
];

function rowsOf(properties: Property[], count: number): Uint8Array {
  const stride = properties.reduce((sum, [type]) => sum + SIZES[type], 0);
  const view = new DataView(new ArrayBuffer(stride * count));
  let start = 0;
  for (const [type, , valueAt] of properties) {
    for (let row = 0, at = start; row < count; row++, at += stride) {
      if (type === 'double') view.setFloat64(at, valueAt(row), true);
      else if (type === 'int') view.setInt32(at, valueAt(row), true);
      else view.setUint8(at, valueAt(row));
    }
    start += SIZES[type];
  }
  return new Uint8Array(view.buffer);
}

/** Binary PLY. Positions are doubles, so that a mesh far from the origin keeps its shape. */
export function writePly(content: ExportContent, segmentation?: Segmentation): Uint8Array {
  const { positions, triangles } = content.mesh;
  const properties = vertexProperties(content);
  const ofFaces = segmentation ? faceProperties(segmentation) : [];
  const corners: Property[] = [
    ['uchar', 'count', () => 3],
    ...interleaved('int', ['a', 'b', 'c'], triangles),
  ];
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `comment ${STAMP}`,
    `element vertex ${positions.length / 3}`,
    ...properties.map(([type, name]) => `property ${type} ${name}`),
    `element face ${triangles.length / 3}`,
    'property list uchar int vertex_indices',
    ...ofFaces.map(([type, name]) => `property ${type} ${name}`),
    'end_header\n',
  ];
  return joinBytes([
    header.join('\n'),
    rowsOf(properties, positions.length / 3),
    rowsOf([...corners, ...ofFaces], triangles.length / 3),
  ]);
}
