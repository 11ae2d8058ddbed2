export { WEIGHTS, type WeightName } from './diffusion/weight-names.js';
export { MeshMserError, type ErrorCode } from './support/errors.js';

export type * from './analysis/description-types.js';
export type * from './analysis/option-types.js';
export type * from './analysis/result-types.js';
export type * from './analysis/shape-types.js';
export type * from './backend/public-types.js';
export type { Mesh } from './mesh/types.js';
export type { Progress, TaskOptions, Timings } from './support/task.js';
