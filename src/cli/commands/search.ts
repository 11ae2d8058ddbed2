import { FORMATS } from '../../stored/formats.js';
import { Option, type Command } from 'commander';
import { DEFAULTS, MeshMserError, type Description, type Options, type RegionIndex } from '../../index.js';
import { addDescriptionFlags, addOutputFlags, typedFlags, type SharedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { libraryOptions } from '../flags/library-options.js';
import { path, wholeNumber } from '../flags/values.js';
import { readIndex } from '../index-file.js';
import { pathFor, readInput } from '../inputs.js';
import { describeMesh, descriptionOf } from '../../jobs/shape-jobs.js';
import type { Session } from '../session.js';
import { readMaskFile } from '../value-files.js';
import { formatTable } from '../terminal/format.js';

type SearchFlags = SharedFlags & {
  index: string;
  region?: number;
  vertex?: number;
  count?: number;
  exclude?: string;
};

const EXAMPLES = examples(
  'search scans/cat0.off --index scans-index --region 3',
  'search new.obj --index scans-index --vertex 1200 --count 5',
);

/** The index's options, under those that were typed: the index then refuses any that differ. */
function queryOptions(index: RegionIndex, typed: Options): Options {
  const { scale, time, ...recorded } = index.options ?? {};
  const timed = typed.scale !== undefined || typed.time !== undefined;
  return { ...recorded, ...(timed ? {} : { scale, time }), ...typed };
}

/** Allows for the rounding of another back end. */
const haveLikeRegions = ({ regions }: Description, other: Description) =>
  regions.length === other.regions.length &&
  regions.every(({ share }, at) => Math.abs(share - other.regions[at].share) < 1e-3);

/** The query's description, and the region that `--vertex` picks. A shape of the index need not be computed again. */
async function describeQuery(
  file: string,
  index: RegionIndex,
  flags: SearchFlags,
  { terminal, signal }: Session,
): Promise<{ description: Description; picked?: number }> {
  const { vertex, mask } = flags;
  const typed = await libraryOptions(flags);
  // Here it counts hits, and not segments.
  delete typed.count;
  const stored = index.names.includes(file) ? index.description(file) : undefined;
  if (mask !== undefined) typed.mask = await readMaskFile(pathFor(mask, file, stored ? index.names : [file]));
  if (stored && vertex === undefined && Object.keys(typed).length === 0) return { description: stored };
  const options = { ...queryOptions(index, typed), signal, onProgress: terminal.progress };
  const { result, dispose } = await describeMesh(await readInput(file), options);
  dispose?.();
  for (const warning of result.warnings) terminal.warn(`${file}: ${warning}`);
  const description = descriptionOf(result);
  if (stored && !haveLikeRegions(description, stored))
    terminal.warn(
      `${file}: its regions are not those in the index; if it was masked there, give the same --mask`,
    );
  const picked = vertex === undefined ? undefined : (result.labels[vertex] ?? -1);
  if (picked !== -1) return { description, picked };
  throw new MeshMserError(
    'invalid-option',
    `vertex ${vertex} of ${file} is in no region; pick another, or give --region`,
  );
}

async function search(file: string, flags: SearchFlags, session: Session): Promise<void> {
  const { count, exclude } = flags;
  const index = await readIndex(flags.index);
  const { description, picked = flags.region } = await describeQuery(file, index, flags, session);
  const regions = picked === undefined ? [...description.regions.keys()] : [picked];
  const queries = regions.map((region) => ({
    region,
    hits: index.search(description, region, { count, exclude }),
  }));
  if (flags.json)
    return session.terminal.printJson({ formatVersion: FORMATS.commandOutput.version, file, queries });
  const rows = queries.flatMap(({ region, hits }) =>
    hits.map((hit) => [region, hit.name, hit.region, hit.distance]),
  );
  return session.terminal.print(
    rows.length > 0 ? formatTable(['query', 'name', 'region', 'distance'], rows) : 'No hits.',
  );
}

export function define(command: Command, session: Session): void {
  command
    .description(
      "Lists the regions of an index that are nearest to a mesh's. The mesh is described with the index's options; others are refused.",
    )
    .argument('<mesh>', 'a file, a sample, or the name of a shape in the index')
    .requiredOption('--index <path>', 'index.json, or its folder', path)
    .option(
      '--region <number>',
      'search for this region alone, counted from 0 (default: each)',
      wholeNumber(0),
    )
    .addOption(
      new Option('--vertex <number>', 'search for the smallest region that holds this vertex')
        .argParser(wholeNumber(0))
        .conflicts('region'),
    )
    .option('--count <count>', `hits per region (default: ${DEFAULTS.count})`, wholeNumber(1))
    .option('--exclude <name>', "leave out this shape of the index, such as the query's own")
    .addHelpText('after', EXAMPLES)
    .action((file: string) => search(file, typedFlags<SearchFlags>(command), session));
  addDescriptionFlags(command, ['weightFile']);
  addOutputFlags(command, ['out']);
}
