import type { Segmentation } from '../shape/segmentation.js';
import { encodeText, STAMP } from './bytes.js';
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
/** A count, and three indices. */
const CORNER_BYTES = 13;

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

// A loop for each type, since each is fast only while it sees one kind of array.

function fillDoubles(rows: DataView, at: number, stride: number, values: Float64Array, step: number): void {
  for (let from = 0; from < values.length; from += step, at += stride)
    rows.setFloat64(at, values[from], true);
}

function fillInts(rows: DataView, at: number, stride: number, values: Int32Array, step: number): void {
  for (let from = 0; from < values.length; from += step, at += stride) rows.setInt32(at, values[from], true);
}

function fillBytes(rows: DataView, at: number, stride: number, values: Uint8Array, step: number): void {
  for (let from = 0; from < values.length; from += step, at += stride) rows.setUint8(at, values[from]);
}

function fillCorners(rows: DataView, at: number, stride: number, corners: Int32Array): void {
  for (let from = 0; from < corners.length; from += 3, at += stride) {
    rows.setUint8(at, 3);
    rows.setInt32(at + 1, corners[from], true);
    rows.setInt32(at + 5, corners[from + 1], true);
    rows.setInt32(at + 9, corners[from + 2], true);
  }
}

function as<Values>(Type: new (values: ArrayLike<number>) => Values, values: ArrayLike<number>): Values {
  return values instanceof Type ? values : new Type(values);
}

function fillColumns(rows: DataView, at: number, stride: number, properties: Property[]): void {
  for (const [type, , values, first, step] of properties) {
    if (type === 'double') fillDoubles(rows, at, stride, as(Float64Array, values).subarray(first), step);
    else if (type === 'int') fillInts(rows, at, stride, as(Int32Array, values).subarray(first), step);
    else fillBytes(rows, at, stride, as(Uint8Array, values).subarray(first), step);
    at += SIZES[type];
  }
}

const rowBytes = (properties: Property[]) => properties.reduce((sum, [type]) => sum + SIZES[type], 0);

/** Binary PLY. Positions are doubles, so that a mesh far from the origin keeps its shape. */
export function writePly(content: Content, segmentation?: Segmentation): Uint8Array {
  const { positions, triangles } = content.mesh;
  const properties = vertexProperties(content);
  const ofFaces = segmentation ? faceProperties(segmentation) : [];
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
  const head = encodeText(header.join('\n'));
  const [vertexBytes, faceBytes] = [rowBytes(properties), CORNER_BYTES + rowBytes(ofFaces)];
  const firstFace = head.length + (vertexBytes * positions.length) / 3;
  const file = new Uint8Array(firstFace + (faceBytes * triangles.length) / 3);
  const rows = new DataView(file.buffer);
  file.set(head);
  fillColumns(rows, head.length, vertexBytes, properties);
  fillCorners(
    rows,
    firstFace,
    faceBytes,
    new Int32Array(triangles.buffer, triangles.byteOffset, triangles.length),
  );
  fillColumns(rows, firstFace + CORNER_BYTES, faceBytes, ofFaces);
  return file;
}
