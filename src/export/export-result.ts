import { showValue } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { encodeText } from './bytes.js';
import { checkContent } from './check-content.js';
import { detectionJson } from './json.js';
import { writeMat } from './mat.js';
import { writePly } from './ply.js';
import { labelsCsv, regionsCsv } from './tables.js';
import type { ExportContent } from './types.js';
import { collectVariables } from './variables.js';
import { writeVtk } from './vtk.js';

/** Each format's file suffix. They have two parts, so that a result is not named like the mesh that it came from. */
export const EXPORT_FORMATS = Object.freeze({
  json: '.regions.json',
  labels: '.labels.csv',
  csv: '.regions.csv',
  ply: '.regions.ply',
  glb: '.regions.glb',
  vtk: '.regions.vtk',
  npz: '.regions.npz',
  mat: '.regions.mat',
  gii: '.regions.func.gii',
  'label-gii': '.regions.label.gii',
});

export type ExportFormat = keyof typeof EXPORT_FORMATS;

function detectionIn({ detection }: ExportContent) {
  if (detection) return detection;
  throw new MeshMserError('invalid-option', 'This format holds only regions. Pass a detection.');
}

const WRITERS: Record<ExportFormat, (content: ExportContent) => Uint8Array | Promise<Uint8Array>> = {
  json: (content) => encodeText(`${detectionJson(detectionIn(content))}\n`),
  labels: (content) => labelsCsv(detectionIn(content)),
  csv: (content) => regionsCsv(detectionIn(content)),
  ply: writePly,
  glb: async (content) => (await import('./glb.js')).writeGlb(content),
  vtk: writeVtk,
  npz: async (content) => (await import('./npz.js')).writeNpz(collectVariables(content, 0)),
  mat: (content) => writeMat(collectVariables(content, 1)),
  gii: async (content) => (await import('./gifti.js')).writeGiftiValues(content),
  'label-gii': async (content) =>
    (await import('./gifti.js')).writeGiftiLabels({ ...content, detection: detectionIn(content) }),
};

/** The bytes of a file that holds a mesh's results. Vertices keep the order of `content.mesh`. */
export async function exportResult(format: ExportFormat, content: ExportContent): Promise<Uint8Array> {
  if (!Object.hasOwn(WRITERS, format)) {
    throw new MeshMserError(
      'invalid-option',
      `There is no export format ${showValue(format)}. Choose from ${Object.keys(WRITERS).join(', ')}.`,
    );
  }
  return WRITERS[format](checkContent(content));
}
