import { estimateMemory as estimateSolve } from '../eigen/plan.js';
import { targetOf } from '../operators/spectrum.js';
import { checkValue, wholeNumber } from '../support/check-options.js';
import { givenOptions, type Options } from './options.js';
import { DEFAULTS, PAPER_AREA, firstNeed } from './settings.js';

/** Roughly the bytes that the eigensolve of a mesh takes under these options, for deciding how many to run at once. */
export function estimateMemory(vertexCount: number, options: Options = {}): number {
  checkValue('The vertex count', vertexCount, wholeNumber(0));
  const given = givenOptions(options);
  const need = firstNeed(PAPER_AREA, given);
  // Without the mesh's area, an absolute time says nothing about k.
  const k = given.time ? need.k : 1 + targetOf(need).expected;
  const vertices = Math.min(vertexCount, given.maxVertices ?? Infinity);
  const precision = typeof given.backend === 'object' ? given.backend.precision : given.precision;
  return estimateSolve(vertices, Math.min(k, vertices), precision ?? DEFAULTS.precision);
}
