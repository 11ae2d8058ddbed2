import { MeshMserError } from '../../support/errors.js';
import { FORMATS, upgrade } from '../../stored/formats.js';
import type { Evaluation } from '../result-types.js';

/** An evaluation may come from a stored file, and so from another version. */
export function checkVersion(evaluation: Evaluation): void {
  if (!upgrade(FORMATS.evaluation, evaluation) || !Array.isArray(evaluation.weights)) {
    throw new MeshMserError(
      'malformed-file',
      'This is not an evaluation. Pass what evaluate() returned or wrote.',
    );
  }
}
