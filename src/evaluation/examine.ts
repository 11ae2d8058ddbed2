import type { Vocabulary } from '../shape/options.js';
import type { Detection } from '../shape/result-types.js';
import type { Shape } from '../shape/shape-types.js';
import { trainVocabulary } from '../index.js';
import type { Findings } from './measures/weight-tally.js';
import type { Plan } from './plan.js';

/** One per kind of region descriptor; none for an average. */
export type Vocabularies = (Vocabulary | undefined)[];

/** Each class learns its words from its own null shape, so that no mesh is solved twice or kept for later. */
export async function trainVocabularies(
  shape: Shape,
  { kinds, seed, analysis: { signal } }: Plan,
): Promise<Vocabularies> {
  const vocabularies: Vocabularies = [];
  for (const { descriptor, words } of kinds) {
    vocabularies.push(
      words === null
        ? undefined
        : await trainVocabulary([await shape.pointDescriptors({ descriptor, signal })], { words, seed }),
    );
  }
  return vocabularies;
}

async function detectWith(
  shape: Shape,
  weight: Plan['weights'][number],
  meshName: string,
  signal?: AbortSignal,
): Promise<Detection> {
  if (typeof weight === 'string') return shape.detect({ weight, signal });
  const { maxScore, growFrom } = weight;
  return shape.detect({ weight: await weight.compute(shape, meshName), maxScore, growFrom, signal });
}

/** What each weight finds on a shape. */
export async function examine(
  shape: Shape,
  meshName: string,
  plan: Plan,
  vocabularies: Vocabularies,
): Promise<(Findings & Pick<Detection, 'options'>)[]> {
  const { signal } = plan.analysis;
  const found = [];
  for (const weight of plan.weights) {
    const { regions, options } = await detectWith(shape, weight, meshName, signal);
    found.push({ regions, options, descriptors: [] as number[][][] });
  }
  for (const [at, { descriptor }] of plan.kinds.entries()) {
    for (const { regions, descriptors } of found) {
      const description = await shape.describe(regions, { descriptor, vocabulary: vocabularies[at], signal });
      descriptors.push(description.regions.map((region) => region.descriptor));
    }
  }
  return found;
}
