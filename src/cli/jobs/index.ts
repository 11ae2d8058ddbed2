import type { MeshJob } from './types.js';

/** By name, because a thread cannot be sent a function. */
const JOBS = {
  info: () => import('./info.js'),
  spectrum: () => import('./spectrum.js'),
  detect: () => import('./detect.js'),
  sweep: () => import('./sweep.js'),
  describe: () => import('./describe.js'),
  points: () => import('./points.js'),
};

export type JobName = keyof typeof JOBS;

/** Each job is only ever shown its own results, so their type can be forgotten. */
export const loadJob = async (name: JobName): Promise<MeshJob> =>
  (await JOBS[name]()).job as unknown as MeshJob;
