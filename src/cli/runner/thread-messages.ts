import { MeshMserError, type ErrorCode } from '../../index.js';
import type { MeshReport, MeshTask } from './types.js';

/** An error's own fields, which cloning would drop. */
export interface Failure {
  message: string;
  code?: ErrorCode;
  /** The code of the system's error behind it, such as ENOSPC. */
  systemCode?: string;
}

export type ToThread = { kind: 'run'; task: MeshTask } | { kind: 'reserved' } | { kind: 'abort' };

export type FromThread =
  | { kind: 'ready' }
  | { kind: 'reserve'; bytes: number }
  | { kind: 'done'; report: MeshReport }
  | { kind: 'failed'; failure: Failure };

export function toFailure(error: unknown): Failure {
  if (!(error instanceof MeshMserError))
    return { message: error instanceof Error ? error.message : String(error) };
  return {
    message: error.message,
    code: error.code,
    systemCode: (error.cause as NodeJS.ErrnoException)?.code,
  };
}

export const fromFailure = ({ message, code, systemCode }: Failure): Error =>
  code ? new MeshMserError(code, message, { cause: { code: systemCode } }) : new Error(message);
