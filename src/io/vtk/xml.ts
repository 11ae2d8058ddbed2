// VTK's XML files: polygonal data (.vtp), unstructured grids (.vtu) and structured grids (.vts).
import type { Mesh } from '../../mesh/types.js';
import type { NumberArray } from '../binary.js';
import { checkLimit, cutOff, malformed, quoted, unsupported } from '../failures.js';
import { IDENTITY, joinPieces } from '../placement.js';
import { XmlTags } from '../text/xml.js';
import type { StoredMesh } from '../types.js';
import { type Cells, type Dataset, EXTRACT, splitFaces, surfaceOfDataset } from './cells.js';
import { type Appended, ArrayReader, type XmlArray } from './xml-arrays.js';

interface Piece {
  attributes: Map<string, string>;
  /** By "section/name", as in "polys/offsets". The coordinates go by "points/". */
  arrays: Map<string, XmlArray>;
}

interface Outline {
  file: Map<string, string>;
  pieces: Piece[];
  appended?: Appended;
}

function appendedData(tags: XmlTags, offsets: number[]): Appended {
  const isRaw = tags.attributes().get('encoding')?.toLowerCase() === 'raw';
  const start = tags.bytes.indexOf('_'.charCodeAt(0), tags.end) + 1;
  if (start === 0) throw cutOff(tags.place, 'the appended data is missing');
  const end = isRaw ? -1 : tags.bytes.indexOf('<'.charCodeAt(0), start);
  return { bytes: tags.bytes.subarray(start, end < 0 ? undefined : end), isRaw, offsets };
}

function checkKind(kind: string): void {
  if (/^(polydata|(un)?structuredgrid)$/i.test(kind)) return;
  const isList = /^p|collection|multiblock|partitioned/i.test(kind);
  throw unsupported(
    `a VTK XML file of the kind ${quoted(kind)} ${isList ? 'only lists other files' : 'is not a surface'}`,
    isList ? "apply ParaView's Merge Blocks filter, and save the result as .vtu" : EXTRACT,
  );
}

function readOutline(bytes: Uint8Array): Outline {
  const outline: Outline = { file: new Map(), pieces: [] };
  const offsets: number[] = [];
  let array: XmlArray | undefined;
  const tags = new XmlTags(bytes);
  while (tags.next()) {
    const { name, path } = tags;
    if (tags.kind === 'closing' || (tags.kind === 'empty' && name !== 'dataarray')) {
      if (name === 'vtkfile') return outline;
      // The numbers may follow an array's <InformationKey>.
      if (array && path.at(-1) === 'dataarray' && !array.text.seekWord()) array.text = tags.textAfter();
      if (tags.kind === 'closing') continue;
    }
    const attributes = tags.attributes();
    if (attributes.has('offset')) offsets.push(Number(attributes.get('offset')));
    if (name === 'vtkfile') checkKind((outline.file = attributes).get('type') ?? '');
    else if (name === 'piece') outline.pieces.push({ attributes, arrays: new Map() });
    else if (name === 'appendeddata') return { ...outline, appended: appendedData(tags, offsets) };
    else if (name === 'dataarray') {
      array = { attributes, text: tags.content() };
      const section = path.at(-1);
      const key = `${section}/${section === 'points' ? '' : attributes.get('name')?.toLowerCase()}`;
      const arrays = outline.pieces.at(-1)?.arrays;
      if (!arrays?.has(key)) arrays?.set(key, array);
    }
  }
  throw cutOff(tags.place, 'the file has no </VTKFile>');
}

class PieceReader {
  private readonly piece: Piece;
  private readonly reader: ArrayReader;

  constructor(piece: Piece, reader: ArrayReader) {
    this.piece = piece;
    this.reader = reader;
  }

