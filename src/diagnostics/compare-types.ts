import type { AdapterInfo, BackendOptions, Precision } from '../backend/public-types.js';
import type { TaskOptions } from '../support/task.js';

/** Another way to evaluate the heat kernel on edges, to be timed beside the back ends' `weights` stage. */
export interface WeightContender {
  name: string;
  /** Untimed: this is where the eigenvectors go to the device. They stop at the last one that f32 can notice. */
  prepare(input: {
    vertexCount: number;
    count: number;
    /** Row-major, vertexCount × count. */
    eigenvectors: Float32Array;
    /** Two vertex indices per edge. */
    edges: Uint32Array;
    coefficients: Float32Array;
  }): Promise<{
    adapter: AdapterInfo;
    /** Per edge (x, y), Σᵢ coefficients[i] · φᵢ(x) · φᵢ(y). */
    evaluate(): Promise<ArrayLike<number>>;
    dispose(): void;
  }>;
}

export interface CompareOptions extends Pick<BackendOptions, 'threads' | 'device'>, TaskOptions {
  /** 200 unless set. */
  k?: number;
  /** 0.1 unless set. */
  scale?: number;
  /** Timed runs after one warm-up: 3 unless set. */
  runs?: number;
  /** Also measures each mesh split once, twice … this many times, at four times the vertices each. */
  subdivisions?: number;
  /** All three unless set. Errors are against f64 in any case. */
  contenders?: readonly ('gpu' | 'cpu-f32' | 'cpu-f64')[];
  weightContenders?: readonly WeightContender[];
}

/** One stage of one contender on one mesh. Times are milliseconds, through the device's completion. */
export interface ComparisonRow {
  formatVersion: 1;
  mesh: string;
  vertices: number;
  contender: string;
  adapter: string | null;
  /** The adapter is a CPU that imitates a GPU, so these times say nothing about a real one. */
  software: boolean;
  threads: number;
  /** The CPU's work ran on one thread, which flatters a GPU. */
  oneThread: boolean;
  precision: Precision;
  k: number;
  stage: string;
  warmUp: number;
  median: number;
  min: number;
  max: number;
  /** From here on, only a contender's last row has values, and only those that apply to it. Counts are per run. */
  dispatches: number | null;
  submits: number | null;
  readBacks: number | null;
  bytesUploaded: number | null;
  bytesRead: number | null;
  flops: number | null;
  /** The median by the device's own timestamps. */
  deviceMilliseconds: number | null;
  /** Against f64: the worst of any eigenvalue, relative to itself. */
  eigenvalueError: number | null;
  /** Against f64, relative to the largest weight. */
  weightError: number | null;
  regions: number | null;
  /** From 0 to 1: the mean overlap of each region with its best match, from these to f64's and back. */
  regionAgreement: number | null;
}

export interface Comparison {
  formatVersion: 1;
  /** Of mesh-mser. */
  version: string;
  options: { k: number; scale: number; runs: number; subdivisions: number; weight: 'inverse-heat' };
  /** What was left out and why, and what limits the figures' meaning. */
  notes: string[];
  /** Flat, so that they are the lines of a CSV file as they stand. */
  rows: ComparisonRow[];
}
