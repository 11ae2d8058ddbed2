import type { Eigenbasis } from '../backend/types.js';
import { rescale } from './modes.js';

/** Not the maximum itself, which mirror images share to within rounding. */
export const SIGN_THRESHOLD = 0.6;

/** The vertex at which an eigenfunction is made positive: the first above a share of its largest magnitude. */
export function signVertex(count: number, magnitude: (vertex: number) => number): number {
  let largest = 0;
  for (let vertex = 0; vertex < count; vertex++) largest = Math.max(largest, magnitude(vertex));
  let vertex = 0;
  while (magnitude(vertex) < SIGN_THRESHOLD * largest) vertex++;
  return vertex;
}

/** A column of the basis in the file's units, as φ(v)φ(r) / |φ(r)| for the sign vertex r: the rest stays on the device. */
export async function eigenfunction(basis: Eigenbasis, column: number, area: number): Promise<Float64Array> {
  const { vertexCount } = basis;
  const table = new Float64Array(basis.count).fill(1, column, column + 1);
  const products = (edges?: Uint32Array) =>
    basis.evaluate({ edges, term: 'product', table, sums: 1, finish: { kind: 'each' } });
  const squares = await products();
  const reference = signVertex(vertexCount, (vertex) => Math.sqrt(squares[vertex]));
  const pairs = new Uint32Array(2 * vertexCount).map((_, i) => (i % 2 === 0 ? i / 2 : reference));
  return rescale(await products(pairs), 1 / Math.sqrt(squares[reference] * area));
}
