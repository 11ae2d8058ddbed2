import { analyze, sampleMesh } from '../../src/index.js';
import { surfaceOf } from '../../src/mesh/edges.js';
import { simplifySurface } from '../../src/mesh/simplify.js';
import { merge, meshOf } from '../support/shapes.js';

/** Every kind of result for a small animal, whose vertex 0 is unused. */
export async function analysedAnimal() {
  const { positions, triangles } = sampleMesh('animal-1');
  const { surface } = await simplifySurface(surfaceOf(positions, triangles), 700);
  const mesh = merge(meshOf([0.1, 0.2, 0.3], []), surface);
  const shape = await analyze(mesh, { backend: 'cpu', threads: 1, preset: 'paper', scale: 0.1, k: 14 });
  const content = {
    mesh,
    detection: await shape.detect(),
    spectrum: await shape.spectrum(),
    weights: await shape.weights(),
    edges: shape.edges,
    fields: { height: mesh.positions.filter((_, at) => at % 3 === 1) },
  };
  shape.dispose();
  return content;
}

export const text = (bytes) => new TextDecoder().decode(bytes);
