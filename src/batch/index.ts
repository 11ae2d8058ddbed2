export { outputNames } from './output-names.js';
export { runBatch } from './run-batch.js';
export { summaryCsv, type SummaryRow } from './summary.js';
export type { Batch, BatchJob, BatchOptions, BatchOutcome, BatchProgress, BatchWorker } from './types.js';
