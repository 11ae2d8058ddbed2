import type { Command } from 'commander';
import type { Session } from '../session.js';

interface CommandEntry {
  summary: string;
  /** Loaded only when the command is named, to keep start-up short. `define` adds arguments, flags and the action. */
  load(): Promise<{ define(command: Command, session: Session): void }>;
}

/** In the order in which the help lists them. */
export const COMMANDS: Record<string, CommandEntry> = {
  detect: { summary: 'find the stable regions of meshes', load: () => import('./detect.js') },
  segment: { summary: 'cut meshes into segments, or into closed solids', load: () => import('./segment.js') },
  spectrum: { summary: 'solve for Laplace-Beltrami eigenpairs', load: () => import('./spectrum.js') },
  info: { summary: 'count, measure and check meshes', load: () => import('./info.js') },
  sweep: {
    summary: 'find regions at many scales, and follow each across them',
    load: () => import('./sweep.js'),
  },
  describe: { summary: 'find regions and give each a descriptor', load: () => import('./describe.js') },
  match: {
    summary: 'pair the regions of two shapes, or label a collection by a template',
    load: () => import('./match.js'),
  },
  correspond: {
    summary: 'map each point to a template, and carry its labels across',
    load: () => import('./correspond.js'),
  },
  index: { summary: 'describe a collection, for search', load: () => import('./build-index.js') },
  search: { summary: "find a region's nearest in an index", load: () => import('./search.js') },
  vocabulary: { summary: 'train the words of a bag of features', load: () => import('./vocabulary.js') },
  merge: { summary: 'join the summaries and indexes of shards', load: () => import('./merge.js') },
  samples: {
    summary: 'list the built-in meshes, or write them to files',
    load: () => import('./samples.js'),
  },
  transform: {
    summary: "simulate the SHREC'10 transformations, with ground truth",
    load: () => import('./transform.js'),
  },
  evaluate: {
    summary: 'measure repeatability and descriptors, as the paper does',
    load: () => import('./evaluate.js'),
  },
  compare: { summary: 'time the GPU against the CPU', load: () => import('./compare.js') },
  doctor: {
    summary: 'name the GPU, and check its kernels against the CPU',
    load: () => import('./doctor.js'),
  },
  view: { summary: 'open the app in a browser', load: () => import('./view.js') },
};
