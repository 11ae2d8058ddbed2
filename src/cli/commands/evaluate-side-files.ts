// The small files beside a dataset's meshes, as `transform` writes them and `evaluate` reads them.
import { join } from 'node:path';
import { LIMITS } from '../../support/limits.js';
import { MeshMserError } from '../../support/errors.js';
import { FORMATS, upgrade } from '../../stored/formats.js';
import { statOrNothing } from '../inputs.js';
import { readTextFile } from '../text-file.js';

/** A .labels, .sym or .vts file: a vertex per line, counted from 1. Columns after the first are ignored. */
export function readVertexColumn(path: string): Promise<Uint32Array> {
  return readTextFile(path, (text) => {
    const vertices: number[] = [];
    text.split(/\r\n?|\n/).forEach((line, at) => {
      const [word] = line.trim().split(/\s+/);
      if (word === '') return;
      const vertex = Number(word);
      if (!Number.isInteger(vertex) || vertex < 1 || vertex > LIMITS.vertices) {
        throw new MeshMserError(
          'malformed-file',
          `line ${at + 1}: "${word.slice(0, 20)}" is not a vertex; give one per line, counted from 1`,
        );
      }
      vertices.push(vertex - 1);
    });
    if (vertices.length === 0)
      throw new MeshMserError('malformed-file', 'the file is empty; give a vertex per line');
    return Uint32Array.from(vertices);
  });
}

export const vertexColumn = (vertices: ArrayLike<number>): string =>
  Array.from(vertices, (vertex) => `${vertex + 1}\n`).join('');

/** Says which of a class's files are simulated, so that no report passes them off as the benchmark's own. */
export const recordName = (className: string): string => `${className}.transform.json`;

export const recordText = (simulated: string[], seed: number): string =>
  `${JSON.stringify({ formatVersion: FORMATS.transformations.version, simulated, seed })}\n`;

export async function readSimulated(folder: string, className: string): Promise<string[]> {
  const path = join(folder, recordName(className));
  if (!statOrNothing(path)) return [];
  return readTextFile(path, (text) => {
    const simulated = upgrade(FORMATS.transformations, JSON.parse(text))?.simulated;
    if (Array.isArray(simulated)) return simulated;
    throw new MeshMserError('malformed-file', 'it lists no simulated transformations; run transform again');
  });
}
