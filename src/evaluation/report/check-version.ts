import { MeshMserError } from '../../support/errors.js';
import type { Evaluation } from '../result-types.js';

/** An evaluation may come from a stored file, and so from another version. */
export function checkVersion(evaluation: Evaluation): void {
  const version: unknown = evaluation?.formatVersion;
  if (typeof version === 'number' && version > 1) {
    throw new MeshMserError(
      'unsupported-file',
      `The evaluation has format version ${version}. Update mesh-mser to read it.`,
    );
  }
  if (version !== 1 || !Array.isArray(evaluation.weights)) {
    throw new MeshMserError(
      'malformed-file',
      'This is not an evaluation. Pass what evaluate() returned or wrote.',
    );
  }
}
