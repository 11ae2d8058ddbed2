// A stored result ends with a receipt: what it was made from, and which files go with it. So resuming needs no
// journal, and runs share nothing but the folder.
import { EXPORT_FORMATS, type ExportFormat } from '../index.js';
import { FORMATS } from '../stored/formats.js';
import type { Client, FileStats, Folder, InputFile } from './client.js';
import { formatsOf, INCIDENTAL_FLAGS, INPUT_FLAGS, JOBS, OUTPUT_FLAGS } from './job.js';
import type { JobName, Plan } from './job.js';
import type { Revisions } from './methods.js';

/** A file that was read. A sample has only its path. */
export interface Stamp extends Partial<FileStats> {
  path: string;
  digest?: string;
  /** The flag that named it, unless it belongs to the mesh. */
  flag?: string;
  /** For a side file, its path from the folder of the file that names it. */
  sibling?: string;
}

export interface Output {
  name: string;
  /** The app's first release recorded neither. */
  bytes?: number;
  digest?: string;
}

export interface Receipt {
  /** 1 for what is made of a receipt of the first release, which had no version of its own. */
  formatVersion: number;
  client: Client<unknown>['kind'];
  /** The package's version, the job and its flags, between spaces. */
  request: string;
  revisions: Revisions;
  /** The mesh, as the user named it. */
  file: string;
  backend?: string;
  vertices: number;
  /** The mesh first. */
  inputs: Stamp[];
  outputs: Output[];
}

export const RECEIPT_KEY = ',"receipt":';
export const THUMBNAIL_SUFFIX = '.thumbnail.png';

/** Flags at these values ask for what leaving them out does, under any preset. */
const UNSAID = [
  'precision=f32',
  'weld=true',
  'mass=barycentric',
  'laplacian=cotangent',
  'preset=default',
  'boundary=neumann',
];
/** Holds nearly any receipt, and the fields with which the app's first release began a file. */
const END_BYTES = 4096;

const flagOf = (word: string) => word.split('=')[0];

function wordsOf(flags: object): string[] {
  return Object.entries(flags)
    .filter(([name, value]) => value !== undefined && !INCIDENTAL_FLAGS.includes(name))
    .map(([name, value]) => (INPUT_FLAGS.includes(name) ? name : `${name}=${String(value)}`))
    .sort();
}

export const requestOf = (plan: Plan): string =>
  [__VERSION__, plan.job, ...wordsOf({ ...plan.flags, format: formatsOf(plan) })].join(' ');

/** `settings` decide the result; `files` say what goes beside it, each as `flag=value`. */
export function parseRequest(request: string): { job: JobName; settings: string[]; files: string[] } {
  const [, job, ...words] = request.split(' ') as [string, JobName, ...string[]];
  // A detection's descriptor is that of the description which the app adds.
  const unrelated = job === 'detect' ? [...OUTPUT_FLAGS, 'descriptor'] : OUTPUT_FLAGS;
  const settings = words.filter((word) => !unrelated.includes(flagOf(word)) && !UNSAID.includes(word));
  const usual = words.some((word) => flagOf(word) === 'format') ? [] : [`format=${JOBS[job]?.formats ?? ''}`];
  const files = [...words.filter((word) => OUTPUT_FLAGS.includes(flagOf(word))), ...usual].flatMap((word) =>
    word
      .split(/[=,]/)
      .slice(1)
      .filter((value) => value !== '' && value !== 'json')
      .map((value) => `${flagOf(word)}=${value}`),
  );
  return { job, settings, files };
}

export const haveSameSettings = (one: string, other: string): boolean =>
  String(parseRequest(one).settings) === String(parseRequest(other).settings);

/** Its inputs were the mesh, the option files in this order, and then the mesh's side files. */
function fromFirstCommand(receipt: Receipt): Receipt {
  const flags = ['weightFile', 'vocabulary'].filter((flag) => receipt.request.split(' ').includes(flag));
  const [mesh, ...rest] = receipt.inputs;
  const folder = mesh.path.replace(/[^/\\]*$/, '');
  const others = rest.map((stamp, at) =>
    at < flags.length
      ? { ...stamp, flag: flags[at] }
      : { ...stamp, sibling: stamp.path.slice(folder.length) },
  );
  const file = mesh.path.replace(/^(\.\.[/\\])+/, '');
  return { ...receipt, formatVersion: 1, client: 'command', revisions: {}, file, inputs: [mesh, ...others] };
}

