import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh, sampleMesh, writeMesh } from '../../../src/index.js';
import { repairMesh } from '../../../src/mesh/repair.js';
import { simplifySurface } from '../../../src/mesh/simplify.js';

const FIGURES = { 'standing.obj': 'human-0', 'posed.obj': 'human-1', 'dog.obj': 'animal-0' };
/** Enough for limbs, and few enough for a software GPU. */
const VERTICES = 900;

/** Coarse copies of three samples, as files. */
export async function writeFigures(folder) {
  const figures = [];
  for (const [name, sample] of Object.entries(FIGURES)) {
    const { surface } = await simplifySurface(repairMesh(sampleMesh(sample), {}).parts[0], VERTICES);
    const bytes = writeMesh({ positions: surface.positions, triangles: surface.triangles }, 'obj');
    const path = join(folder, name);
    writeFileSync(path, bytes);
    figures.push({ name, path, bytes, mesh: await readMesh(bytes, { name }) });
  }
  return figures;
}

/** A file for Playwright to pick. */
export const upload = (name, content) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});
