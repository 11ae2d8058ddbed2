import type { JobName, MeshJob } from './job.js';

const shapeJobs = () => import('./shape-jobs.js');

/** Jobs go by name, because a thread cannot be sent a function. It loads only the one that it is asked for. */
const LOADERS: Record<JobName, () => Promise<MeshJob>> = {
  info: async () => (await shapeJobs()).info,
  spectrum: async () => (await shapeJobs()).spectrum,
  detect: async () => (await shapeJobs()).detect,
  sweep: async () => (await shapeJobs()).sweep,
  describe: async () => (await shapeJobs()).describe,
  points: async () => (await shapeJobs()).points,
};

export const loadJob = (name: JobName): Promise<MeshJob> => LOADERS[name]();
