import { EXPORT_FORMATS, exportResult, regionMesh, writeMesh } from '../../index.js';
import type { Detection, ExportContent, ExportFormat, Shape } from '../../index.js';
import type { JobFlags, ResultFile } from './types.js';

/** The formats that hold the spectrum. Only these pay for copying it out. */
export const NUMERIC_FORMATS: ExportFormat[] = ['npz', 'mat', 'vtk'];

/** The JSON is always written, by the store, so here that format stands for nothing more. */
export const besideJson = (formats: ExportFormat[]): ExportFormat[] =>
  [...new Set(formats)].filter((format) => format !== 'json');

/** What `--format` and `--region-meshes` ask for. */
export async function* detectionFiles(
  shape: Shape,
  detection: Detection,
  { format: formats = [], regionMeshes }: JobFlags,
  fields?: () => Promise<ExportContent['fields']>,
): AsyncGenerator<ResultFile> {
  const { mesh } = shape;
  const content: ExportContent = { mesh, detection };
  if (formats.some((format) => NUMERIC_FORMATS.includes(format))) {
    Object.assign(content, { spectrum: await shape.spectrum(), edges: shape.edges });
  }
  if (content.spectrum || formats.includes('ply')) {
    Object.assign(content, { weights: await shape.weights(), fields: await fields?.() });
  }
  for (const format of besideJson(formats))
    yield [EXPORT_FORMATS[format], await exportResult(format, content)];
  if (!regionMeshes) return;
  for (const [index, region] of detection.regions.entries()) {
    yield [`.region-${index}.${regionMeshes}`, writeMesh(regionMesh(mesh, region), regionMeshes)];
  }
}
