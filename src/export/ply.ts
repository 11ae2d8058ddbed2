import type { Segmentation } from '../shape/segmentation.js';
import { joinBytes, STAMP } from './bytes.js';
import { labelColors, segmentColors } from './colors.js';
import type { ExportContent } from './types.js';

/** A row's value is `values[first + row × step]`. */
type Property = [
  type: keyof typeof SIZES,
  name: string,
  values: ArrayLike<number>,
  first: number,
  step: number,
];

type Content = Omit<ExportContent, 'detection'> & { detection?: { labels: Int32Array } };

const SIZES = { uchar: 1, int: 4, double: 8 };

const interleaved = (type: Property[0], names: string[], values: ArrayLike<number>) =>
  names.map((name, column): Property => [type, name, values, column, names.length]);

function vertexProperties({ mesh, detection, weights, fields }: Content): Property[] {
  const scalars = { ...(weights && { weight: weights.vertices }), ...fields };
  return [
    ...interleaved('double', ['x', 'y', 'z'], mesh.positions),
    ...(mesh.normals ? interleaved('double', ['nx', 'ny', 'nz'], mesh.normals) : []),
    ...(detection ? interleaved('uchar', ['red', 'green', 'blue'], labelColors(detection.labels)) : []),
    ...(detection ? interleaved('int', ['label'], detection.labels) : []),
    ...Object.entries(scalars).flatMap(([name, values]) => interleaved('double', [name], values)),
  ];
}

const faceProperties = (segmentation: Segmentation): Property[] => [
  ...interleaved('uchar', ['red', 'green', 'blue'], segmentColors(segmentation)),
  ...interleaved('int', ['label'], segmentation.faceLabels),
];

type Fill = (view: DataView, at: number, stride: number, property: Property) => void;

/** A loop for each type, since each is fast only while it sees few kinds of array. */
const FILLS: Record<Property[0], Fill> = {
  double(view, at, stride, [, , values, first, step]) {
    for (const end = view.byteLength; at < end; at += stride, first += step)
      view.setFloat64(at, values[first], true);
  },
  int(view, at, stride, [, , values, first, step]) {
    for (const end = view.byteLength; at < end; at += stride, first += step)
      view.setInt32(at, values[first], true);
  },
  uchar(view, at, stride, [, , values, first, step]) {
    for (const end = view.byteLength; at < end; at += stride, first += step) view.setUint8(at, values[first]);
  },
};

function rowsOf(properties: Property[], count: number): Uint8Array {
  const stride = properties.reduce((sum, [type]) => sum + SIZES[type], 0);
  const view = new DataView(new ArrayBuffer(stride * count));
  let start = 0;
  for (const property of properties) {
    FILLS[property[0]](view, start, stride, property);
    start += SIZES[property[0]];
  }
  return new Uint8Array(view.buffer);
}

/** Binary PLY. Positions are doubles, so that a mesh far from the origin keeps its shape. */
export function writePly(content: Content, segmentation?: Segmentation): Uint8Array {
  const { positions, triangles } = content.mesh;
  const properties = vertexProperties(content);
  const ofFaces = segmentation ? faceProperties(segmentation) : [];
  const corners: Property[] = [
    ['uchar', 'count', Uint8Array.of(3), 0, 0],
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
