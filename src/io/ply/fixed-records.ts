// Most binary files have records of one size. Those are read without asking each property for its type.
import { type BinaryCursor, sizeOf } from '../binary.js';
import type { Element, Property } from './header.js';

const bytesOf = (properties: Property[]): number =>
  properties.reduce((sum, { type }) => sum + sizeOf(type), 0);

/** `columns` are those of x, y and z. Undefined unless these are single floats, and no property is a list. */
export function readFloatVertices(
  cursor: BinaryCursor,
  { count, properties }: Element,
  columns: number[],
): Float64Array | undefined {
  if (
    properties.some(({ lengthType }) => lengthType) ||
    columns.some((column) => properties[column]?.type !== 'float32')
  )
    return undefined;
  const stride = bytesOf(properties);
  const [x, y, z] = columns.map((column) => bytesOf(properties.slice(0, column)));
  if (stride === 12 && x === 0 && y === 4) return new Float64Array(cursor.array('float32', 3 * count));
  const { view, littleEndian } = cursor;
  const positions = new Float64Array(3 * count);
  for (let at = 0, record = cursor.skip(stride * count); at < positions.length; record += stride) {
    positions[at++] = view.getFloat32(record + x, littleEndian);
    positions[at++] = view.getFloat32(record + y, littleEndian);
    positions[at++] = view.getFloat32(record + z, littleEndian);
  }
  return positions;
}

/** Whether a face is a one-byte count and four-byte indices, and nothing else. */
export function hasPlainFaces({ properties }: Element): boolean {
  const [{ type, lengthType }] = properties;
  return properties.length === 1 && lengthType === 'uint8' && type.endsWith('int32');
}

/** Fills `out` from `start` on with plain faces, while they are valid triangles. Returns where it stopped. */
export function readTriangleRun(
  cursor: BinaryCursor,
  out: Uint32Array,
  start: number,
  vertexCount: number,
): number {
  const { bytes, view, littleEndian } = cursor;
  let record = cursor.offset;
  let at = start;
  for (; at < out.length && record + 13 <= bytes.length && bytes[record] === 3; record += 13) {
    const a = view.getUint32(record + 1, littleEndian);
    const b = view.getUint32(record + 5, littleEndian);
    const c = view.getUint32(record + 9, littleEndian);
    if (a >= vertexCount || b >= vertexCount || c >= vertexCount) break;
    out[at++] = a;
    out[at++] = b;
    out[at++] = c;
  }
  cursor.offset = record;
  return at;
}