/** It had no receipt, but began with `"file":…,"vertices":…,"request":"[version, path, bytes, modified, options]"`. */
function fromFirstApp(head: string, name: string): Receipt | undefined {
  const fields =
    /^\{"formatVersion":1,"file":"(?:[^"\\]|\\.)*","vertices":(\d+),"request":("(?:[^"\\]|\\.)*")/.exec(head);
  if (!fields) return undefined;
  type Request = [string, string, number | null, number | null, { formats: ExportFormat[] }];
  const [version, file, bytes, modified, { formats, ...options }] = JSON.parse(
    JSON.parse(fields[2]),
  ) as Request;
  const suffixes = [THUMBNAIL_SUFFIX, ...formats.map((format) => EXPORT_FORMATS[format])];
  return {
    formatVersion: 1,
    client: 'app',
    request: [version, 'detect', ...wordsOf({ ...options, format: formats })].join(' '),
    revisions: {},
    file,
    vertices: Number(fields[1]),
    inputs: [{ path: file, bytes: bytes ?? undefined, modified: modified ?? undefined }],
    outputs: suffixes.map((suffix) => ({ name: name + suffix })),
  };
}

function parseReceipt(text: string, name: string): Receipt | undefined {
  const receipt = JSON.parse(text) as Receipt;
  const { formatVersion, request, inputs, outputs } = receipt;
  if (typeof request !== 'string' || typeof inputs[0].path !== 'string') return undefined;
  // What a receipt lists may be removed, so it may list only files of its own name. The rest stayed behind in a renaming.
  receipt.outputs = outputs.filter(
    (output) => output.name.startsWith(`${name}.`) && !/[/\\]/.test(output.name),
  );
  if (receipt.outputs.length < outputs.length)
    receipt.request = request.replace(/(?<= \S+)( .*)?$/, ' renamed');
  if (formatVersion === undefined) return fromFirstCommand(receipt);
  return formatVersion === FORMATS.receipt.version ? receipt : undefined;
}

export const readText = async (folder: Folder, name: string, start?: number, end?: number): Promise<string> =>
  new TextDecoder().decode(await folder.read(name, start, end));

/**
 * The receipt in the file `name + suffix`, of which only the ends are read. A file that is missing, or is a result
 * that was cut off, gives `free`; any other is `foreign`: the user's own, or of a later release.
 */
export async function readReceipt(
  folder: Folder,
  name: string,
  suffix: string,
): Promise<Receipt | 'free' | 'foreign'> {
  try {
    let tail = await readText(folder, name + suffix, -END_BYTES);
    if (tail === '') return 'free';
    if (!tail.includes(RECEIPT_KEY) && tail.trimEnd().endsWith(']}}'))
      tail = await readText(folder, name + suffix);
    const start = tail.lastIndexOf(RECEIPT_KEY);
    const receipt = tail.trimEnd().slice(start + RECEIPT_KEY.length, -1);
    if (start >= 0 && isJson(receipt)) return parseReceipt(receipt, name) ?? 'foreign';
    const head = await readText(folder, name + suffix, 0, END_BYTES);
    const beginsAsOurs = /^\{"(file":"|formatVersion":1,"file":")/.test(head);
    return (
      fromFirstApp(head, name) ??
      (beginsAsOurs && !isJson(await readText(folder, name + suffix)) ? 'free' : 'foreign')
    );
  } catch {
    return 'foreign';
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export async function stampOf(file: InputFile): Promise<Stamp> {
  return { path: file.path, ...(await file.stat()), digest: await file.digest() };
}

/** Whether a file holds what it held when it was stamped. It is read only if its size and times leave a doubt. */
export async function holdsTheSame(stamp: Stamp, file: InputFile): Promise<boolean> {
  const stats = await file.stat();
  if (stats?.bytes !== stamp.bytes) return false;
  // Two samples.
  if (!stats) return file.path.replace(/^sample:/, '') === stamp.path.replace(/^sample:/, '');
  // A browser rounds times to milliseconds.
  const isAsOld = Math.abs(stats.modified - (stamp.modified ?? NaN)) < 1;
  if (stamp.digest === undefined) return isAsOld;
  const isUntouched = isAsOld && stats.changed !== undefined && stats.changed === stamp.changed;
  return (isUntouched && file.path === stamp.path) || (await file.digest()) === stamp.digest;
}
