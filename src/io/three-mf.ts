// 3MF: the core specification, and the production extension's objects in other model files.
import type { Mesh } from '../mesh/types.js';
import { FaceList } from './face-list.js';
import { checkLimit, cutOff, malformed, quoted, unsupported, withinPlace } from './failures.js';
import { IDENTITY, joinPieces, type Matrix, multiply, type Piece } from './placement.js';
import { parseDecimal } from './text/decimal.js';
import { toPlainText } from './text/encoding.js';
import { PointList } from './text/point-list.js';
import { TextScanner } from './text/scanner.js';
import { XmlTags } from './text/xml.js';
import type { ZipArchive } from './zip.js';

const MILLIMETRES = new Map(
  Object.entries({ micron: 1e-3, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);
/** Extensions' elements that change a shape. */
const UNREAD_GEOMETRY = /^(beamlattice|booleanshape|displacementmesh)$/;
const EXPORT = 'open it in the program that made it, and export it as STL';

/** A build item or a component. */
interface Reference {
  id: string;
  /** Of the model file that has the object, if that is another. */
  path: string | undefined;
  matrix: Matrix;
}

interface ModelObject {
  /** False for supports, and for a slicer's modifiers. */
  isModel: boolean;
  mesh?: Mesh;
  components: Reference[];
}

interface Model {
  unit: number;
  objects: Map<string, ModelObject>;
  build: Reference[];
}

/** An object with its components looked up. The counts are of all that it shows. */
interface Assembly {
  mesh?: Mesh;
  children: { assembly: Assembly; matrix: Matrix }[];
  vertexCount: number;
  placements: number;
  height: number;
}

function referenceOf(tags: XmlTags): Reference {
  const attributes = tags.attributes();
  const words = (attributes.get('transform') || '1 0 0 0 1 0 0 0 1 0 0 0').split(/\s+/);
  // Four rows of three, for points that are rows: so each is a column here.
  const m = words.map((word) => parseDecimal(word.replace(',', '.')));
  if (m.length !== 12 || !m.every(Number.isFinite))
    throw malformed(tags.place, 'the transform is not twelve numbers');
  const matrix = [0, 3, 6, 9].flatMap((at) => [...m.slice(at, at + 3), at === 9 ? 1 : 0]);
  return { id: attributes.get('objectid') ?? '', path: attributes.get('path'), matrix };
}

/** Reads from a <mesh> to its end. */
async function readObjectMesh(tags: XmlTags, notes: Set<string>): Promise<Mesh> {
  const scanner = new TextScanner(tags.bytes);
  const seek = (attribute: string): TextScanner => {
    if ((scanner.offset = tags.exposeValue(attribute)) >= 0) return scanner;
    throw malformed(tags.place, `a ${tags.name} has no ${attribute}`);
  };
  const points = new PointList(scanner);
  const faces = new FaceList();
  const corner = (attribute: string): number => seek(attribute).index(0, points.count);
  const coordinate = (attribute: string): number => seek(attribute).number(3 * points.count);
  while (tags.next() && tags.name !== 'mesh') {
    if (tags.kind === 'closing') continue;
    if (tags.name === 'vertex') points.add(coordinate('x'), coordinate('y'), coordinate('z'));
    else if (tags.name === 'triangle') faces.addTriangle(corner('v1'), corner('v2'), corner('v3'));
    else if (UNREAD_GEOMETRY.test(tags.name)) throw unsupported(`it has a <${tags.name}>`, EXPORT);
  }
  for (const note of scanner.notes) notes.add(note);
  return faces.toMesh(points.toPositions());
}

async function parseModel(bytes: Uint8Array, notes: Set<string>): Promise<Model> {
  const model: Model = { unit: 1, objects: new Map(), build: [] };
  let object: ModelObject | undefined;
  const tags = new XmlTags(toPlainText(bytes));
  while (tags.next()) {
    const { name, kind } = tags;
    if (kind === 'closing') {
      if (name === 'model') return model;
    } else if (name === 'model') model.unit = MILLIMETRES.get(tags.attributes().get('unit') ?? '') ?? 1;
    else if (name === 'object') {
      const attributes = tags.attributes();
      object = { isModel: !/support|other/.test(attributes.get('type') ?? ''), components: [] };
      model.objects.set(attributes.get('id') ?? '', object);
    } else if (name === 'mesh' && kind === 'opening' && object)
      object.mesh = await readObjectMesh(tags, notes);
    else if (name === 'component') object?.components.push(referenceOf(tags));
    else if (name === 'item' && tags.path.at(-1) === 'build') model.build.push(referenceOf(tags));
    else if (UNREAD_GEOMETRY.test(name)) throw unsupported(`it has a <${name}>`, EXPORT);
  }
  throw cutOff(tags.place, 'the file has no </model>');
}

class Package {
  readonly notes = new Set<string>();
  private readonly zip: ZipArchive;
  /** The archive's names, by their spelling in a reference. */
  private readonly names: Map<string, string>;
  private readonly models = new Map<string, Model>();
  /** Undefined while an object's own components are being looked up. */
  private readonly assemblies = new Map<ModelObject, Assembly | undefined>();

  constructor(zip: ZipArchive) {
    this.zip = zip;
    this.names = new Map(zip.names.map((name) => [Package.keyOf(name), name]));
  }

  private static keyOf(path: string): string {
    const plain = path.replace(/^\.?\//, '').toLowerCase();
    return encodeURIComponent(plain).replaceAll('%25', '%').toLowerCase();
  }

  /** The model that the package's relationships start at; failing that, the one nearest the top. */
  async rootModel(): Promise<Model> {
    const relationships = this.names.get(Package.keyOf('_rels/.rels'));
    const tags = new XmlTags(
      toPlainText(relationships ? await this.zip.read(relationships) : new Uint8Array()),
    );
    while (tags.next()) {
      const attributes = tags.attributes();
      if (attributes.get('type')?.endsWith('/3dmodel')) return this.model(attributes.get('target') ?? '');
    }
    const models = this.zip.names.filter((name) => /\.model$/i.test(name));
    return this.model(models.sort((a, b) => a.split('/').length - b.split('/').length)[0]);
  }

  async assemble(object: ModelObject, model: Model, depth: number): Promise<Assembly> {
    const known = this.assemblies.get(object);
    checkLimit('nesting', depth + (known?.height ?? 0));
    if (known) return known;
    if (this.assemblies.has(object)) throw malformed('components', 'an object contains itself');
    this.assemblies.set(object, undefined);
    const { mesh } = object;
    const vertexCount = (mesh?.positions.length ?? 0) / 3;
    const whole: Assembly = { mesh, children: [], vertexCount, placements: 1, height: 0 };
    for (const { id, path, matrix } of object.components) {
      const home = path ? await this.model(path) : model;
      const child = home.objects.get(id);
      if (!child) throw malformed(`object ${quoted(id)}`, 'it is referred to, but does not exist');
      if (!child.isModel) {
        this.notes.add('Objects that are supports or of the type "other" were left out.');
        continue;
      }
      const assembly = await this.assemble(child, home, depth + 1);
      const scale = IDENTITY.map((value, at) => (at < 15 ? (value * home.unit) / model.unit : 1));
      whole.children.push({ assembly, matrix: multiply(matrix, scale) });
      whole.height = Math.max(whole.height, assembly.height + 1);
      // A few dozen objects that each use the next twice can stand for billions.
      checkLimit('vertices', (whole.vertexCount += assembly.vertexCount));
      checkLimit('vertices', (whole.placements += assembly.placements));
    }
    this.assemblies.set(object, whole);
    return whole;
  }

  private async model(path: string): Promise<Model> {
    const name = this.names.get(Package.keyOf(path));
    if (name === undefined) throw malformed(quoted(path), 'it is referred to, but is not in the archive');
    let model = this.models.get(name);
    if (!model) {
      const bytes = await this.zip.read(name);
      model = await withinPlace(quoted(name), () => parseModel(bytes, this.notes));
      this.models.set(name, model);
    }
    return model;
  }
}

function* piecesOf({ mesh, children }: Assembly, matrix: Matrix): Generator<Piece> {
  if (mesh) yield { mesh, matrix };
  for (const child of children) {
    if (child.assembly.vertexCount > 0) yield* piecesOf(child.assembly, multiply(matrix, child.matrix));
  }
}

/** The build as one mesh, in the unit of its model file. */
export async function readThreeMf(zip: ZipArchive): Promise<Mesh> {
  const files = new Package(zip);
  const root = await files.rootModel();
  let components = root.build;
  if (components.length === 0) {
    files.notes.add('The build is empty, so all meshes were read, without transforms.');
    const meshes = [...root.objects].filter(([, { mesh }]) => mesh);
    components = meshes.map(([id]) => ({ id, path: undefined, matrix: IDENTITY }));
  }
  const build = await files.assemble({ isModel: true, components }, root, 0);
  return { ...joinPieces(() => piecesOf(build, IDENTITY)), notes: [...files.notes] };
}
