// What numpy.savez writes: a ZIP archive of .npy files, each a Python literal and the numbers that it describes.
import type { Mesh } from '../mesh/types.js';
import { BinaryCursor, isScalarType, type NumberArray } from './binary.js';
import { malformed, quoted, unsupported } from './failures.js';
import {
  type BaseRule,
  findMeshes,
  isMeshArrayName,
  type MeshTables,
  readTables,
  type Table,
} from './tables.js';
import { decodeText } from './text/encoding.js';
import type { ZipArchive } from './zip.js';

const KINDS: Record<string, string> = { f: 'float', i: 'int', u: 'uint' };
const SAVE = "save them with numpy.savez('mesh.npz', V=V, F=F)";
/** The names of arrays that were passed without one. */
const UNNAMED = /^arr_[01]$/;

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size = exponent === 0 ? fraction / 2 ** 14 : (1 + fraction) * 2 ** (exponent - 15);
  return exponent === 31 ? NaN : bits >> 15 ? -size : size;
}

/** Undefined if the array has more than two dimensions, those of length 1 aside. */
function parseArray(
  bytes: Uint8Array,
  scope: string,
  name: string,
): (Table & { isReal: boolean }) | undefined {
  const place = quoted(scope + name);
  const cursor = new BinaryCursor(bytes, true);
  const magic = cursor.take(8);
  const header = decodeText(
    cursor.take(cursor.scalar(magic[6] === 1 ? 'uint16' : 'uint32')).subarray(0, 4096),
  );
  const shape = /['"]shape['"]:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (decodeText(magic, 1, 6) !== 'NUMPY' || shape === undefined)
    throw malformed(place, 'this is not a NumPy array', 'save the file again');
  const sides = (shape.match(/\d+/g) ?? []).map(Number);
  while (sides.length > 2 && sides.includes(1)) sides.splice(sides.indexOf(1), 1);
  if (sides.length > 2) return undefined;
  const [rows = 1, columns = 1] = sides;
  const [, order, kind, size] = /['"]descr['"]:\s*['"]([<>|=]?)([fiu])(\d+)['"]/.exec(header) ?? [];
  const type = `${KINDS[kind]}${8 * Number(size)}`;
  const values = (): NumberArray => {
    const data = new BinaryCursor(bytes, order !== '>', cursor.offset);
    if (type === 'float16') return Float64Array.from(data.array('uint16', rows * columns), fromHalf);
    if (isScalarType(type)) return data.array(type, rows * columns);
    throw unsupported(
      `${place} is not an array of plain numbers`,
      'convert it with astype(float), and save it again',
    );
  };
  const isRowMajor = !/['"]fortran_order['"]:\s*True/.test(header);
  return { scope, name, rows, columns, isRowMajor, isReal: kind === 'f', values };
}

/** Unpacks only the arrays whose names could be a mesh's. */
export async function findNpzMeshes(zip: ZipArchive): Promise<MeshTables[]> {
  const tables = [];
  for (const path of zip.names) {
    const [, scope, name = ''] = /^(.*\/|)([^/]*)\.npy$/s.exec(path) ?? [];
    if (isMeshArrayName(name) || UNNAMED.test(name))
      tables.push(parseArray(await zip.read(path), scope, name));
  }
  const found = tables.filter((table) => table !== undefined);
  const unnamed = found.filter(({ name }) => UNNAMED.test(name));
  const pair = unnamed.sort((a, b) => Number(b.isReal) - Number(a.isReal)).slice(0, 2);
  const meshes = findMeshes(found);
  return meshes.length > 0 ? meshes : findMeshes(pair.map((table, at) => ({ ...table, name: 'VF'[at] })));
}

const fromZero: BaseRule = (positions, corners, _, notes) => {
  if (!corners.includes(positions.length / 3) || corners.includes(0)) return 0;
  notes.push(`The indices run from 1 to ${positions.length / 3}, so they were read as counting from 1.`);
  return 1;
};

export async function readNpz(zip: ZipArchive): Promise<Mesh> {
  const meshes = await findNpzMeshes(zip);
  if (meshes.length > 0) return readTables(meshes, fromZero);
  const names = zip.names.slice(0, 6).map((name) => quoted(name.replace(/\.npy$/, '')));
  throw unsupported(`no vertices and faces were found among its arrays (${names.join(', ')})`, SAVE);
}
