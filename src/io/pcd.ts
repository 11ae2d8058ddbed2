// The Point Cloud Library's files: a header of fields, then text, records, or LZF-packed columns.
import { BinaryCursor, isScalarType, scalarAt, viewOf } from './binary.js';
import { checkClaim, checkLimit, cutOff, malformed, quoted } from './failures.js';
import { unpackLzf } from './lz.js';
import { TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

const KINDS: Record<string, string> = { f: 'float', i: 'int', u: 'uint' };
/** LZF's longest match takes three bytes. */
const MOST_RATIO = 88;

interface Field {
  name: string;
  type: string;
  /** Of values, and of bytes, in one point. */
  count: number;
  bytes: number;
}

const total = (fields: Field[], key: 'count' | 'bytes'): number =>
  fields.reduce((sum, field) => sum + field[key], 0);

function readHeader(scanner: TextScanner): { fields: Field[]; count: number; encoding: string } {
  const lines = new Map<string, string[]>();
  while (!lines.has('data')) {
    if (!scanner.seekWord()) throw cutOff(scanner.place, 'the header has no DATA line');
    const [keyword, ...words] = scanner.wordsInLine().map((word) => word.toLowerCase());
    lines.set(keyword, words);
  }
  scanner.skipLine();
  const whole = (keyword: string, at: number, otherwise: number): number => {
    const value = Number(lines.get(keyword)?.[at] ?? otherwise);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw malformed('header', `${keyword.toUpperCase()} is missing, or is not a whole number`);
  };
  const fields = (lines.get('fields') ?? lines.get('columns') ?? []).map((name, at) => {
    const [size, count] = [whole('size', at, 4), whole('count', at, 1)];
    return { name, type: `${KINDS[lines.get('type')?.[at] ?? 'f']}${8 * size}`, count, bytes: size * count };
  });
  const count = lines.has('points')
    ? whole('points', 0, NaN)
    : whole('width', 0, NaN) * whole('height', 0, 1);
  return { fields, count, encoding: lines.get('data')?.[0] ?? '' };
}

/** `wanted` are indices of fields, three for each array of the result. */
function readText(scanner: TextScanner, fields: Field[], count: number, wanted: number[]): Float64Array[] {
  const columns = wanted.map((field) => total(fields.slice(0, field), 'count'));
  const width = Math.max(...columns) + 1;
  checkClaim(scanner, `${count} points`, 2 * width * count - 1, scanner.bytesLeft);
  const arrays = wanted.filter((_, at) => at % 3 === 0).map(() => new Float64Array(3 * count));
  for (let point = 0; point < count; point++, scanner.skipToLineEnd()) {
    scanner.seekWord();
    for (let column = 0; column < width; column++) {
      const at = columns.indexOf(column);
      if (at < 0) scanner.skipValue();
      else arrays[Math.floor(at / 3)][3 * point + (at % 3)] = scanner.number(3 * point);
    }
  }
  return arrays;
}

function unpack(cursor: BinaryCursor, size: number): Uint8Array {
  const [packedSize, statedSize] = cursor.array('uint32', 2);
  checkLimit('unpackedBytes', statedSize);
  const packed = cursor.take(packedSize);
  const bytes = statedSize === size && size <= MOST_RATIO * packedSize ? unpackLzf(packed, size) : undefined;
  if (bytes) return bytes;
  throw malformed(
    cursor.place,
    'the compressed data is damaged, or does not fit the header',
    'copy or export it again',
  );
}

function readBinary(
  cursor: BinaryCursor,
  fields: Field[],
  count: number,
  wanted: number[],
  isPacked: boolean,
): Float64Array[] {
  const stride = total(fields, 'bytes');
  const types = wanted.map((field) => {
    const { type } = fields[field];
    if (isScalarType(type)) return type;
    throw malformed('header', `the type of ${quoted(fields[field].name)} is none that PCD has`);
  });
  if (!isPacked) checkClaim(cursor, `${count} points`, stride * count, cursor.bytesLeft);
  const view = viewOf(isPacked ? unpack(cursor, stride * count) : cursor.take(stride * count));
  const arrays = wanted.filter((_, at) => at % 3 === 0).map(() => new Float64Array(3 * count));
  wanted.forEach((field, at) => {
    const before = total(fields.slice(0, field), 'bytes');
    const [start, step] = isPacked ? [before * count, fields[field].bytes] : [before, stride];
    const values = arrays[Math.floor(at / 3)];
    for (let point = 0; point < count; point++)
      values[3 * point + (at % 3)] = scalarAt(view, start + step * point, types[at], true);
  });
  return arrays;
}

export function readPcd(bytes: Uint8Array): StoredMesh {
  const scanner = new TextScanner(bytes);
  const { fields, count, encoding } = readHeader(scanner);
  const [axes, normalAxes] = ['', 'normal_'].map((prefix) =>
    [...'xyz'].map((axis) => fields.findIndex((field) => field.name === prefix + axis && field.count > 0)),
  );
  if (axes.includes(-1)) throw malformed('header', 'the points have no fields x, y and z');
  if (!/^(ascii|binary(_compressed)?)$/.test(encoding))
    throw malformed('header', `${quoted(encoding)} is not an encoding of PCD`);
  checkLimit('vertices', count);
  const wanted = normalAxes.includes(-1) ? axes : [...axes, ...normalAxes];
  const [positions, normals] =
    encoding === 'ascii'
      ? readText(scanner, fields, count, wanted)
      : readBinary(
          new BinaryCursor(bytes, true, scanner.offset),
          fields,
          count,
          wanted,
          encoding !== 'binary',
        );
  return { positions, triangles: new Uint32Array(), notes: scanner.notes, cloud: { normals } };
}