  async read(): Promise<Dataset> {
    const extent = this.piece.attributes.get('extent')?.split(/\s+/).map(Number);
    const dimensions = extent && [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1);
    const vertexCount = this.checked(dimensions?.reduce((all, size) => all * size) ?? this.stated('points'));
    checkLimit('vertices', vertexCount);
    const components = this.piece.arrays.get('points/')?.attributes.get('numberofcomponents') ?? '3';
    if (components !== '3') throw malformed('<Points>', `they have ${quoted(components)} coordinates, not 3`);
    const points = await this.values('points/', 3 * vertexCount);
    const [polygons, strips, cells] = [
      await this.cells('polys'),
      await this.cells('strips'),
      await this.cells('cells'),
    ];
    const types = await this.values('cells/types', cells.offsets.length - 1);
    return {
      points,
      dimensions,
      polygons,
      strips,
      cells: { ...cells, types },
      facesOf: await this.polyhedra(),
    };
  }

  private stated(section: string): number {
    return this.checked(Number(this.piece.attributes.get(`numberof${section}`) ?? 0));
  }

  private checked(count: number): number {
    if (Number.isSafeInteger(count) && count >= 0) return count;
    throw malformed('<Piece>', 'a count or an offset is not a whole number');
  }

  private async values(key: string, count: number): Promise<NumberArray> {
    const array = this.piece.arrays.get(key);
    if (array) return this.reader.read(array, count, key === 'points/' ? 'coordinates' : 'integers');
    if (count === 0) return new Float64Array();
    throw malformed('<Piece>', `the array ${key.replace(/\/$/, '')} is missing`);
  }

  /** `count` lists, from an array of their ends and one of their items. In the older polyhedra, −1 ends an empty list. */
  private async lists(endsKey: string, itemsKey: string, count: number): Promise<Cells> {
    checkLimit('triangles', count);
    const ends = await this.values(endsKey, count);
    const offsets = new Float64Array(count + 1);
    for (let at = 0; at < count; at++) {
      offsets[at + 1] =
        ends[at] === -1 && endsKey.endsWith('faceoffsets') ? offsets[at] : this.checked(ends[at]);
      if (offsets[at + 1] < offsets[at]) throw malformed('<Piece>', `the values of ${endsKey} do not rise`);
    }
    return { offsets, corners: await this.values(itemsKey, offsets[count]) };
  }

  private cells(section: string): Promise<Cells> {
    return this.lists(`${section}/offsets`, `${section}/connectivity`, this.stated(section));
  }

  private async polyhedra(): Promise<Dataset['facesOf']> {
    const item = ({ offsets, corners }: Cells, at: number): NumberArray =>
      corners.subarray(offsets[at], offsets[at + 1]);
    if (this.piece.arrays.has('cells/faces')) {
      const lists = await this.lists('cells/faceoffsets', 'cells/faces', this.stated('cells'));
      return (cell) => splitFaces(item(lists, cell), cell);
    }
    if (!this.piece.arrays.has('cells/polyhedron_offsets')) return undefined;
    const solids = await this.lists(
      'cells/polyhedron_offsets',
      'cells/polyhedron_to_faces',
      this.stated('cells'),
    );
    let faceCount = 0;
    for (const face of solids.corners) faceCount = Math.max(faceCount, this.checked(face) + 1);
    const faces = await this.lists('cells/face_offsets', 'cells/face_connectivity', faceCount);
    return (cell) => Array.from(item(solids, cell), (face) => item(faces, face));
  }
}

export async function readVtkXml(bytes: Uint8Array): Promise<StoredMesh> {
  const { file, pieces, appended } = readOutline(bytes);
  const reader = new ArrayReader(file, appended);
  const meshes: Mesh[] = [];
  let [valueCount, cornerCount] = [0, 0];
  for (const piece of pieces) {
    const dataset = await new PieceReader(piece, reader).read();
    const mesh = await surfaceOfDataset(dataset, piece.arrays.get('points/')?.text.notes ?? []);
    checkLimit('vertices', (valueCount += mesh.positions.length) / 3);
    checkLimit('triangles', (cornerCount += mesh.triangles.length) / 3);
    meshes.push(mesh);
  }
  if (meshes.length === 1) return { ...meshes[0], scanner: pieces[0].arrays.get('points/')?.text };
  const notes = [...new Set(meshes.flatMap((mesh) => mesh.notes ?? []))];
  return { ...joinPieces(() => meshes.map((mesh) => ({ mesh, matrix: IDENTITY }))), notes };
}
