import { triangleNormal } from '../mesh/geometry.js';
import type { Mesh } from '../mesh/types.js';
import { BinaryCursor, viewOf } from './binary.js';
import { FaceList } from './face-list.js';
import { checkClaim, checkLimit, cutOff } from './failures.js';
import { decodeText } from './text/encoding.js';
import { PointList } from './text/point-list.js';
import { LOWER_CASE_BIT, TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

const TITLE_BYTES = 80;
const HEADER_BYTES = 84;
/** A normal, three corners, and two bytes of colour. */
const FACET_BYTES = 50;
const SAMPLE_FACETS = 64;
const [LETTER_E, LETTER_F, LETTER_S, LETTER_V] = Array.from('efsv', (letter) => letter.charCodeAt(0));

/** The bytes that a binary STL holds after the facets that it counts. */
export function bytesAfterFacets(bytes: Uint8Array): number {
  if (bytes.length <= HEADER_BYTES) return -1;
  return bytes.length - HEADER_BYTES - FACET_BYTES * viewOf(bytes).getUint32(TITLE_BYTES, true);
}

/**
 * Whether a file that is long enough for the facets that it counts also starts with such: their coordinates are
 * of a usual size, and their normals, where they have any, fit them or they have corners in common.
 */
export function startsWithFacets(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  const count = Math.min(SAMPLE_FACETS, view.getUint32(TITLE_BYTES, true));
  const seen = new Set<string>();
  const normal = new Float64Array(3);
  let [usual, fitting] = [0, 0];
  for (let facet = 0; facet < count; facet++) {
    const start = HEADER_BYTES + FACET_BYTES * facet;
    const values = Float64Array.from({ length: 12 }, (_, at) => view.getFloat32(start + 4 * at, true));
    const sizes = values.subarray(3).map(Math.abs);
    if (!sizes.every((size) => size === 0 || (size > 1e-36 && size < 1e20))) continue;
    usual++;
    triangleNormal(values, Uint32Array.of(1, 2, 3), 0, normal);
    const lengths = Math.hypot(...normal) * Math.hypot(...values.subarray(0, 3));
    const product = normal.reduce((sum, value, axis) => sum + value * values[axis], 0);
    const corners = [3, 6, 9].map((at) => values.subarray(at, at + 3).join());
    const fits = Math.abs(product) >= 0.9 * lengths || corners.some((corner) => seen.has(corner));
    if (fits && normal.some((value) => value !== 0)) fitting++;
    for (const corner of corners) seen.add(corner);
  }
  return usual >= 0.9 * count && fitting > 0.25 * count;
}

/** Many binary files start with "solid" too, so that word decides nothing. */
function isBinary(bytes: Uint8Array): boolean {
  if (bytesAfterFacets(bytes) >= 0) return true;
  const sample = bytes.subarray(0, 1024);
  return sample.includes(0) && !/\b(outer\s+loop|endsolid)\b/i.test(decodeText(sample));
}

/** Writers that stream leave the count at 0 or too low. Padding and trailers are told from facets by their normal and corners. */
function areFacets(view: DataView, start: number): boolean {
  if ((view.byteLength - start) % FACET_BYTES !== 0) return false;
  const values = Array.from({ length: 12 }, (_, at) => Math.abs(view.getFloat32(start + 4 * at, true)));
  const normalLength = Math.hypot(...values.slice(0, 3));
  return (normalLength === 0 || Math.abs(normalLength - 1) < 0.01) && values.some((value) => value > 0);
}

function readBinary(bytes: Uint8Array): Mesh {
  const cursor = new BinaryCursor(bytes, true);
  cursor.skip(TITLE_BYTES);
  const counted = cursor.scalar('uint32');
  checkClaim(`byte ${TITLE_BYTES}`, `${counted} triangles`, FACET_BYTES * counted, cursor.bytesLeft);
  const { view } = cursor;
  const held = Math.floor(cursor.bytesLeft / FACET_BYTES);
  const isMiscounted =
    held > counted && (counted === 0 || areFacets(view, HEADER_BYTES + FACET_BYTES * counted));
  const vertexCount = 3 * (isMiscounted ? held : counted);
  checkLimit('vertices', vertexCount);

  const positions = new Float64Array(3 * vertexCount);
  const triangles = new Uint32Array(vertexCount);
  for (let vertex = 0, at = HEADER_BYTES + 12; vertex < vertexCount; at += FACET_BYTES) {
    for (let value = 0; value < 9; value++)
      positions[3 * vertex + value] = view.getFloat32(at + 4 * value, true);
    for (let corner = 0; corner < 3; corner++, vertex++) triangles[vertex] = vertex;
  }
  const notes = isMiscounted
    ? [`The header counts ${counted} triangles; all ${held} in the file were read.`]
    : [];
  return { positions, triangles, notes };
}

/** A solid's name may hold any word. It ends with its line, unless the facets stand on that line too. */
function skipName(scanner: TextScanner): void {
  while (scanner.seekWordInLine()) {
    if (/^facet\s+normal\s+[-+.\d]/i.test(decodeText(scanner.bytes, scanner.offset, scanner.offset + 32)))
      return;
    scanner.finishWord();
  }
}

/** Keywords are told by first letter and length: "vertex" adds a corner, "endloop" or "endfacet" ends a face. */
async function readText(bytes: Uint8Array): Promise<StoredMesh> {
  const scanner = new TextScanner(bytes);

  const points = new PointList(scanner);
  const faces = new FaceList();
  let corners = 0;
  let lastWordOfFace = 0;
  let isClosed = false;
  while (scanner.seekWord()) {
    const start = scanner.offset;
    const letter = bytes[start] | LOWER_CASE_BIT;
    scanner.finishWord();
    const length = scanner.offset - start;
    if (letter === LETTER_V && length === 6) {
      faces.addPolygonCorner(points.count);
      scanner.seekWord();
      points.read();
      corners++;
      isClosed = false;
    } else if (
      letter === LETTER_S ||
      (letter === LETTER_E && (bytes[start + 3] | LOWER_CASE_BIT) === LETTER_S)
    ) {
      isClosed = true;
      skipName(scanner);
    } else if (letter === LETTER_E) {
      if (corners > 0 && corners < 3)
        throw scanner.failure(`a facet has only ${corners} of its three vertices`);
      if (corners > 0) faces.endPolygon();
      corners = 0;
      const first = points.count;
      if ((bytes[start + 3] | LOWER_CASE_BIT) === LETTER_F) points.readFacetRun();
      for (let vertex = first; vertex < points.count; vertex += 3)
        faces.addTriangle(vertex, vertex + 1, vertex + 2);
      lastWordOfFace = scanner.offset;
    }
  }
  if (corners > 0 || (!isClosed && new TextScanner(bytes, lastWordOfFace).seekWord() && points.count > 0)) {
    throw cutOff(scanner.place, 'the file ends within a facet');
  }
  const notes = isClosed ? [] : ['The file has no "endsolid", so it may be cut off.'];
  return { ...(await faces.toMesh(points.toPositions(), [...scanner.notes, ...notes])), scanner };
}

export function readStl(bytes: Uint8Array): Mesh | Promise<StoredMesh> {
  return isBinary(bytes) ? readBinary(bytes) : readText(bytes);
}
