/** What went wrong, for programs to branch on. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'unreadable-file'
  | 'unknown-format'
  | 'malformed-file'
  | 'unsupported-file'
  | 'invalid-mesh'
  | 'limit-exceeded'
  | 'invalid-option'
  | 'incompatible-options'
  | 'gpu-unavailable'
  | 'device-lost'
  | 'out-of-memory'
  | 'not-converged'
  | 'write-failed'
  | 'disposed';

/** Every failure that the library foresees. The message is one line: the cause, then what to do. */
export class MeshMserError extends Error {
  override readonly name = 'MeshMserError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export const isDeviceLoss = (error: unknown): boolean =>
  error instanceof MeshMserError && error.code === 'device-lost';

/** Work that loses the device this often is taken to be the cause. */
export const MOST_DEVICE_ATTEMPTS = 3;
