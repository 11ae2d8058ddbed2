import { checkedTriangles, interleaveThirds } from '../arrays.js';
import { BinaryCursor, isScalarType, type NumberArray, sizeOf } from '../binary.js';
import { checkClaim, checkLimit, malformed, quoted, unsupported } from '../failures.js';
import { Inflater } from '../inflate.js';
import { readNamedFile } from '../siblings.js';
import { decodeBase64 } from '../text/base64.js';
import type { ReadOptions, StoredMesh } from '../types.js';
import { type DataArray, findDataArrays } from './data-arrays.js';

/** An attribute's value in lower case. */
export const attribute = ({ attributes }: DataArray, name: string): string =>
  attributes.get(name)?.toLowerCase() ?? '';

async function binaryData(array: DataArray, inflater: Inflater, options: ReadOptions): Promise<Uint8Array> {
  const { data } = array;
  const encoding = attribute(array, 'encoding');
  if (/external|extbin/.test(encoding)) {
    const file = await readNamedFile(array.attributes.get('externalfilename') ?? '', options);
    return file.subarray(Number(attribute(array, 'externalfileoffset')));
  }
  if (!/base64|b64/.test(encoding))
    throw malformed(data.place, `${quoted(encoding)} is not an encoding of GIFTI`);
  const decoded = decodeBase64(data.bytes.subarray(data.offset));
  if (!decoded) throw malformed(data.place, 'the data is not base 64');
  return encoding.includes('gz') ? inflater.inflate(decoded, `byte ${data.offset}`) : decoded;
}

export async function storedValues(
  array: DataArray,
  count: number,
  inflater: Inflater,
  options: ReadOptions,
): Promise<NumberArray> {
  const { data } = array;
  const type = attribute(array, 'datatype').replace('nifti_type_', '');
  if (attribute(array, 'encoding').endsWith('ascii')) {
    checkClaim(data, `${count} numbers`, 2 * count - 1, data.bytesLeft);
    data.freeFormat = true;
    const values = data.coordinates(count);
    return type === 'float32' ? new Float32Array(values) : values;
  }

  if (!isScalarType(type)) throw malformed(data.place, `${quoted(type)} is not a data type of GIFTI`);
  const bytes = await binaryData(array, inflater, options);
  checkClaim(data, `${count} numbers`, count * sizeOf(type), bytes.length);
  return new BinaryCursor(bytes, !attribute(array, 'endian').includes('big')).array(type, count);
}

/** NiBabel writes and reads text as a line per point or triangle, whatever order the file declares. */
function isTextInRows(array: DataArray): boolean {
  const isTall = Number(attribute(array, 'dim0')) > 3;
  return (
    isTall &&
    attribute(array, 'encoding').endsWith('ascii') &&
    array.data.seekWord() &&
    array.data.countWordsInLine() === 3
  );
}

/** The arrays of points, and those of triangles. */
export function findGeometry(bytes: Uint8Array): DataArray[][] {
  const arrays = findDataArrays(bytes);
  return [/pointset$|^1008$/, /triangle$|^1009$/].map((intent) =>
    arrays.filter((array) => intent.test(attribute(array, 'intent'))),
  );
}

/** Coordinates are taken as stored: the transform that a file may carry says where else they could be put. */
export async function readGifti(bytes: Uint8Array, options: ReadOptions): Promise<StoredMesh> {
  const [points, faces] = findGeometry(bytes);
  if (points.length === 0) {
    throw unsupported('this GIFTI file holds no coordinates', 'use the .surf.gii file that it belongs to');
  }
  const inflater = new Inflater();
  const readRows = async (array: DataArray, limit: 'vertices' | 'triangles'): Promise<NumberArray> => {
    const [first, second] = ['dim0', 'dim1'].map((name) => Number(attribute(array, name) || 1));
    const rows = (first * second) / 3;
    if (!Number.isInteger(rows) || rows < 0 || (first !== 3 && second !== 3 && second !== 1)) {
      throw malformed(
        array.data.place,
        `the ${limit} are an array of ${first}×${second}, not of three columns`,
      );
    }
    checkLimit(limit, rows);
    const isColumnMajor = attribute(array, 'arrayindexingorder').includes('col') && !isTextInRows(array);
    const values = await storedValues(array, 3 * rows, inflater, options);
    const isByAxis = second !== 1 && isColumnMajor === (second === 3);
    return isByAxis ? interleaveThirds(values) : values;
  };
  const positions = new Float64Array(await readRows(points[0], 'vertices'));
  const corners = faces.length > 0 ? await readRows(faces[0], 'triangles') : new Uint32Array();
  const notes = points[0].data.notes;
  if (points.length > 1)
    notes.push(`The file holds ${points.length} sets of coordinates; the first was read.`);
  const triangles = checkedTriangles(corners, 0, positions.length / 3);
  return { positions, triangles, notes, scanner: points[0].data };
}
