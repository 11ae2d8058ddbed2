import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sampleMesh, writeMesh, type Mesh } from '../../src/index.js';
import { buildLaplacian, type LaplacianOptions } from '../../src/operators/laplacian.js';
import { repairMesh } from '../../src/mesh/repair.js';
import { subdivide } from '../../src/mesh/subdivide.js';
import type { Laplacian } from '../../src/mesh/types.js';

export const operatorOf = (mesh: Mesh, options?: LaplacianOptions): Laplacian =>
  buildLaplacian(repairMesh(mesh).parts[0], options);

export function saveMesh(folder: string, name: string, mesh: Mesh, format: 'ply' | 'obj' = 'ply'): string {
  const path = join(folder, `${name}.${format}`);
  writeFileSync(path, writeMesh(mesh, format));
  return path;
}

/** The paths that were given, or else a sample at two sizes, saved in `folder`. */
export function pathsOrSamples(paths: string[], folder: string): string[] {
  if (paths.length > 0) return paths;
  const human = sampleMesh('human-0');
  return [saveMesh(folder, 'human-0-subdivided', subdivide(human)), saveMesh(folder, 'human-0', human)];
}
