import { MeshMserError } from './errors.js';

/** Of every file that is stored. */
export const FORMAT_VERSION = 1;

/** `what` is the format's name with its article, as in "a vocabulary". */
export function refuseNewerFormat(what: string, version: unknown): void {
  if (typeof version !== 'number' || version <= FORMAT_VERSION) return;
  throw new MeshMserError(
    'unsupported-file',
    `This is ${what} of format version ${version}, but only version ${FORMAT_VERSION} can be read. Update mesh-mser.`,
  );
}
