import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { SummaryRow } from '../../batch/index.js';
import { MeshMserError } from '../../index.js';
import type { Plan } from '../../jobs/job.js';
import { requestOf } from '../../jobs/receipt.js';
import { FORMATS, upgrade } from '../../stored/formats.js';
import type { Shard } from '../flags/values.js';
import { statOrNothing } from '../inputs.js';
import type { OutputFolder } from '../output-folder.js';
import { readTextFile } from '../text-file.js';
import { digestOf } from './command-client.js';

const SHARD_FILE = /^shard-\d+-of-\d+\.json$/;

/** What a shard leaves when it has come to its end. */
interface ShardSummary {
  formatVersion: 1;
  shard: Shard;
  /** Equal among the shards of one batch: a digest of its meshes, its options and its count of shards. */
  batch: string;
  indexed: boolean;
  /** The first release recorded none. */
  job?: Plan['job'];
  rows: SummaryRow[];
}

/** Writes a shard's share of the summary, and returns the file's name. */
export async function writeShard(
  folder: OutputFolder,
  run: Plan & { files: string[]; indexed?: boolean },
  shard: Shard,
  rows: SummaryRow[],
): Promise<string> {
  const batch = digestOf(JSON.stringify([run.files, requestOf(run), shard.count]));
  const summary: ShardSummary = {
    formatVersion: FORMATS.shardSummary.version,
    shard,
    batch,
    indexed: run.indexed ?? false,
    job: run.job,
    rows,
  };
  const name = `shard-${shard.index}-of-${shard.count}.json`;
  return basename(await folder.writeSole(name, `${JSON.stringify(summary)}\n`));
}

function parseShardSummary(text: string): ShardSummary {
  const summary = upgrade(FORMATS.shardSummary, JSON.parse(text)) as ShardSummary | null;
  if (summary?.shard && Array.isArray(summary.rows)) return summary;
  throw new MeshMserError('malformed-file', "this is no shard's summary; run the shard again with --resume");
}

/** The rows of all the shards in a folder, in the order of the batch's inputs. */
export async function readShards(
  folder: string,
): Promise<{ rows: SummaryRow[]; shards: number } & Pick<ShardSummary, 'indexed' | 'job'>> {
  const refusal = (message: string) => new MeshMserError('unreadable-file', `${folder}: ${message}`);
  const names = statOrNothing(folder)?.isDirectory()
    ? readdirSync(folder).filter((name) => SHARD_FILE.test(name))
    : [];
  if (names.length === 0)
    throw refusal('no shard has finished here; name the --out folder of a batch run with --shard');
  const summaries = await Promise.all(
    names.map((name) => readTextFile(join(folder, name), parseShardSummary)),
  );
  const [{ batch, shard, indexed, job }] = summaries;
  const stranger = summaries.findIndex((summary) => summary.batch !== batch);
  if (stranger >= 0) {
    throw refusal(
      `${names[0]} and ${names[stranger]} differ in meshes, options or shards; delete the older batch's shard files`,
    );
  }

  const rowsOfShard = new Map(summaries.map((summary) => [summary.shard.index, summary.rows]));
  const missing = Array.from({ length: shard.count }, (_, at) => at + 1).filter(
    (index) => !rowsOfShard.has(index),
  );
  if (missing.length > 0) {
    throw refusal(
      `of ${shard.count} shards, these have not finished: ${missing.join(',')}; run them with --resume`,
    );
  }
  const rows: SummaryRow[] = [];
  for (const [index, own] of rowsOfShard)
    own.forEach((row, turn) => (rows[turn * shard.count + index - 1] = row));
  return { rows, shards: shard.count, indexed, job };
}
