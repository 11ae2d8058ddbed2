export { analyze, detect, inspect, segment } from './shape/analyze.js';
export { compare } from './diagnostics/compare.js';
export { DEFAULTS } from './shape/settings.js';
export { doctor, type DoctorReport } from './diagnostics/doctor.js';
export { correspond } from './matching/correspond.js';
export { matchRegions } from './matching/match-regions.js';
export { estimateMemory } from './shape/memory-estimate.js';
export { checkOptions } from './shape/options.js';
export { RegionIndex } from './matching/region-index.js';
export { branchOf } from './shape/detection/branch.js';
export { parseVocabulary, trainVocabulary } from './shape/description/vocabulary.js';
export { createBackend } from './backend/create-backend.js';
export { WEIGHTS, type WeightName } from './diffusion/weight-names.js';
export * from './export/index.js';
export { holdsMesh, isMeshFileName, readMesh, type ReadOptions } from './io/read-mesh.js';
export { readText, readValues, type ReadValuesOptions, type Values } from './io/read-values.js';
export { sampleMesh, SAMPLES } from './samples/index.js';
export { MeshMserError, type ErrorCode } from './support/errors.js';
export { LIMITS } from './support/limits.js';

export type * from './diagnostics/compare-types.js';
export type * from './matching/correspondence-types.js';
export type * from './shape/description-types.js';
export type {
  AnalyzeOptions,
  DescribeOptions,
  DescriptorName,
  DetectOptions,
  Options,
  OwnWeight,
  PartSpectrumOptions,
  RecordedOptions,
  SegmentOptions,
  SpectrumCache,
  SpectrumOptions,
  SweepOptions,
  TimeOptions,
  Vocabulary,
} from './shape/options.js';
export type * from './shape/result-types.js';
export type { Segment, Segmentation } from './shape/segmentation.js';
export type * from './shape/shape-types.js';
export type * from './backend/public-types.js';
export type { MeshInput } from './mesh/mesh-input.js';
export type { Repairs } from './mesh/repair-report.js';
export type { Mesh } from './mesh/types.js';
export type { CompressedRows } from './sparse/matrix.js';
export type { Progress, TaskOptions, Timings } from './support/task.js';
