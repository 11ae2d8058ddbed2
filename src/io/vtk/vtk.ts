import { checkLimit, cutOff, quoted, unsupported } from '../failures.js';
import type { StoredMesh } from '../types.js';
import { EXTRACT, surfaceOfDataset } from './cells.js';
import { readSections } from './sections.js';

export async function readVtk(bytes: Uint8Array): Promise<StoredMesh> {
  const sections = readSections(bytes);
  const { dataset, dimensions, points = new Float64Array(), polygons, cellTypes: types, scanner } = sections;
  if (!['polydata', 'unstructured_grid', 'structured_grid'].includes(dataset)) {
    throw unsupported(`a dataset of the kind ${quoted(dataset.toUpperCase())} is not a surface`, EXTRACT);
  }
  checkLimit('vertices', points.length / 3);
  if (sections.cells && (!types || types.length < sections.cells.offsets.length - 1))
    throw cutOff('CELL_TYPES', 'not every cell has a type');
  const cells = sections.cells && types && { ...sections.cells, types };
  const strips = sections.triangle_strips;
  return {
    ...(await surfaceOfDataset({ points, dimensions, polygons, strips, cells }, scanner.notes)),
    scanner,
  };
}
