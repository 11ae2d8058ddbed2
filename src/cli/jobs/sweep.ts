import { DEFAULTS, type Sweep } from '../../index.js';
import { formatTable } from '../terminal/format.js';
import { RUN_COLUMNS } from './columns.js';
import { onShape } from './on-shape.js';
import type { MeshJob } from './types.js';

/** A line per track, with a mark at each step in which it is present. */
function trackTable({ steps, tracks }: Sweep): string {
  const rows = tracks.map(({ firstStep, lastStep, lifetime }, track) => {
    const appearances = steps.map(({ regions }) => regions.find((region) => region.track === track));
    const marks = appearances.map((region) => (region ? '█' : '·')).join('');
    return [
      track,
      appearances[firstStep]?.area ?? null,
      steps[firstStep].scale,
      steps[lastStep].scale,
      lifetime,
      marks,
    ];
  });
  return formatTable(['track', 'area', 'from scale', 'to scale', 'lifetime', 'steps'], rows);
}

export const job: MeshJob<Sweep> = {
  // A shape that is told its scales solves once, for the smallest.
  withDefaults: (options) => ('times' in options ? options : { scales: DEFAULTS.scales, ...options }),

  compute: (mesh, options) =>
    onShape(mesh, options, async (shape, task) => ({ result: await shape.sweep(task) })),

  columns: {
    steps: ({ steps }) => steps.length,
    tracks: ({ tracks }) => tracks.length,
    k: ({ options }) => options.k,
    ...RUN_COLUMNS,
  },

  details: (sweep) =>
    sweep.tracks.length > 0 ? trackTable(sweep) : 'No stable regions at any of these scales.',
};
