import { MeshMserError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';

const QUOTED_LENGTH = 40;

/** Text from outside, made safe for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\ufffd');
}

/** A short excerpt of a file, for a message. */
export function quoted(text: string): string {
  return `"${printable(text.slice(0, QUOTED_LENGTH))}${text.length > QUOTED_LENGTH ? '…' : ''}"`;
}

/** What another library or the caller's own function threw, on one line. */
export function reasonOf(error: unknown): string {
  return printable((error instanceof Error ? error.message : String(error)).split('\n')[0].slice(0, 200));
}

export function malformed(place: string, cause: string, advice = 'export the mesh again'): MeshMserError {
  return new MeshMserError('malformed-file', `${place}: ${cause}; ${advice}`);
}

export function cutOff(place: string, cause: string): MeshMserError {
  return malformed(place, `${cause}, so it looks cut off`, 'copy or download it again');
}

export function unsupported(cause: string, advice: string): MeshMserError {
  return new MeshMserError('unsupported-file', `${cause}; ${advice}`);
}

const LIMIT_UNITS: Record<keyof typeof LIMITS, string> = {
  fileBytes: 'bytes in a file',
  unpackedBytes: 'unpacked bytes',
  vertices: 'vertices',
  triangles: 'triangles',
  polygonCorners: 'corners in a concave polygon',
  nesting: 'levels of nesting',
};

export function pastLimit(limit: keyof typeof LIMITS): MeshMserError {
  const most = `${LIMITS[limit].toLocaleString('en-US')} ${LIMIT_UNITS[limit]}`;
  return new MeshMserError('limit-exceeded', `past the limit of ${most}; simplify or split the mesh first`);
}

export function checkLimit(limit: keyof typeof LIMITS, amount: number): void {
  if (amount > LIMITS[limit]) throw pastLimit(limit);
}

/** Refuses a header's claim, before memory is taken, unless the bytes that follow could hold it. */
export function checkClaim(
  where: string | { place: string },
  claim: string,
  leastBytes: number,
  bytesLeft: number,
): void {
  if (leastBytes <= bytesLeft) return;
  // A scanner's place is asked for only now, as it has to count lines.
  const place = typeof where === 'string' ? where : where.place;
  throw cutOff(place, `the file claims ${claim}, but only ${Math.max(0, bytesLeft)} bytes follow`);
}

/** The cause of a bad index, where the file counts its vertices from `base`. */
export function indexOutOfRange(index: number, base: number, vertexCount: number): string {
  const range = vertexCount > 0 ? `vertices ${base} to ${vertexCount - 1 + base}` : 'no vertices';
  return `vertex index ${index} is out of range, as the file has ${range}`;
}

/** Starts the message of each failure of `read` with `name`: a file, or a part of one. */
export async function withinPlace<Result>(name: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof MeshMserError) || name === '') throw error;
    throw new MeshMserError(error.code, `${printable(name)}: ${error.message}`, { cause: error.cause });
  }
}

/** Refuses counts that the file is too short for, or that are past the limits. */
export function checkCounts(
  source: { place: string; bytesLeft: number },
  vertexCount: number,
  faceCount: number,
  leastBytes: number,
): void {
  checkClaim(source, `${vertexCount} vertices and ${faceCount} faces`, leastBytes, source.bytesLeft);
  checkLimit('vertices', vertexCount);
  checkLimit('triangles', faceCount);
}
