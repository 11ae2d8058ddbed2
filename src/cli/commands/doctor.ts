import type { Command } from 'commander';
import { doctor, type DoctorReport } from '../../index.js';
import { addBackendFlags, addOutputFlags } from '../flags/groups.js';
import { examples } from '../flags/help.js';
import type { Session } from '../session.js';
import { countOf, formatTable, printable } from '../terminal/format.js';

function describe({ version, threads, adapter, note, checks }: DoctorReport): string {
  const lines = [
    `mesh-mser ${version} on Node ${process.versions.node}, ${process.platform} ${process.arch}`,
    `CPU: ${countOf(threads, 'thread')}`,
    `GPU: ${adapter ? adapter.name + (adapter.software ? ' (software)' : '') : 'none'}`,
    ...(note ? [note] : []),
  ];
  const rows = checks.map(({ name, error, tolerance, ok, message }) => [
    name,
    error,
    tolerance,
    ok ? 'ok' : `FAILED ${message ?? ''}`,
  ]);
  const table = rows.length > 0 ? ['', formatTable(['check', 'error', 'tolerance', 'result'], rows)] : [];
  return [...lines.map(printable), ...table].join('\n');
}

export function define(command: Command, { terminal, signal }: Session): void {
  command
    .description(
      'Names the GPU, a software one too, and checks each of its kernels against the CPU. Having no GPU is no failure.',
    )
    .addHelpText('after', examples('doctor', 'doctor --json'))
    .action(async ({ threads, json }: { threads?: number; json?: boolean }) => {
      const report = await doctor({ threads, signal, onProgress: terminal.progress });
      await (json ? terminal.printJson(report) : terminal.print(describe(report)));
      const failed = report.checks.filter(({ ok }) => !ok).length;
      if (failed > 0)
        throw new Error(`${countOf(failed, 'check')} failed; use --backend cpu, and update the GPU's driver`);
    });
  addBackendFlags(command, ['backend', 'precision']);
  addOutputFlags(command, ['out']);
}
