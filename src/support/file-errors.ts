import { MeshMserError } from './errors.js';

const READ_ADVICE: Record<string, string> = {
  ENOENT: 'no such file; check the path',
  ENOTDIR: 'no such file; check the path',
  EISDIR: 'this is a folder; name a file',
  EACCES: 'no permission to read it; check its owner and mode',
  ELOOP: 'its symbolic links form a loop; repair them',
  ENAMETOOLONG: 'the name is too long; check the path',
};

const WRITE_ADVICE: Record<string, string> = {
  ENOSPC: 'the disk is full; free some space, or write elsewhere',
  EDQUOT: 'the disk quota is used up; free some space, or write elsewhere',
  EFBIG: 'the file is larger than the system allows; write elsewhere',
  EACCES: 'no permission; choose another folder',
  EPERM: 'no permission; choose another folder',
  EROFS: 'the disk is read-only; choose another folder',
  EEXIST: 'a file stands where a folder is needed; choose another folder',
  ENOTDIR: 'a file stands where a folder is needed; choose another folder',
  EISDIR: 'a folder has this name; move it, or choose another folder',
};

function explain(cause: unknown, advice: Record<string, string>): string {
  const { code = '', message } = cause as Error & { code?: string };
  return advice[code] ?? message;
}

export const readFailure = (path: string, cause: unknown): MeshMserError =>
  new MeshMserError('unreadable-file', `${path}: ${explain(cause, READ_ADVICE)}`, { cause });

export const writeFailure = (path: string, cause: unknown): MeshMserError =>
  new MeshMserError('write-failed', `cannot write ${path}: ${explain(cause, WRITE_ADVICE)}`, { cause });
