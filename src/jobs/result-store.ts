// Which name each mesh of a run has in a folder, and whether its result is there already.
//
// A result belongs to its input's path. Another path takes it over only if the content is equal and the old path is
// gone. One client cannot follow the other's paths, so between them equal content decides.
import { foldName } from '../batch/output-names.js';
import { FORMATS } from '../stored/formats.js';
import { claimNames, withdrawClaims, type Claim } from './claims.js';
import type { Input } from './client.js';
import { addTo, FolderIndex, plainPath, type Holders } from './folder-index.js';
import { exportSuffix, formatsOf, JOBS, type Result } from './job.js';
import { changedMethods } from './methods.js';
import { haveSameSettings, holdsTheSame, parseRequest, readText } from './receipt.js';
import { RECEIPT_KEY, requestOf, stampOf, THUMBNAIL_SUFFIX, type Receipt, type Stamp } from './receipt.js';
import { isIntact, isReplaceable, withReceipt, type Place, type Store } from './save-result.js';

/** What an earlier run left. It has been through JSON, so its arrays are plain ones. */
export interface Kept {
  name: string;
  vertices: number;
  result: Result & { file: string };
}

type Owner = Omit<Claim, 'name'>;

const PARTIAL = /^\.(.+?)(?:\.[\w-]+\.\w+)?\.[a-z0-9]+\.partial$/;

const ownerOf = ({ client, file, inputs }: Receipt): Owner => ({ client, file, path: inputs[0].path });
const endAlike = (one: string, other: string) =>
  `/${plainPath(one)}`.endsWith(`/${plainPath(other)}`) ||
  `/${plainPath(other)}`.endsWith(`/${plainPath(one)}`);

export class ResultStore<Source> {
  /** The methods whose change has cost a stored result, and how many those were. */
  readonly outdated = { methods: new Set<string>(), results: 0 };
  private readonly index: FolderIndex;
  private readonly claims = new Map<string, Claim[]>();
  private readonly proposed: Map<string, Input<Source>>;
  private readonly given = new Set<string>();

  private constructor(
    private readonly store: Store<Source>,
    everyInput: readonly Input<Source>[],
    listing: string[],
    private readonly claimFiles: Map<string, Claim[]>,
  ) {
    this.index = new FolderIndex(store.folder, listing);
    this.proposed = new Map(everyInput.map((input) => [foldName(input.name), input]));
    for (const claim of [...claimFiles.values()].flat()) addTo(this.claims, foldName(claim.name), claim);
  }

  /** Claims the names of `inputs` until `close`. `everyInput` also has those of the batch's other shards. */
  static async open<Source>(
    store: Store<Source>,
    inputs: readonly Input<Source>[],
    everyInput = inputs,
  ): Promise<ResultStore<Source>> {
    const { client, folder, plan } = store;
    const claims: Claim[] = [];
    for (const input of folder.runs ? inputs : []) {
      const mesh = client.fileOf(input);
      const bytes = (await mesh.stat())?.bytes;
      claims.push({ client: client.kind, name: input.name, file: input.file, path: mesh.path, bytes });
    }
    const claimFiles = await claimNames(folder, claims);
    // Listed after the claims, which a run withdraws only when its results stand.
    const listing = await folder.list();
    const opened = new ResultStore(store, everyInput, listing, claimFiles);
    if (plan.flags.resume) await opened.removePartialFiles(listing, inputs);
    return opened;
  }

  /** After a run that came to its end, the claims of a killed one on the same meshes have nothing left to guard. */
  async close(finished: readonly Input<Source>[] = []): Promise<void> {
    const { folder } = this.store;
    await withdrawClaims(folder);
    const inputs = new Map(finished.map((input) => [input.name, input]));
    for (const [file, claims] of this.claimFiles) {
      let isSettled = claims.length > 0;
      for (const claim of claims) {
        const input = inputs.get(claim.name);
        isSettled &&= input !== undefined && !(await this.opposes(claim, input));
      }
      if (isSettled) await folder.remove(file);
    }
  }

