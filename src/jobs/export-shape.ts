import type {
  Detection,
  DetectOptions,
  ExportContent,
  ExportFormat,
  PointDescriptors,
  Shape,
} from '../index.js';

/** What each format holds besides the mesh and its regions. Only these pay for copying it from the back end. */
const NEEDS: Record<ExportFormat, ('weights' | 'spectrum')[]> = {
  json: [],
  labels: [],
  csv: [],
  glb: [],
  ply: ['weights'],
  'label-gii': ['weights'],
  gii: ['weights', 'spectrum'],
  npz: ['weights', 'spectrum'],
  mat: ['weights', 'spectrum'],
  vtk: ['weights', 'spectrum'],
};

export const SPECTRUM_FORMATS = (Object.keys(NEEDS) as ExportFormat[]).filter((format) =>
  NEEDS[format].includes('spectrum'),
);

/** What these formats need of a shape. `options` are the detection's; `fields` go wherever the weights do. */
export async function exportContent(
  shape: Shape,
  detection: Detection,
  formats: readonly ExportFormat[],
  options?: DetectOptions,
  fields?: () => Promise<ExportContent['fields']>,
): Promise<ExportContent> {
  const needs = new Set(formats.flatMap((format) => NEEDS[format]));
  return {
    mesh: shape.mesh,
    detection,
    ...(needs.has('spectrum') && { spectrum: await shape.spectrum(), edges: shape.edges }),
    ...(needs.has('weights') && { weights: await shape.weights(options), fields: await fields?.() }),
  };
}

/** `sihks_0`, `sihks_1`, … */
export function descriptorFields({
  options,
  dimension,
  values,
}: PointDescriptors): Record<string, Float64Array> {
  const column = (entry: number) =>
    Float64Array.from(
      { length: values.length / dimension },
      (_, vertex) => values[vertex * dimension + entry],
    );
  return Object.fromEntries(
    Array.from({ length: dimension }, (_, entry) => [`${options.descriptor}_${entry}`, column(entry)]),
  );
}
