import type { Mesh } from '../../mesh/types.js';
import { quoted, unsupported } from '../failures.js';
import { chooseBase } from '../index-base.js';
import { findMeshes, readTables } from '../tables.js';
import { readMatrices } from './variables.js';

export async function readMat(bytes: Uint8Array): Promise<Mesh> {
  const matrices = await readMatrices(bytes);
  const meshes = findMeshes(matrices);
  if (meshes.length > 0) return readTables(meshes, chooseBase);
  const names = matrices.slice(0, 6).map(({ scope, name }) => quoted(scope + name));
  throw unsupported(
    `no vertices and faces were found among its arrays (${names.join(', ') || 'none'})`,
    'save them as V and F, as VERT and TRIV, or as X, Y, Z and TRIV',
  );
}
