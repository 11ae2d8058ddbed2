import {
  exportResult,
  type Detection,
  type DetectOptions,
  type ExportFormat,
  type Shape,
} from '../../index.js';

const WITH_SPECTRUM: ExportFormat[] = ['vtk', 'npz', 'mat'];
const WITH_WEIGHTS: ExportFormat[] = ['ply', ...WITH_SPECTRUM];

export const blobOf = (bytes: Uint8Array): Blob => new Blob([bytes as Uint8Array<ArrayBuffer>]);

/** Fetches from the back end only what the format holds. */
export async function exportShape(
  shape: Shape,
  detection: Detection,
  format: ExportFormat,
  options: DetectOptions,
): Promise<Blob> {
  const { mesh, edges } = shape;
  const spectrum = WITH_SPECTRUM.includes(format) ? await shape.spectrum() : undefined;
  const weights = WITH_WEIGHTS.includes(format) ? await shape.weights(options) : undefined;
  return blobOf(await exportResult(format, { mesh, edges, detection, spectrum, weights }));
}
