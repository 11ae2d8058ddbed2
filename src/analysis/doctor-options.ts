import { FUNCTION, wholeNumber, withMethods } from '../support/check-options.js';

/** The options that `doctor` and `compare` share. */
export const RUN_DOMAINS = {
  threads: wholeNumber(1),
  device: withMethods('a GPUDevice', 'createBuffer'),
  signal: withMethods('an AbortSignal', 'throwIfAborted'),
  onProgress: FUNCTION,
};
