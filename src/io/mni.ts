// The polygon objects of the Montreal Neurological Institute's tools (CIVET, MINC), which are also named .obj.
import { checkedIndex } from './arrays.js';
import { BinaryCursor, type NumberArray, viewOf } from './binary.js';
import { FaceList } from './face-list.js';
import { checkClaim, checkLimit, malformed, unsupported } from './failures.js';
import { TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

/** The numbers that describe a surface's lighting. */
const SURFACE_PROPERTIES = 5;

interface Source {
  where: { place: string };
  reals(count: number): NumberArray;
  integers(count: number): NumberArray;
  skipReals(count: number): void;
  skipColours(count: number): void;
}

function textSource(scanner: TextScanner): Source {
  scanner.freeFormat = true;
  scanner.word();
  const claimed = (count: number): number => {
    checkClaim(scanner, `${count} numbers`, 2 * count - 1, scanner.bytesLeft);
    return count;
  };
  const skipReals = (count: number): void => {
    for (let left = claimed(count); left > 0; left--) scanner.skipValue();
  };
  return {
    where: scanner,
    reals: (count) => scanner.coordinates(claimed(count)),
    integers: (count) => scanner.integers(claimed(count)),
    skipReals,
    skipColours: (count) => skipReals(4 * count),
  };
}

/** The bytes are in the order of the machine that wrote them. The count of points is smaller in the right one. */
function binarySource(bytes: Uint8Array): Source {
  const pointCount = (littleEndian: boolean): number =>
    viewOf(bytes).getUint32(1 + 4 * SURFACE_PROPERTIES, littleEndian);
  const cursor = new BinaryCursor(bytes, pointCount(true) <= pointCount(false), 1);
  const skipWords = (count: number): void => void cursor.skip(4 * count);
  return {
    where: cursor,
    reals: (count) => cursor.array('float32', count),
    integers: (count) => cursor.array('int32', count),
    skipReals: skipWords,
    skipColours: skipWords,
  };
}

export async function readMni(bytes: Uint8Array): Promise<StoredMesh> {
  const scanner = new TextScanner(bytes);
  const source =
    bytes[0] === 'p'.charCodeAt(0) && bytes.includes(0) ? binarySource(bytes) : textSource(scanner);
  source.skipReals(SURFACE_PROPERTIES);
  const [vertexCount] = source.integers(1);
  if (vertexCount < 0)
    throw unsupported('this MNI object is compressed, and lists no polygons', 'save it without compression');
  checkLimit('vertices', vertexCount);
  const positions = new Float64Array(source.reals(3 * vertexCount));
  source.skipReals(3 * vertexCount);
  const [faceCount, colouring] = source.integers(2);
  const colourCount = [1, faceCount, vertexCount][colouring];
  if (faceCount < 0 || colourCount === undefined)
    throw malformed(source.where.place, 'no count of polygons and kind of colouring follow the normals');
  source.skipColours(colourCount);
  const ends = source.integers(faceCount);
  if (ends.some((end, face) => end < (ends[face - 1] ?? 0)))
    throw malformed(source.where.place, 'the ends of the polygons do not rise');
  const corners = source.integers(ends.at(-1) ?? 0);
  const faces = new FaceList(faceCount);
  for (let face = 0, at = 0; face < faceCount; face++) {
    while (at < ends[face]) faces.addPolygonCorner(checkedIndex(corners[at++], 0, vertexCount, face));
    faces.endPolygon();
  }
  const { notes } = scanner;
  if (scanner.freeFormat && scanner.word() === 'P')
    notes.push('The file holds several objects; the first was read.');
  return { ...(await faces.toMesh(positions, notes)), scanner };
}
