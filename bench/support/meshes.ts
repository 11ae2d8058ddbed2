import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sampleMesh, writeMesh, type Mesh } from '../../src/index.js';
import { readMeshFile } from '../../src/node/index.js';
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

/** Of a real mesh, in the folder that the tests read too. */
export const dataPath = (path: string): string =>
  join(process.env.MESH_MSER_SHARED ?? '../shared', 'data', path);

/** Saves a copy of each of the 70 objects at each scale, as OFF with the six digits of the originals. Gives the folder. */
export async function saveScaledObjects(folder: string, scales: number[]): Promise<string> {
  const inputs = join(folder, 'objects');
  const files = readdirSync(dataPath('objects'), { recursive: true, encoding: 'utf8' });
  for (const file of files.filter((name) => name.endsWith('.off.gz'))) {
    const { positions, triangles } = await readMeshFile(dataPath(`objects/${file}`));
    for (const [copy, scale] of scales.entries()) {
      const scaled = positions.map((value) => Number((value * scale).toPrecision(6)));
      mkdirSync(join(inputs, String(copy)), { recursive: true });
      writeFileSync(
        join(inputs, String(copy), basename(file, '.gz')),
        writeMesh({ positions: scaled, triangles }, 'off'),
      );
    }
  }
  return inputs;
}
