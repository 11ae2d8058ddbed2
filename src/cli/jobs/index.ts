import { EXPORT_FORMATS } from '../../index.js';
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

/** Of the JSON that each job leaves under `--out`. */
export const JSON_SUFFIXES: Record<JobName, string> = {
  info: '.info.json',
  spectrum: '.spectrum.json',
  detect: EXPORT_FORMATS.json,
  sweep: '.sweep.json',
  describe: '.description.json',
  points: '.points.json',
};

/** Each job is only ever shown its own results, so their type can be forgotten. */
export const loadJob = async (name: JobName): Promise<MeshJob> =>
  (await JOBS[name]()).job as unknown as MeshJob;
