import type { JobFormat, JobName, MeshJob, Result } from './job.js';

const mapJobs = () => import('./map-jobs.js');
const shapeJobs = () => import('./shape-jobs.js');

/** Jobs go by name, because a thread cannot be sent a function. It loads only the one that it is asked for. */
const LOADERS: Record<JobName, () => Promise<MeshJob<Result, JobFormat>>> = {
  info: async () => (await shapeJobs()).info,
  spectrum: async () => (await shapeJobs()).spectrum,
  detect: async () => (await shapeJobs()).detect,
  sweep: async () => (await shapeJobs()).sweep,
  segment: async () => (await import('./segment-job.js')).segmentJob,
  describe: async () => (await shapeJobs()).describe,
  match: async () => (await mapJobs()).matchJob,
  correspond: async () => (await mapJobs()).correspondJob,
  points: async () => (await shapeJobs()).points,
};

export const loadJob = (name: JobName): Promise<MeshJob<Result, JobFormat>> => LOADERS[name]();
