import type { Detection } from '../../index.js';
import { regionTable, RUN_COLUMNS } from './columns.js';
import { detectionFiles } from './exports.js';
import { onShape } from './on-shape.js';
import type { MeshJob } from './types.js';

export const job: MeshJob<Detection> = {
  compute: (mesh, options, flags) =>
    onShape(mesh, options, async (shape, task) => {
      const detection = await shape.detect(task);
      return {
        result: detection,
        files: () => detectionFiles(shape, detection, { format: ['ply'], ...flags }),
      };
    }),

  columns: {
    vertices: ({ labels }) => labels.length,
    regions: ({ regions }) => regions.length,
    scale: ({ options }) => options.scale,
    k: ({ options }) => options.k,
    ...RUN_COLUMNS,
  },

  details: ({ regions }) => regionTable(regions),
};
