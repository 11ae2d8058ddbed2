// The transformations of the SHREC'10 benchmark, simulated from its descriptions and named as in its files.
import { extractTriangles, renumber } from '../../mesh/indices.js';
import type { MeshInput } from '../../mesh/mesh-input.js';
import { DEFAULTS } from '../../shape/settings.js';
import { checkValue, OBJECT, oneOf, wholeNumber } from '../../support/check-options.js';
import { seededRandom } from '../../support/random.js';
import { welded } from '../welded.js';
import { bigHoles, microHoles } from './holes.js';
import { gaussianNoise, shotNoise } from './noise.js';
import { downSampling } from './sampling.js';
import { globalScale, localScale } from './scaling.js';
import { withPositions, type Transform, type TransformedMesh } from './editing.js';
import { topology } from './topology.js';

export const TRANSFORMATIONS = [
  'isometry',
  'topology',
  'holes',
  'microholes',
  'scale',
  'localscale',
  'sampling',
  'noise',
  'shotnoise',
] as const;
export type Transformation = (typeof TRANSFORMATIONS)[number];

export const STRENGTHS: readonly number[] = [1, 2, 3, 4, 5];

const TRANSFORMS: Record<Transformation, Transform> = {
  // Bending is not simulated: an isometry is another pose, left as it is.
  isometry: (mesh) => withPositions(mesh, mesh.positions.slice()),
  topology,
  holes: bigHoles,
  microholes: microHoles,
  scale: globalScale,
  localscale: localScale,
  sampling: downSampling,
  noise: gaussianNoise,
  shotnoise: shotNoise,
};

export interface TransformOptions {
  transformation: Transformation;
  /** 1 to 5. */
  strength: number;
  /** With one seed, a stronger transformation adds to a weaker one. */
  seed?: number;
}

export function checkTransformOptions(options: TransformOptions): void {
  checkValue('The options', options, OBJECT);
  const { transformation, strength, seed = DEFAULTS.seed } = options;
  checkValue('transformation', transformation, oneOf(...TRANSFORMATIONS));
  checkValue('strength', strength, wholeNumber(1, STRENGTHS.length));
  checkValue('seed', seed, wholeNumber(0));
}

/** Simulates one of the benchmark's transformations. Seams are welded and unused vertices dropped; the input is left as it is. */
export async function transformMesh(mesh: MeshInput, options: TransformOptions): Promise<TransformedMesh> {
  checkTransformOptions(options);
  const { transformation, strength, seed = DEFAULTS.seed } = options;
  const random = seededRandom(seed * TRANSFORMATIONS.length + TRANSFORMATIONS.indexOf(transformation));
  const whole = welded(mesh).mesh;
  const used = extractTriangles(whole.positions, whole.triangles);
  const result = await TRANSFORMS[transformation](used.mesh, strength, random);
  return { mesh: result.mesh, sourceVertices: renumber(result.sourceVertices, used.vertices) };
}
