import { estimateMemory as estimateSolve } from '../spectrum/memory.js';
import { checkValue, wholeNumber } from '../support/check-options.js';
import { DEFAULTS, PAPER_AREA } from './defaults.js';
import { givenOptions } from './option-domains.js';
import type { Options } from './option-types.js';
import { firstNeed } from './settings.js';

/** Weyl's law leaves out the modes below λ₁, and long limbs have more than it says. */
const SPARE_MODES = 12;

/** Roughly the bytes that the eigensolve of a mesh takes under these options, for deciding how many to run at once. */
export function estimateMemory(vertexCount: number, options: Options = {}): number {
  checkValue('The vertex count', vertexCount, wholeNumber(0));
  const given = givenOptions(options);
  const { k, gap } = firstNeed(PAPER_AREA, given);
  // Without the mesh's area, an absolute time says nothing about k.
  const byWeyl = gap === undefined || given.time ? k : Math.ceil(gap / (4 * Math.PI)) + SPARE_MODES;
  const vertices = Math.min(vertexCount, given.maxVertices ?? Infinity);
  const precision = typeof given.backend === 'object' ? given.backend.precision : given.precision;
  return estimateSolve(vertices, Math.min(k, byWeyl, vertices), precision ?? DEFAULTS.precision);
}
