import type { Command } from 'commander';
import { RegionIndex } from '../../index.js';
import { meshesOf, runMeshes } from '../runner/run-meshes.js';
import { addDescriptionFlags, requiredOut, typedFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import { addMeshArguments } from '../flags/mesh-command.js';
import { writeIndex } from '../index-file.js';
import { descriptionOf, type DescribeResult } from '../../jobs/shape-jobs.js';
import type { RunFlags } from '../runner/command-client.js';
import { OutputFolder } from '../output-folder.js';
import type { Session } from '../session.js';

async function buildIndex(words: string[], flags: RunFlags, session: Session): Promise<void> {
  const out = requiredOut(flags, 'the index');
  const files = await meshesOf(words, flags);
  const index = new RegionIndex();
  const collect = (json: string, { file }: { file: string }) =>
    index.add(file, descriptionOf(JSON.parse(json) as DescribeResult));
  await runMeshes({ job: 'describe', flags, files, collect, indexed: true }, session);
  // When every mesh has failed, an earlier index is better kept.
  if (flags.shard || index.names.length === 0) return;
  const { terminal } = session;
  await terminal.printFacts(await writeIndex(new OutputFolder(out, files), index, terminal), flags.json);
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Describes each mesh into --out, and writes index.json there, which records the options. After shards, merge writes it.',
    )
    .addHelpText(
      'after',
      examples('index scans/ --out scans-index', 'index scans/ new/ --out scans-index --resume'),
    )
    .action((words: string[]) => buildIndex(words, typedFlags<RunFlags>(command), session));
  addDescriptionFlags(command, ['weightFile']);
  addMeshArguments(command);
}
