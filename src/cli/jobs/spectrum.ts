import { DEFAULTS, type Repairs, type SpectrumOptions } from '../../index.js';
import { formatTable } from '../terminal/format.js';
import { RUN_COLUMNS } from './columns.js';
import { exportFiles } from './exports.js';
import { onShape } from './on-shape.js';
import type { MeshJob, Result } from './types.js';

/** The paper's. */
export const USUAL_K = 200;

interface SpectrumResult extends Result {
  backend: string;
  options: Omit<SpectrumOptions, 'maxVertices'> & { maxVertices: number | null; precision: string };
  repairs: Repairs;
  /** Of the part that was solved. */
  area: number;
  eigenvalues: Float64Array;
}

export const job: MeshJob<SpectrumResult> = {
  suffix: '.spectrum.json',

  withDefaults: (options) => (options.scale || options.time ? options : { k: USUAL_K, ...options }),

  compute: (mesh, options, { format = ['npz'] }) =>
    onShape(mesh, options, async (shape) => {
      const { backend, parts, repairs, eigenvalues } = shape;
      const { weld, mass, laplacian, maxVertices = null } = { ...DEFAULTS, ...options };
      return {
        result: {
          formatVersion: 1,
          backend: backend.kind,
          options: {
            k: eigenvalues.length,
            weld,
            mass,
            laplacian,
            maxVertices,
            precision: backend.precision,
          },
          repairs,
          warnings: parts.length > 1 ? [`This is the spectrum of the largest of ${parts.length} parts.`] : [],
          area: parts[0].area,
          eigenvalues,
        },
        files: () => exportFiles(format, { mesh }, async () => ({ spectrum: await shape.spectrum() })),
      };
    }),

  columns: {
    k: ({ eigenvalues }) => eigenvalues.length,
    'λ₁': ({ eigenvalues }) => eigenvalues[1] ?? null,
    'last λ': ({ eigenvalues }) => eigenvalues[eigenvalues.length - 1],
    ...RUN_COLUMNS,
  },

  details: ({ eigenvalues }) =>
    formatTable(
      ['index', 'eigenvalue'],
      Array.from(eigenvalues, (value, index) => [index, value.toPrecision(7)]),
    ),
};
