import { MeshMserError } from '../../support/errors.js';
import { refuseNewerFormat } from '../../support/format-version.js';
import type { Evaluation } from '../result-types.js';

/** An evaluation may come from a stored file, and so from another version. */
export function checkVersion(evaluation: Evaluation): void {
  const version: unknown = evaluation?.formatVersion;
  refuseNewerFormat('an evaluation', version);
  if (version !== 1 || !Array.isArray(evaluation.weights)) {
    throw new MeshMserError(
      'malformed-file',
      'This is not an evaluation. Pass what evaluate() returned or wrote.',
    );
  }
}
