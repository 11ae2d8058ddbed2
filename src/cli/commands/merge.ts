import { join } from 'node:path';
import type { Command } from 'commander';
import type { SummaryRow } from '../../batch/index.js';
import { RegionIndex } from '../../index.js';
import { writeSummary } from '../../jobs/summary.js';
import { readShards } from '../runner/shards.js';
import { addOutputFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { writeIndex } from '../index-file.js';
import { descriptionOf, type DescribeResult } from '../../jobs/shape-jobs.js';
import { JOBS } from '../../jobs/job.js';
import { writeMapTables } from '../map-tables.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';
import { readTextFile } from '../text-file.js';

async function indexOf(folder: string, rows: SummaryRow[]): Promise<RegionIndex> {
  const index = new RegionIndex();
  for (const { file, name } of rows) {
    const add = (json: string) => index.add(file, descriptionOf(JSON.parse(json) as DescribeResult));
    await readTextFile(join(folder, name + JOBS.describe.suffix), add);
  }
  return index;
}

export function define(command: Command, { terminal }: Session): void {
  command
    .description(
      'Checks that every shard of a batch has finished, and writes summary.csv, with index.json for an index and areas.csv for maps, as one run would have.',
    )
    .argument('<folder>', "the shards' --out; it also takes the merged files, unless --out is given")
    .addHelpText(
      'after',
      examples(
        'detect scans/ --out parts --shard 1/2',
        'detect scans/ --out parts --shard 2/2',
        'merge parts',
      ),
    )
    .action(async (folder: string, flags: { json?: boolean; out?: string }) => {
      const { rows, shards, indexed, job } = await readShards(folder);
      const done = rows.filter(({ error }) => error === undefined);
      const out = new OutputFolder(flags.out ?? folder, []);
      const summary = join(out.path, await writeSummary(out, rows));
      const index =
        indexed && done.length > 0 ? await writeIndex(out, await indexOf(folder, done), terminal) : {};
      const tables = job === 'correspond' && { tables: (await writeMapTables(folder, done, out)).join(' ') };
      const failed = rows.length - done.length;
      await terminal.printFacts(
        { summary, shards, done: done.length, failed, ...index, ...tables },
        flags.json,
      );
    });
  addOutputFlags(command);
}
