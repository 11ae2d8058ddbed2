import { FaceList } from './face-list.js';
import { cutOff, indexOutOfRange, unsupported } from './failures.js';
import { PlainRows } from './text/plain-rows.js';
import { PointList } from './text/point-list.js';
import { LOWER_CASE_BIT, TextScanner } from './text/scanner.js';
import type { StoredMesh } from './types.js';

const [CAPITAL_A, LETTER_F, LETTER_N, LETTER_O, LETTER_V] = Array.from('Afnov', (letter) =>
  letter.charCodeAt(0),
);

/** Reads `v` and `f` lines. Texture and normal indices are skipped, so vertices stay the file's own. */
class ObjParser {
  readonly points: PointList;
  readonly faces = new FaceList();
  hasFreeFormGeometry = false;
  private readonly scanner: TextScanner;
  private readonly plainFaces: PlainRows;
  /** A face may name a vertex that comes later, so the highest index is checked at the end. */
  private highestIndex = 0;
  private highestIndexOffset = 0;

  constructor(scanner: TextScanner) {
    this.scanner = scanner;
    this.points = new PointList(scanner);
    this.plainFaces = new PlainRows(scanner);
  }

  parse(): void {
    const { scanner } = this;
    while (scanner.seekWord()) this.readStatement();
    if (this.highestIndex <= this.points.count) return;
    scanner.offset = this.highestIndexOffset;
    throw scanner.failure(indexOutOfRange(this.highestIndex, 1, this.points.count));
  }

  private readStatement(): void {
    const { scanner } = this;
    const { bytes, offset } = scanner;
    const letter = bytes[offset] | LOWER_CASE_BIT;
    scanner.finishWord();
    const length = scanner.offset - offset;
    const isVertex = letter === LETTER_V && length === 1;
    const isFace = letter === LETTER_F && (length === 1 || (length === 2 && bytes[offset + 1] === LETTER_O));
    if (isVertex) this.points.read();
    else if (isFace) this.readFace();
    else if (length > 2 || (length === 2 && bytes[offset + 1] < CAPITAL_A)) this.readRareStatement(offset);
    scanner.skipToLineEnd();
    if (isVertex) this.points.readRun('v');
    else if (isFace && !this.plainFaces.isPaused()) this.readPlainFaces();
  }

  private readPlainFaces(): void {
    this.faces.addRun(Infinity, (out, at) => this.plainFaces.triangles(out, at, 'f', 1, this.points.count));
  }

  /** A vertex line that went unnoticed would shift every later index, so near misses are refused. */
  private readRareStatement(offset: number): void {
    const { scanner } = this;
    scanner.offset = offset;
    const keyword = scanner.word();
    this.hasFreeFormGeometry ||= keyword === 'cstype';
    if (/^[^\w]*[vf]([^a-z_]|$)/i.test(keyword)) throw scanner.notA('keyword of OBJ', keyword);
  }

  private readFace(): void {
    const { scanner, faces } = this;
    let corners = 0;
    for (; scanner.seekWordInLine(); corners++) {
      const stored = scanner.integer();
      if (stored > this.highestIndex) {
        this.highestIndex = stored;
        this.highestIndexOffset = scanner.offset;
      }
      const index = stored < 0 ? this.points.count + stored : stored - 1;
      if (index < 0) throw scanner.failure(indexOutOfRange(stored, 1, this.points.count));
      faces.addPolygonCorner(index);
      scanner.skipIndicesAfterSlash();
    }
    if (corners < 3 && scanner.bytesLeft === 0) throw cutOff(scanner.place, 'the file ends within a face');
    faces.endPolygon();
  }
}

/** Without faces to say otherwise, the normals are the points' if there are as many. */
function readNormals(bytes: Uint8Array, count: number): Float64Array | undefined {
  const scanner = new TextScanner(bytes);
  const normals = new PointList(scanner);
  for (; scanner.seekWord(); scanner.skipToLineEnd()) {
    const { offset } = scanner;
    const isNormal =
      (bytes[offset] | LOWER_CASE_BIT) === LETTER_V && (bytes[offset + 1] | LOWER_CASE_BIT) === LETTER_N;
    scanner.finishWord();
    if (isNormal) normals.read();
  }
  return normals.count === count ? normals.toPositions() : undefined;
}

export async function readObj(bytes: Uint8Array): Promise<StoredMesh> {
  const scanner = new TextScanner(bytes);
  const parser = new ObjParser(scanner);
  parser.parse();
  const mesh = await parser.faces.toMesh(parser.points.toPositions(), scanner.notes);
  if (mesh.triangles.length === 0 && parser.hasFreeFormGeometry) {
    throw unsupported('the file holds free-form curves or surfaces, and no faces', 'export it as polygons');
  }
  if (mesh.triangles.length > 0 || parser.faces.shortFaces > 0) return { ...mesh, scanner };
  return { ...mesh, cloud: { normals: readNormals(bytes, parser.points.count), mayBeCutOff: true } };
}
