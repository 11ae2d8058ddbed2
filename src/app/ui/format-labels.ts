import type { ExportFormat } from '../../index.js';

export const FORMAT_LABELS: Record<ExportFormat, string> = {
  json: 'Regions, as JSON',
  labels: 'A label per vertex, as CSV',
  csv: 'A row per region, as CSV',
  ply: 'Coloured PLY',
  glb: 'Coloured GLB',
  vtk: 'VTK with fields',
  npz: 'Spectrum for NumPy',
  mat: 'Spectrum for MATLAB',
  gii: 'Values as GIFTI',
  'label-gii': 'Labels as GIFTI',
};
