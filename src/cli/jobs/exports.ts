import { EXPORT_FORMATS, exportResult, regionMesh, writeMesh } from '../../index.js';
import type { Detection, ExportContent, ExportFormat, Shape } from '../../index.js';
import type { JobFlags, ResultFile } from './types.js';

/** The formats that hold numbers per vertex besides the labels. Only these pay for copying them out. */
export const NUMERIC_FORMATS: ExportFormat[] = ['npz', 'mat', 'vtk'];

/** The JSON is always written, by the store, so here that format stands for nothing more. */
export async function* exportFiles(
  formats: ExportFormat[],
  content: ExportContent,
  numbers: () => Promise<Partial<ExportContent>>,
): AsyncGenerator<ResultFile> {
  let full: ExportContent | undefined;
  for (const format of new Set(formats)) {
    if (format === 'json') continue;
    const given = NUMERIC_FORMATS.includes(format)
      ? (full ??= { ...content, ...(await numbers()) })
      : content;
    yield [EXPORT_FORMATS[format], await exportResult(format, given)];
  }
}

/** What `--format` and `--region-meshes` ask for. */
export async function* detectionFiles(
  shape: Shape,
  detection: Detection,
  { format = [], regionMeshes }: JobFlags,
  fields?: () => Promise<ExportContent['fields']>,
): AsyncGenerator<ResultFile> {
  const { mesh } = shape;
  yield* exportFiles(format, { mesh, detection }, async () => ({
    spectrum: await shape.spectrum(),
    weights: await shape.weights(),
    edges: shape.edges,
    fields: await fields?.(),
  }));
  if (!regionMeshes) return;
  for (const [index, region] of detection.regions.entries()) {
    yield [`.region-${index}.${regionMeshes}`, writeMesh(regionMesh(mesh, region), regionMeshes)];
  }
}