  /** Call it once for each input. */
  async placeOf(input: Input<Source>): Promise<Place> {
    const { client } = this.store;
    const digest = await client.digest(new TextEncoder().encode(client.fileOf(input).path));
    const spare = `${input.name}-${digest.slice(0, 8)}`;
    const take = (name: string, holders: Holders) => {
      if (this.given.has(foldName(name))) return undefined;
      this.given.add(foldName(name));
      const earlier = Object.entries(holders).filter(([, holder]) => holder !== 'foreign');
      return { name, spare, earlier: Object.fromEntries(earlier) as Place['earlier'] };
    };

    const heirlooms: [string, Holders][] = [];
    for await (const name of this.candidates(input, spare)) {
      const holders = await this.index.holdersOf(name);
      const bond = await this.bondTo(name, holders, input);
      if (bond === 'heir') heirlooms.push([name, holders]);
      const place = bond === 'owner' && take(name, holders);
      if (place) return place;
    }
    for (const [name, holders] of heirlooms) {
      const place = (await this.isUnopposed(name, input)) && take(name, holders);
      if (place) return place;
    }
    for (let turn = 0; ; turn++) {
      const name = [input.name, spare][turn] ?? `${spare}-${turn}`;
      const place = (await this.isFree(name, input)) && take(name, {});
      if (place) return place;
    }
  }

  /** The stored result, if it is what this run would make of the mesh. */
  async find(input: Input<Source>, { name, earlier }: Place): Promise<Kept | undefined> {
    const { client, folder, plan } = this.store;
    const { suffix } = JOBS[plan.job];
    const receipt = earlier[suffix];
    if (!receipt || !haveSameSettings(receipt.request, requestOf(plan))) return undefined;
    if (!(await this.areUnchanged(receipt.inputs, input))) return undefined;
    const isOfFirstApp = receipt.formatVersion === 1 && receipt.client === 'app';
    // It kept no record of side files.
    if (isOfFirstApp && /\.(gltf|vert|tri)$/i.test(receipt.file)) return undefined;
    const text = await readText(folder, name + suffix);
    const stored = JSON.parse(text) as Record<string, unknown>;
    const ownFields = isOfFirstApp ? ['vertices', 'request'] : [];
    for (const field of ['receipt', ...ownFields]) Reflect.deleteProperty(stored, field);
    const result = { ...(stored as unknown as Result), file: input.file };

    const [mesh, ...others] = receipt.inputs;
    const changed = changedMethods(receipt.revisions, {
      ...parseRequest(receipt.request),
      path: mesh.path,
      result,
    });
    if (changed.length > 0) {
      this.outdated.results++;
      for (const method of changed) this.outdated.methods.add(method);
      return undefined;
    }
    if (!(await this.hasAllFiles(name + suffix, receipt))) return undefined;
    const hasMoved =
      receipt.client === client.kind && (await this.whereIs(ownerOf(receipt), input)) === 'gone';
    if (hasMoved && text.includes(RECEIPT_KEY)) {
      const inputs = [await stampOf(client.fileOf(input)), ...others];
      const moved: Receipt = { ...receipt, formatVersion: FORMATS.receipt.version, file: input.file, inputs };
      await folder.write(name + suffix, withReceipt(JSON.stringify(result), moved));
    }
    return { name, vertices: receipt.vertices, result };
  }

  private async hasAllFiles(json: string, receipt: Receipt): Promise<boolean> {
    const { folder, plan } = this.store;
    const made = parseRequest(receipt.request).files;
    // The command's usual export is not worth redoing what the app has finished.
    const flags = receipt.client === 'app' ? { format: [], ...plan.flags } : plan.flags;
    const isListed = (file: string) => receipt.outputs.some(({ name }) => name.endsWith(file));
    const isMade = (file: string) => {
      const format = formatsOf(plan).find((name) => file === `format=${name}`);
      return format ? isListed(exportSuffix(plan.job, format)) : made.includes(file);
    };
    if (!parseRequest(requestOf({ ...plan, flags })).files.every(isMade)) return false;
    const written = (await folder.stat(json))?.modified;
    for (const output of receipt.outputs) {
      if (!output.name.endsWith(THUMBNAIL_SUFFIX) && !(await isIntact(this.store, output, written)))
        return false;
    }
    return true;
  }

  private async areUnchanged(stamps: Stamp[], input: Input<Source>): Promise<boolean> {
    const { client } = this.store;
    const optionFiles = client.optionFilesOf?.(input) ?? {};
    for (const stamp of stamps) {
      const file = stamp.flag === undefined ? client.fileOf(input) : optionFiles[stamp.flag];
      if (
        !file ||
        !(await holdsTheSame(stamp, stamp.sibling === undefined ? file : file.sibling(stamp.sibling)))
      )
        return false;
    }
    return true;
  }

