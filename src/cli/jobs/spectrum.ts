import { DEFAULTS, exportResult } from '../../index.js';
import type { ExportFormat, Repairs, Shape, SpectrumOptions } from '../../index.js';
import { checkExportSize } from '../../support/limits.js';
import { formatTable } from '../terminal/format.js';
import { RUN_COLUMNS } from './columns.js';
import { besideJson } from './exports.js';
import { onShape } from './on-shape.js';
import type { MeshJob, Result, ResultFile } from './types.js';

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

async function* spectrumFiles(shape: Shape, formats: ExportFormat[]): AsyncGenerator<ResultFile> {
  if (formats.length === 0) return;
  const content = { mesh: shape.mesh, spectrum: await shape.spectrum() };
  for (const format of formats) yield [`.spectrum.${format}`, await exportResult(format, content)];
}

export const job: MeshJob<SpectrumResult> = {
  withDefaults: (options) => (options.scale || options.time ? options : { k: USUAL_K, ...options }),

  compute(mesh, options, { out, format = ['npz'] }) {
    // Refused now, not after minutes of solving.
    const vertices = mesh.positions.length / 3;
    if (out !== undefined && (format.includes('npz') || format.includes('mat'))) {
      checkExportSize(8 * vertices * Math.min(options.k ?? 0, vertices));
    }
    return onShape(mesh, options, async (shape) => {
      const { backend, parts, repairs, eigenvalues } = shape;
      const { weld, weldTolerance, mass, laplacian, maxVertices = null } = { ...DEFAULTS, ...options };
      return {
        result: {
          formatVersion: 1,
          backend: backend.kind,
          options: {
            k: eigenvalues.length,
            weld,
            weldTolerance,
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
        files: () => spectrumFiles(shape, besideJson(format)),
      };
    });
  },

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
