import { buffer } from 'node:stream/consumers';
import { MeshMserError, readValues, type OwnWeight } from '../index.js';
import { readValuesFile } from '../node/index.js';

const isVertex = (value: number) => Number.isInteger(value) && value >= 0;

/** `-` is standard input. */
const readTable = async (path: string) =>
  path === '-' ? readValues(await buffer(process.stdin), { name: path }) : readValuesFile(path);

export async function readMaskFile(path: string): Promise<Float64Array> {
  const { columns } = await readTable(path);
  if (columns.length === 1) return columns[0];
  throw new MeshMserError(
    'malformed-file',
    `${path}: it holds ${columns.length} columns of values; a mask has one value per vertex`,
  );
}

/** Vertices count from 0, and an edge may be given in either direction. */
export async function readWeightFile(path: string): Promise<OwnWeight> {
  const { columns, names } = await readTable(path);
  if (columns.length === 1) return { vertices: columns[0] };
  // Headings may put the value before the two ends.
  const isValueFirst = /^(value|weight)/i.test(names[0] ?? '');
  const [froms, tos, weights] = isValueFirst ? [...columns.slice(1), columns[0]] : columns;
  if (columns.length !== 3 || !froms.every(isVertex) || !tos.every(isVertex)) {
    throw new MeshMserError(
      'malformed-file',
      `${path}: it holds ${columns.length} columns of values; give a value per line for vertices, or "from to value" for edges`,
    );
  }
  const keyOf = (from: number, to: number) => Math.min(from, to) * 2 ** 26 + Math.max(from, to);
  const values = new Map(Array.from(weights, (value, row) => [keyOf(froms[row], tos[row]), value]));
  return {
    edges(from, to) {
      const value = values.get(keyOf(from, to));
      if (value !== undefined) return value;
      const message = `${path} has no line for the edge ${from} ${to}; give every edge, counting vertices from 0`;
      throw new MeshMserError('malformed-file', message);
    },
  };
}
