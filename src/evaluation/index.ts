export { classOfPoses, type Pose } from './class-of-poses.js';
export { evaluate } from './evaluate.js';
export { evaluateSegments, type LabelledObject, type SegmentEvaluation } from './evaluate-segments.js';
export { overlapMeasure, type GroundTruth } from './measures/overlap.js';
export { mirrorMap } from './mirror-map.js';
export { evaluationCsv } from './report/csv.js';
export { evaluationReport } from './report/evaluation-report.js';
export { evaluationTables, type EvaluationTable } from './report/tables.js';
export { sampleDataset } from './sample-dataset.js';
export { segmentScores, type SegmentScores } from './segment-measures.js';
export {
  TRANSFORMATIONS,
  transformMesh,
  type Transformation,
  type TransformOptions,
} from './transformations/transform-mesh.js';
export { withTransformations, type TransformationChoice } from './transformations/with-transformations.js';

export type { NullShape, ShapeClass, TransformedShape } from './dataset.js';
export type { EvaluateOptions, OwnWeightRule } from './plan.js';
export type * from './result-types.js';
export type { TransformedMesh } from './transformations/editing.js';
