import { arrayOf, NUMBER, NUMBERS, OBJECT, optional, TEXT, withFields } from '../../support/check-options.js';
import { MeshMserError } from '../../support/errors.js';
import { FORMATS, upgrade } from '../../stored/formats.js';
import type { Evaluation } from '../result-types.js';

const EVALUATION = withFields('an evaluation', {
  options: OBJECT,
  overlaps: NUMBERS,
  classes: arrayOf(withFields('a class', { name: TEXT })),
  simulated: arrayOf(TEXT),
  weights: arrayOf(withFields('a weight', { weight: TEXT })),
  failures: arrayOf(withFields('a failure', { name: TEXT, error: TEXT })),
  warnings: arrayOf(TEXT),
  maps: optional(
    withFields('maps', {
      thresholds: NUMBERS,
      shapes: arrayOf(OBJECT),
      curves: arrayOf(withFields('a curve', { within: NUMBERS })),
    }),
  ),
  timings: withFields('timings', { total: NUMBER }),
});

/** An evaluation may come from a stored file, and so from another version. */
export function checkVersion(evaluation: Evaluation): void {
  if (
    !upgrade(FORMATS.evaluation, evaluation) ||
    !EVALUATION.holds(evaluation) ||
    evaluation.weights.length === 0
  ) {
    throw new MeshMserError(
      'malformed-file',
      'This is not an evaluation. Pass what evaluate() returned or wrote.',
    );
  }
}