  /** The names under which an earlier run may have put this mesh. Mostly it is the first. */
  private async *candidates(input: Input<Source>, spare: string): AsyncGenerator<string> {
    const likely = [input.name, spare];
    yield* likely;
    const others = await this.index.namesFor(input.file, this.store.client.fileOf(input));
    yield* new Set(others.filter((name) => !likely.includes(name)));
  }

  /** `unknown` for a path of the other client's, and for one of the app's first release. */
  private async whereIs(owner: Owner, input: Input<Source>): Promise<'same' | 'other' | 'gone' | 'unknown'> {
    const { client } = this.store;
    const isOurs = owner.client === client.kind;
    if (isOurs && owner.path === client.fileOf(input).path) return 'same';
    const hasOnlyItsName = owner.client === 'app' && owner.path === owner.file;
    if (isOurs && !hasOnlyItsName) return (await client.whereIs?.(owner.path, input)) ?? 'other';
    const file = plainPath(owner.file);
    if (file === plainPath(input.file) && (isOurs || file.includes('/'))) return 'same';
    return isOurs ? 'other' : 'unknown';
  }

  private async bondTo(
    name: string,
    holders: Holders,
    input: Input<Source>,
  ): Promise<'owner' | 'heir' | 'none'> {
    const own = holders[JOBS[this.store.plan.job].suffix];
    const receipt = own ?? Object.values(holders).find((holder) => holder !== 'foreign');
    if (!receipt || receipt === 'foreign') return 'none';
    const owner = ownerOf(receipt);
    // Another input of this batch may have the better right.
    const rival = this.proposed.get(foldName(name));
    const rivalsBond = rival && rival.name !== input.name && (await this.whereIs(owner, rival));
    if (rivalsBond === 'same') return 'none';
    const where = await this.whereIs(owner, input);
    if (where === 'same' || where === 'other') return where === 'same' ? 'owner' : 'none';
    const ofMesh = receipt.inputs.filter(({ flag }) => flag === undefined);
    if (!(await this.areUnchanged(ofMesh, input))) return 'none';
    return rival && rivalsBond && (await this.areUnchanged(ofMesh, rival)) ? 'none' : 'heir';
  }

  private async opposes(claim: Claim, input: Input<Source>): Promise<boolean> {
    const where = await this.whereIs(claim, input);
    if (where !== 'unknown') return where === 'other';
    // The other client may know the mesh's folder by another name, and a claim has no time for digests.
    const bytes = (await this.store.client.fileOf(input).stat())?.bytes;
    return !endAlike(claim.file, input.file) && (bytes === undefined || bytes !== claim.bytes);
  }

  private async isUnopposed(name: string, input: Input<Source>): Promise<boolean> {
    for (const claim of this.claims.get(foldName(name)) ?? [])
      if (await this.opposes(claim, input)) return false;
    return true;
  }

  /** Exports without a receipt are what a killed run left, unless they are the user's own. */
  private async isFree(name: string, input: Input<Source>): Promise<boolean> {
    const { client, folder, plan } = this.store;
    const holders = await this.index.holdersOf(name);
    const isHeld = Object.entries(holders).some(
      ([suffix, holder]) => holder !== 'foreign' || suffix === JOBS[plan.job].suffix,
    );
    if (isHeld || !(await this.isUnopposed(name, input))) return false;
    const suffixes = formatsOf(plan).map((format) => exportSuffix(plan.job, format));
    if (client.kind === 'app') suffixes.push(THUMBNAIL_SUFFIX);
    for (const entry of suffixes.flatMap((suffix) => this.index.alike(name + suffix))) {
      if (!(await isReplaceable(folder, entry))) return false;
    }
    return true;
  }

  /** Removes what a killed run left of these meshes' files, unless a run that may be alive has claimed them too. */
  private async removePartialFiles(listing: string[], inputs: readonly Input<Source>[]): Promise<void> {
    const names = new Set(inputs.map(({ name }) => name));
    for (const entry of listing) {
      const [, stem = ''] = PARTIAL.exec(entry) ?? [];
      const name = [stem, stem.replace(/-[0-9a-f]{8}$/, '')].find((spelling) => names.has(spelling));
      const isOfRun = /^\.(claim|turn)\.[a-z0-9]+\.partial$/.test(entry);
      if (name && !isOfRun && !this.claims.has(foldName(name))) await this.store.folder.remove(entry);
    }
  }
}
