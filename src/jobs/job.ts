// What a job is, and the list of them.
import { EXPORT_FORMATS, MAP_FORMATS, SEGMENT_FORMATS } from '../index.js';
import type { BackendOptions, ExportFormat, MapFormat, Mesh, MeshFormat, Options } from '../index.js';
import type { PartSpectrumOptions, RecordedOptions, Repairs, SegmentFormat, Timings } from '../index.js';
import type { OptionFile } from './client.js';

export type JobFormat = ExportFormat | SegmentFormat;

/** The flags that are options of the library as they stand. */
export type OptionFlags = Omit<RecordedOptions, 'vocabulary' | 'mass'> &
  Pick<Options, 'mass' | 'boundary'> &
  Omit<BackendOptions, 'device'>;

/** What is asked of every mesh, under the names of the command's flags. It is plain data, to cross to a thread. */
export interface JobFlags<Format = JobFormat>
  extends OptionFlags, Pick<PartSpectrumOptions, 'part' | 'normalize'> {
  format?: Format[];
  regionMeshes?: MeshFormat;
  solids?: MeshFormat;
  count?: number;
  scales?: number[];
  times?: number[];
  mask?: string;
  weightFile?: string;
  vocabulary?: string;
  template?: string;
  /** The template's own mask, where each mesh has one. */
  templateMask?: string;
  landmarks?: string;
  labels?: string;
  values?: string;
  marks?: string;
  mirror?: boolean;
  /** How many point descriptors to keep of each mesh. */
  points?: number;
  /** Adds a `description` to a detection, by which its regions can be searched. */
  described?: boolean;
  resume?: boolean;
  shard?: { index: number; count: number };
}

/** These name files that are read. A receipt records the files' content, and not their names. */
export const INPUT_FLAGS =
  'weightFile vocabulary mask template templateMask landmarks labels values marks'.split(' ');
/** These choose which files go beside a mesh's JSON, and leave the JSON as it is. */
export const OUTPUT_FLAGS = ['format', 'regionMeshes', 'solids'];
/** These decide where and how fast the work is done. Any flag in none of the three lists decides the result. */
export const INCIDENTAL_FLAGS = 'backend threads cache list shard resume json out described'.split(' ');

export interface Plan {
  job: JobName;
  flags: JobFlags;
}

/** What `--json` prints for a mesh, but for its `file`. */
export interface Result {
  formatVersion: number;
  backend?: string;
  timings?: Timings;
  warnings?: string[];
  repairs?: Repairs;
  regions?: readonly unknown[];
  segments?: readonly unknown[];
}

/** What follows the mesh's name in the file's name, and the content. */
export type ResultFile = [suffix: string, content: Uint8Array];

export interface Product<Kind extends Result> {
  result: Kind;
  /** What goes beside the JSON: any number of files, made one by one after the clock has stopped. */
  files?(): AsyncIterable<ResultFile>;
  /** What the user should know of the back end. */
  advice?: string | null;
  dispose?(): void;
}

export interface JobContext<Format = JobFormat> {
  /** The plan's, with the job's usual formats if it names none. */
  flags: JobFlags<Format>;
  /** The mesh's, as the user knows it. */
  file: string;
  /** Whether the product's files will be asked for. */
  saves: boolean;
  /** The mesh that one of `INPUT_FLAGS` names. */
  optionMesh(flag: string): Promise<Mesh>;
  /** Any other file that one of them names, if that flag was given. */
  optionFile(flag: string): Promise<OptionFile | undefined>;
  /** Makes something once for all meshes on this back end, such as a template's shape, and disposes of it at the end. */
  once<Kept extends { dispose(): void }>(make: () => Promise<Kept>): Promise<Kept>;
}

/** What is done with each mesh of a batch. */
export interface MeshJob<Kind extends Result = Result, Format = ExportFormat> {
  /** Fills in what the job does unless told otherwise, before memory is estimated. */
  withDefaults?(options: Options): Options;
  compute(mesh: Mesh, options: Options, context: JobContext<Format>): Promise<Product<Kind>>;
}

interface JobEntry {
  /** Of the JSON that it leaves in a folder. */
  suffix: string;
  /** What it writes beside that, unless `format` says otherwise. */
  formats?: JobFormat[];
  /** Of the file that holds a format, where that is not the export's usual one. */
  exportSuffix?(format: JobFormat): string;
  /** It starts no back end, and so looks for no GPU. */
  solvesNothing?: boolean;
}

export type JobName =
  'info' | 'spectrum' | 'detect' | 'sweep' | 'segment' | 'describe' | 'match' | 'correspond' | 'points';

export const JOBS: Record<JobName, JobEntry> = {
  info: { suffix: '.info.json', solvesNothing: true },
  spectrum: {
    suffix: '.spectrum.json',
    formats: ['npz'],
    exportSuffix: (format) => EXPORT_FORMATS[format as ExportFormat].replace('.regions.', '.spectrum.'),
  },
  detect: { suffix: EXPORT_FORMATS.json, formats: ['ply'] },
  sweep: { suffix: '.sweep.json' },
  segment: {
    suffix: SEGMENT_FORMATS.json,
    formats: ['seg', 'ply'],
    exportSuffix: (format) => SEGMENT_FORMATS[format as SegmentFormat],
  },
  describe: { suffix: '.description.json' },
  match: { suffix: '.description.json' },
  correspond: {
    suffix: '.map.json',
    formats: ['ply'],
    exportSuffix: (format) => MAP_FORMATS[format as MapFormat],
  },
  points: { suffix: '.points.json' },
};

/** The formats that a plan writes beside the JSON, which is always written. */
export const formatsOf = ({ job, flags }: Plan): JobFormat[] =>
  [...new Set(flags.format ?? JOBS[job].formats)].filter((format) => format !== 'json');

export const exportSuffix = (job: JobName, format: JobFormat): string =>
  JOBS[job].exportSuffix?.(format) ?? EXPORT_FORMATS[format as ExportFormat];
