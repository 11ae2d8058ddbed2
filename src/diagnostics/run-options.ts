import { BACKEND_DOMAINS } from '../backend/create-backend.js';
import { FUNCTION, withMethods } from '../support/check-options.js';

/** The options that `doctor` and `compare` share. */
export const RUN_DOMAINS = {
  threads: BACKEND_DOMAINS.threads,
  device: BACKEND_DOMAINS.device,
  signal: withMethods('an AbortSignal', 'throwIfAborted'),
  onProgress: FUNCTION,
};
