// Each way in which a GPU lets us down has its own code and its own advice.
import { MeshMserError } from '../../support/errors.js';

const USE_THE_CPU = 'use the cpu back end';

function mebibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toPrecision(3))} MiB`;
}

/** Drivers and browsers add lines of context that mean nothing to a user. */
function firstLine(cause: unknown): string {
  const text = typeof cause === 'object' && cause !== null && 'message' in cause ? cause.message : cause;
  return String(text).trim().split('\n')[0].replace(/\.$/, '') || 'no reason was given';
}

/** The `cause` of an error which only says that the machine has no hardware GPU. */
export const NO_HARDWARE = 'no hardware';

export function unavailable(reason: string, isAbsent = false): MeshMserError {
  const options = isAbsent ? { cause: NO_HARDWARE } : undefined;
  return new MeshMserError('gpu-unavailable', `WebGPU is not available: ${reason}.`, options);
}

export function refusal(action: string, cause: unknown): MeshMserError {
  const message = `The GPU refused to ${action} (${firstLine(cause)}); update its driver, or ${USE_THE_CPU}.`;
  return new MeshMserError('gpu-unavailable', message, { cause });
}

export function overLimit(what: string, bytes: number, limit: number): MeshMserError {
  return new MeshMserError(
    'limit-exceeded',
    `This GPU binds at most ${mebibytes(limit)} at once, and ${what} needs ${mebibytes(bytes)}; ` +
      `lower k or maxVertices, or ${USE_THE_CPU}.`,
  );
}

export function outOfMemory(cause: unknown): MeshMserError {
  const message = `The GPU ran out of memory; lower k or maxVertices, close other programs that use it, or ${USE_THE_CPU}.`;
  return new MeshMserError('out-of-memory', message, { cause });
}

export function deviceLost(cause: unknown): MeshMserError {
  const message = `The GPU device was lost (${firstLine(cause)}); run again, or ${USE_THE_CPU}.`;
  return new MeshMserError('device-lost', message, { cause });
}

export function disposed(what: string): MeshMserError {
  return new MeshMserError('disposed', `This ${what} has been disposed of; make a new one.`);
}
