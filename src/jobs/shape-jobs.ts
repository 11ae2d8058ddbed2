// The jobs that ask one mesh's shape for one thing.
import { analyze, DEFAULTS, EXPORT_FORMATS, exportResult, inspect, regionMesh, writeMesh } from '../index.js';
import type { Description, Detection, ExportContent, Inspection, Mesh, Options } from '../index.js';
import type { ExportFormat, PointDescriptors, Region, RegionDescriptor, Repairs, Shape } from '../index.js';
import type { PartSpectrumOptions, Spectrum, SpectrumOptions, Sweep, TaskOptions } from '../index.js';
import { FORMATS } from '../stored/formats.js';
import { checkExportSize } from '../support/limits.js';
import { seededRandom } from '../support/random.js';
import { descriptorFields, exportContent, SPECTRUM_FORMATS } from './export-shape.js';
import {
  exportSuffix,
  type JobFlags,
  type MeshJob,
  type Product,
  type Result,
  type ResultFile,
} from './job.js';

/** Keeps a shape until its product's files are made. `task` is for the shape's methods, which do not inherit it. */
export async function onShape<Kind extends Result>(
  mesh: Mesh,
  options: Options,
  make: (shape: Shape, task: TaskOptions) => Promise<Product<Kind>>,
): Promise<Product<Kind>> {
  const shape = await analyze(mesh, options);
  try {
    const { result, files } = await make(shape, { signal: options.signal, onProgress: options.onProgress });
    const warnings = [...new Set([...(result.warnings ?? []), ...shape.warnings])];
    return {
      result: { ...result, timings: shape.timings, warnings },
      files,
      advice: shape.backend.advice,
      dispose: () => shape.dispose(),
    };
  } catch (error) {
    shape.dispose();
    throw error;
  }
}

export const info: MeshJob<Result & Inspection> = {
  compute: async (mesh, { weld, weldTolerance, mask }) => ({
    result: { formatVersion: FORMATS.commandOutput.version, ...inspect(mesh, { weld, weldTolerance, mask }) },
  }),
};

/** The paper's. */
export const USUAL_K = 200;

export interface SpectrumResult extends Result {
  backend: string;
  options: Omit<SpectrumOptions, 'maxVertices' | 'mask'> &
    Pick<PartSpectrumOptions, 'part' | 'normalize'> & { maxVertices: number | null; precision: string };
  repairs: Repairs;
  /** Of the connected component that was solved. */
  area: number;
  eigenvalues: Float64Array;
}

async function* spectrumFiles(
  mesh: Mesh,
  copy: () => Promise<Spectrum>,
  { format: formats = [] }: JobFlags<ExportFormat>,
): AsyncGenerator<ResultFile> {
  if (formats.length === 0) return;
  const content = { mesh, spectrum: await copy() };
  for (const format of formats) yield [exportSuffix('spectrum', format), await exportResult(format, content)];
}

export const spectrum: MeshJob<SpectrumResult> = {
  withDefaults: (options) => (options.scale || options.time ? options : { k: USUAL_K, ...options }),

  compute(mesh, options, { flags, saves }) {
    // Refused now, not after minutes of solving.
    const vertices = mesh.positions.length / 3;
    if (saves && flags.format?.some((format) => format === 'npz' || format === 'mat')) {
      checkExportSize(8 * vertices * Math.min(options.k ?? 0, vertices));
    }
    return onShape(mesh, options, async (shape, task) => {
      const { part, normalize } = flags;
      let copied: Promise<Spectrum> | undefined;
      const copy = () => (copied ??= shape.spectrum({ ...task, part, normalize }));
      // The eigenvectors stay on the back end where they can.
      const isHeld = !part && !normalize && shape.eigenvalues.length > 0;
      const { eigenvalues } = isHeld ? shape : await copy();
      const { backend, parts, repairs } = shape;
      const isChosen = part !== undefined || parts.length === 1;
      const { weld, weldTolerance, mass, laplacian, maxVertices = null } = { ...DEFAULTS, ...options };
      const { precision } = backend;
      return {
        result: {
          formatVersion: FORMATS.commandOutput.version,
          backend: backend.kind,
          options: {
            k: eigenvalues.length,
            weld,
            weldTolerance,
            mass,
            laplacian,
            maxVertices,
            precision,
            boundary: options.boundary,
            part,
            normalize,
          },
          repairs,
          warnings: isChosen
            ? []
            : [`This is the spectrum of the largest of ${parts.length} parts. Choose another with --part.`],
          area: parts[part ?? 0].area,
          eigenvalues,
        },
        files: () => spectrumFiles(shape.mesh, copy, flags),
      };
    });
  },
};

