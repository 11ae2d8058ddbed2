import type { Precision } from '../wasm/reals.js';

export type { Precision };

export interface BackendOptions {
  /** `auto` takes a hardware GPU, and the CPU for whatever that refuses. `gpu` takes a software adapter too, and never falls back. */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** `f64` needs the CPU. */
  precision?: Precision;
  /** For the CPU back end, and for the CPU's share of the GPU's work. Results do not depend on it. */
  threads?: number;
  /** A `GPUDevice` of your own to compute on. It is never destroyed for you. */
  device?: object;
  /** A port from another thread's `share()`, to compute on that back end's GPU. */
  shared?: object;
}

export interface AdapterInfo {
  name: string;
  /** A CPU that imitates a GPU: its times say nothing about real hardware. */
  software: boolean;
}

/** What costs time on a GPU. The CPU back end counts only `flops` and `bytesMoved`. */
export interface Work {
  dispatches: number;
  submits: number;
  readBacks: number;
  bytesUploaded: number;
  bytesRead: number;
  /** Between the kernels and the device's memory, if each operand is fetched once per kernel. */
  bytesMoved: number;
  flops: number;
  workgroups: number;
  /** The steps that must follow each other: over all dispatches, the trips of the slowest workgroup through its loops. */
  criticalPath: number;
  /** Each dispatch's steps times its lanes, and how many of those did work. Their ratio is the share of busy lanes. */
  laneSteps: number;
  busyLaneSteps: number;
  /** By the device's own timestamps; 0 where it offers none. */
  deviceMilliseconds: number;
}

/** Where the work runs. Make one and pass it to many calls, to pay for threads and shaders once. */
export interface Backend {
  readonly kind: 'gpu' | 'cpu';
  readonly precision: Precision;
  readonly threads: number;
  readonly adapter: AdapterInfo | null;
  /** Why this is not the hardware GPU, when one was looked for. */
  readonly note: string | null;
  /** The note, if it is worth showing unasked: not where the machine simply has no GPU. */
  readonly advice?: string | null;
  /** On a GPU: the GFLOP/s of one small shader, run for a few milliseconds. */
  measure?(): Promise<number>;
  /** On a GPU: a new `MessagePort`, to transfer to one worker for its `shared` option. */
  share?(): object;
  dispose(): void;
}
