export { regionColor } from './colors.js';
export { EXPORT_FORMATS, exportResult, type ExportFormat } from './export-result.js';
export { detectionJson, parseDetection } from './json.js';
export { exportMap, MAP_FORMATS, type MapFormat, type MappedMesh } from './map-files.js';
export {
  exportSegments,
  SEGMENT_FORMATS,
  segmentSolids,
  type SegmentedMesh,
  type SegmentFormat,
} from './segment-files.js';
export type { ExportContent } from './types.js';
export { regionMesh, writeMesh, type MeshFormat } from './write-mesh.js';
