// Writes a mesh's files. It needs nothing but its place, so it can run in whichever thread has the folder.
import { MeshMserError, SEGMENT_FORMATS } from '../index.js';
import { FORMATS } from '../stored/formats.js';
import { hasStamp, STAMP_BYTES } from '../support/result-names.js';
import type { Client, Folder } from './client.js';
import { JOBS, type Plan, type ResultFile } from './job.js';
import { REVISIONS } from './methods.js';
import { haveSameSettings, readReceipt, readText, RECEIPT_KEY, requestOf } from './receipt.js';
import { THUMBNAIL_SUFFIX, type Output, type Receipt, type Stamp } from './receipt.js';

/** Where a mesh's results go. Plain data. */
export interface Place {
  /** What the files' names begin with. */
  name: string;
  /** A name that no other path would take, should another run have used the first after all. */
  spare: string;
  /** The receipts under the name that are this mesh's, by the suffix of their files. */
  earlier: Record<string, Receipt>;
}

/** What a receipt says of where a result came from. Plain data. */
export type Origin = Pick<Receipt, 'file' | 'backend' | 'vertices' | 'inputs'>;

export interface Saved {
  name: string;
  /** Of the files that were written, the JSON first. */
  files: string[];
}

export interface Store<Source = never> {
  client: Client<Source>;
  folder: Folder;
  plan: Plan;
}

/** As a PNG gives the width and the height of a thumbnail, 192 each. */
const THUMBNAIL_SIZE = '0,0,0,192,0,0,0,192';

/** Whether a file of this name would replace nothing, or only what mesh-mser wrote. */
export async function isReplaceable(folder: Folder, name: string): Promise<boolean> {
  if (!(await folder.stat(name))?.bytes) return true;
  if (name.endsWith(THUMBNAIL_SUFFIX)) return String(await folder.read(name, 16, 24)) === THUMBNAIL_SIZE;
  // Labels alone have no room for a version.
  if (name.endsWith(SEGMENT_FORMATS.seg))
    return /^[\d\n]*$/.test(await readText(folder, name, 0, STAMP_BYTES));
  const ends = [readText(folder, name, 0, STAMP_BYTES), readText(folder, name, -STAMP_BYTES)];
  // One that may not be read is somebody else's.
  return (await Promise.all(ends).catch(() => [])).some(hasStamp);
}

/** Whether a file is as a receipt lists it. `written` is the time of that receipt. */
export async function isIntact<Source>(
  { client, folder }: Store<Source>,
  { name, bytes, digest }: Output,
  written = -Infinity,
): Promise<boolean> {
  const stats = await folder.stat(name);
  if (!stats?.bytes || stats.bytes !== (bytes ?? stats.bytes)) return false;
  // A file that is newer than its receipt was copied, or replaced by a run that did not finish.
  if (stats.modified <= written) return true;
  if (digest === undefined) return isReplaceable(folder, name);
  const content = await folder.read(name);
  return content !== undefined && (await client.digest(content)) === digest;
}

export const withReceipt = (json: string, receipt: Receipt): string =>
  `${json.slice(0, -1)}${RECEIPT_KEY}${JSON.stringify(receipt)}}\n`;

const contentOf = (inputs: Stamp[]) => String(inputs.map(({ path, digest }) => digest ?? path));

/** Whether the files of one receipt would be those of the other too. */
const isSameResult = (one: Receipt, other: Receipt) =>
  haveSameSettings(one.request, other.request) &&
  one.backend === other.backend &&
  JSON.stringify(one.revisions) === JSON.stringify(other.revisions) &&
  contentOf(one.inputs) === contentOf(other.inputs);

/** The place as it is now. Claims settle whose a name is; this guards against a run that did not heed them. */
async function confirm(folder: Folder, place: Place, suffix: string, path: string): Promise<Place> {
  const present = await readReceipt(folder, place.name, suffix);
  const paths = [path, place.earlier[suffix]?.inputs[0].path];
  const isFree = present === 'free' || (present !== 'foreign' && paths.includes(present.inputs[0].path));
  return isFree || place.name === place.spare ? place : { ...place, name: place.spare, earlier: {} };
}

/** The JSON is written last, and marks the mesh as done. What an earlier result had besides, and no longer fits, goes. */
export async function saveResult<Source>(
  store: Store<Source>,
  place: Place,
  { json, files, origin }: { json: string; files: AsyncIterable<ResultFile> | ResultFile[]; origin: Origin },
): Promise<Saved> {
  const { client, folder, plan } = store;
  const { suffix } = JOBS[plan.job];
  const { name, earlier } = await confirm(folder, place, suffix, origin.inputs[0].path);
  const isListed = (file: string, receipts: Receipt[]) =>
    receipts.some(({ outputs }) => outputs.some((output) => output.name === file));
  async function write(file: string, content: Uint8Array | string) {
    const refuse = (reason: string) => new MeshMserError('write-failed', `cannot write ${file}: ${reason}`);
    if (folder.isInput?.(file)) throw refuse('it is an input; choose another folder for the results');
    if (
      !isListed(file, Object.values(earlier)) &&
      !(await isReplaceable(folder, file)) &&
      file !== name + suffix
    )
      throw refuse('a file of your own has this name; move it, or choose another folder for the results');
    await folder.write(file, content);
  }

  const outputs: Output[] = [];
  const request = requestOf(plan);
  const receipt: Receipt = {
    formatVersion: FORMATS.receipt.version,
    client: client.kind,
    request,
    revisions: REVISIONS,
    ...origin,
    outputs,
  };
  for await (const [end, content] of files) {
    await write(name + end, content);
    outputs.push({ name: name + end, bytes: content.length, digest: await client.digest(content) });
  }
  const written = [name + suffix, ...outputs.map((output) => output.name)];

  const { [suffix]: replaced, ...ofOtherJobs } = earlier;
  const leftOver: Output[] = [];
  for (const output of replaced?.outputs ?? []) {
    // One that has been edited is the user's.
    if (!written.includes(output.name) && (await isIntact(store, output))) leftOver.push(output);
  }
  const stillFit = replaced !== undefined && isSameResult(replaced, receipt);
  if (stillFit) outputs.push(...leftOver);
  await write(name + suffix, withReceipt(json, receipt));
  for (const { name: file } of stillFit ? [] : leftOver) {
    if (!folder.isInput?.(file) && !isListed(file, Object.values(ofOtherJobs))) await folder.remove(file);
  }
  return { name, files: written };
}
