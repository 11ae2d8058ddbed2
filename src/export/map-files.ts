// The files of a dense map, with what it has carried to the mesh.
import type { Correspondence } from '../matching/correspondence-types.js';
import type { MeshInput } from '../mesh/mesh-input.js';
import { FORMATS } from '../stored/formats.js';
import {
  checkFields,
  checkValue,
  NUMBER,
  NUMBERS,
  oneOf,
  optional,
  withFields,
} from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { joinBytes, textLines } from './bytes.js';
import { checkContent } from './check-content.js';
import { writeMat } from './mat.js';
import { writePly } from './ply.js';
import type { ExportContent } from './types.js';
import { collectVariables, matrix, vector, type Variables } from './variables.js';

/** Each format's file suffix. */
export const MAP_FORMATS = Object.freeze({
  ply: '.map.ply',
  csv: '.map.csv',
  npz: '.map.npz',
  mat: '.map.mat',
});

export type MapFormat = keyof typeof MAP_FORMATS;

export interface MappedMesh {
  mesh: MeshInput;
  correspondence: Correspondence;
  /** A whole number per vertex of the mesh, which also colours it. */
  labels?: ArrayLike<number>;
  /** Further values, one per vertex. A name has letters, digits and underscores. */
  fields?: Record<string, ArrayLike<number>>;
}

type Checked = Pick<ExportContent, 'mesh' | 'fields'> &
  Pick<MappedMesh, 'correspondence'> & { labels?: Int32Array };

const CORRESPONDENCE = withFields('what correspond gave', {
  map: NUMBERS,
  inverse: NUMBERS,
  distortion: NUMBERS,
  confidence: NUMBER,
  functionalMap: withFields('a matrix', { size: NUMBER, values: NUMBERS }),
});
const OWN_NAMES = ['vertex', 'map', 'inverse', 'distortion', 'confidence', 'functionalMap'];

function check(content: MappedMesh): Checked {
  checkFields('The content', content, { correspondence: CORRESPONDENCE, labels: optional(NUMBERS) });
  const { correspondence, labels } = content;
  const { mesh, fields } = checkContent({ mesh: content.mesh as Checked['mesh'], fields: content.fields });
  const refuse = (message: string) => new MeshMserError('invalid-option', message);
  const taken = OWN_NAMES.find((name) => name in (fields ?? {}));
  if (taken) throw refuse(`A field cannot be named "${taken}", which the export uses itself.`);
  const count = mesh.positions.length / 3;
  const { map, distortion, functionalMap } = correspondence;
  if ([map, distortion, labels ?? map].some(({ length }) => length !== count))
    throw refuse(`The map and the labels need ${count} values each. Pass the results of the same mesh.`);
  if (functionalMap.values.length !== functionalMap.size ** 2 || !(functionalMap.size >= 1))
    throw refuse('The functional map is not of its stated size. Pass what correspond gave.');
  return { mesh, fields, correspondence, labels: labels && Int32Array.from(labels) };
}

function variablesOf({ mesh, fields, correspondence, labels }: Checked, firstIndex: 0 | 1): Variables {
  const { map, inverse, distortion, confidence, functionalMap } = correspondence;
  return {
    ...collectVariables({ mesh, fields }, firstIndex),
    map: vector('index', map),
    inverse: vector('index', inverse),
    distortion: vector('real', distortion),
    confidence: { kind: 'real', shape: [], values: [confidence] },
    functionalMap: matrix('real', functionalMap.values, functionalMap.size),
    // The user's own numbers, which no format shifts.
    ...(labels && { labels: vector('integer', labels) }),
  };
}

function tableOf({ fields, correspondence: { map, distortion }, labels }: Checked): Uint8Array {
  const named = { map, distortion, ...(labels && { label: labels }), ...fields };
  const columns = Object.values(named);
  const lineAt = (vertex: number) =>
    [vertex, ...columns.map((values) => values[vertex]), FORMATS.denseMap.version].join();
  return joinBytes([`vertex,${Object.keys(named).join()},formatVersion\n`, ...textLines(map.length, lineAt)]);
}

const WRITERS: Record<MapFormat, (content: Checked) => Uint8Array | Promise<Uint8Array>> = {
  ply: ({ mesh, fields, correspondence: { map, distortion }, labels }) =>
    writePly({ mesh, detection: labels && { labels }, fields: { map, distortion, ...fields } }),
  csv: tableOf,
  npz: async (content) => (await import('./npz.js')).writeNpz(variablesOf(content, 0)),
  mat: (content) => writeMat(variablesOf(content, 1)),
};

/** The bytes of a file that holds a map, in the order of the mesh's vertices. In MAT, indices count from 1. */
export async function exportMap(format: MapFormat, content: MappedMesh): Promise<Uint8Array> {
  checkValue('The format', format, oneOf(...Object.keys(WRITERS)));
  return WRITERS[format](check(content));
}