/** What `format` and `regionMeshes` ask for. */
async function* detectionFiles(
  shape: Shape,
  detection: Detection,
  { format: formats = [], regionMeshes }: JobFlags<ExportFormat>,
  fields?: () => Promise<ExportContent['fields']>,
): AsyncGenerator<ResultFile> {
  const content = await exportContent(shape, detection, formats, {}, fields);
  for (const format of formats) yield [EXPORT_FORMATS[format], await exportResult(format, content)];
  if (!regionMeshes) return;
  for (const [index, region] of detection.regions.entries()) {
    yield [`.region-${index}.${regionMeshes}`, writeMesh(regionMesh(shape.mesh, region), regionMeshes)];
  }
}

export type DetectResult = Detection & { description?: Description };

/** Unless eigenpairs are written too, they need converge only as far as the regions feel. */
const forRegions = (options: Options, { format = [] }: JobFlags): Options =>
  SPECTRUM_FORMATS.some((name) => format.includes(name)) ? options : { ...options, convergence: 'weighted' };

export const detect: MeshJob<DetectResult> = {
  compute: (mesh, options, { flags }) =>
    onShape(mesh, forRegions(options, flags), async (shape, task) => {
      const detection = await shape.detect(task);
      const description = flags.described ? await shape.describe(detection, task) : undefined;
      return { result: { ...detection, description }, files: () => detectionFiles(shape, detection, flags) };
    }),
};

export const sweep: MeshJob<Sweep> = {
  // A shape that is told its scales solves once, for the smallest.
  withDefaults: (options) => ('times' in options ? options : { scales: DEFAULTS.scales, ...options }),

  compute: (mesh, options) =>
    onShape(mesh, options, async (shape, task) => ({ result: await shape.sweep(task) })),
};

/** A detection and its description in one. */
export interface DescribeResult extends Omit<Detection, 'regions'> {
  options: Detection['options'] & Pick<Description['options'], 'descriptor'>;
  /** The description's own, with which another mesh can be treated alike. */
  recordedOptions: Description['options'];
  regions: (Region & RegionDescriptor)[];
}

/** Without the vertices, which a collection has no room for. */
export const descriptionOf = ({ formatVersion, recordedOptions, regions }: DescribeResult): Description => ({
  formatVersion,
  options: recordedOptions,
  regions: regions.map(({ descriptor, share, twins }) => ({ descriptor, share, twins })),
});

export const describeMesh = (
  mesh: Mesh,
  given: Options,
  flags: JobFlags<ExportFormat> = {},
  more?: (shape: Shape, task: TaskOptions) => Promise<object>,
): Promise<Product<DescribeResult>> =>
  onShape(mesh, given, async (shape, task) => {
    const detection = await shape.detect(task);
    const description = await shape.describe(detection, task);
    const regions = detection.regions.map((region, index) => ({ ...region, ...description.regions[index] }));
    const options = { ...detection.options, descriptor: description.options.descriptor };
    const fields = async () => descriptorFields(await shape.pointDescriptors(task));
    return {
      result: {
        ...detection,
        options,
        recordedOptions: description.options,
        regions,
        ...(await more?.(shape, task)),
      },
      files: () => detectionFiles(shape, detection, flags, fields),
    };
  });

export const describe: MeshJob<DescribeResult> = {
  compute: (mesh, options, { flags }) => describeMesh(mesh, options, flags),
};

/** Keeps `count` of the vertices that have a descriptor, each as likely as any other. */
function thinOut({ options, dimension, values }: PointDescriptors, count: number): PointDescriptors {
  const starts = Array.from({ length: values.length / dimension }, (_, vertex) => vertex * dimension);
  const usable = starts.filter((start) => !Number.isNaN(values[start]));
  const random = seededRandom(usable.length);
  let wanted = count;
  const kept = usable.filter((_, seen) => random() * (usable.length - seen) < wanted && wanted-- > 0);
  return {
    options,
    dimension,
    values: Float64Array.from(kept.flatMap((start) => [...values.subarray(start, start + dimension)])),
  };
}

/** A sample of a mesh's point descriptors, to train a vocabulary on. */
export const points: MeshJob<Result & PointDescriptors> = {
  compute: (mesh, options, { flags: { points: count = Infinity } }) =>
    onShape(mesh, options, async (shape, task) => ({
      result: {
        formatVersion: FORMATS.commandOutput.version,
        ...thinOut(await shape.pointDescriptors(task), count),
      },
    })),
};
