import { MeshMserError } from '../../index.js';

const FOLDER_FAULTS = ['ENOSPC', 'EDQUOT', 'EROFS', 'EACCES', 'EEXIST', 'ENOTDIR'];

/** Whether the fault lies with the options or the output folder, so that every further mesh would fail alike. */
export function endsBatch(error: Error): boolean {
  if (!(error instanceof MeshMserError)) return false;
  const { code = '' } = (error.cause ?? {}) as NodeJS.ErrnoException;
  return (
    error.code === 'incompatible-options' || (error.code === 'write-failed' && FOLDER_FAULTS.includes(code))
  );
}

/** The message without the file's name, which the readers put first, with U+FFFD for what cannot be printed. */
export function causeOf({ message }: Error, file: string): string {
  const prefix = `${file}: `;
  const named = prefix.split('').every((unit, at) => message[at] === unit || message[at] === '\ufffd');
  return named ? message.slice(prefix.length) : message;
}
