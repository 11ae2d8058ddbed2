import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { MeshMserError } from '../support/errors.js';
import { COMMANDS } from './commands/index.js';
import { examples } from './flags/help.js';
import type { Session } from './session.js';
import { Terminal } from './terminal/terminal.js';

const FAILED = 1;
const WRONG_USAGE = 2;

async function buildProgram(args: string[], session: Session): Promise<Command> {
  const program = new Command('mesh-mser')
    .description('Finds the stable parts of deformable 3D shapes, describes them and matches them.')
    .version(__VERSION__)
    .exitOverride()
    .configureOutput({
      outputError: (text) =>
        session.terminal.error(
          text
            .replace(/^error: /, '')
            .trim()
            .replace('\n(', ' ('),
        ),
    })
    .addHelpText('after', examples('detect sample:human-0', 'detect scans/ --out parts', 'help detect'));
  const named = args.find((word) => Object.hasOwn(COMMANDS, word));
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === named) (await load()).define(command, session);
  }
  return program;
}

/** Says what went wrong in one line, and returns the exit status. */
function reportFailure(error: unknown, terminal: Terminal): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  terminal.error(error instanceof Error ? error.message : String(error));
  const misused =
    error instanceof MeshMserError && ['invalid-option', 'incompatible-options'].includes(error.code);
  return misused ? WRONG_USAGE : FAILED;
}

/** Stops the work at its next checkpoint, so that no file is left half written. A second signal kills at once. */
function stopOnSignals(stop: AbortController): void {
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      stop.abort();
    });
  }
}

function stopOnClosedOutput(stop: AbortController, terminal: Terminal): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has all that it wants: no failure.
    if (error.code !== 'EPIPE' && !stop.signal.aborted) {
      terminal.error(`cannot write to standard output: ${error.message}`);
      process.exitCode = FAILED;
    }
    stop.abort();
  });
}

/** A finished run leaves by `process.exit`. An event loop that empties first would exit with 0 and say nothing. */
function failIfUnfinished(terminal: Terminal): void {
  process.once('beforeExit', () => {
    terminal.error('the run ended before its work was done; please report this with the version of Node');
    process.exitCode ||= FAILED;
  });
}

export async function runProgram(script: URL): Promise<void> {
  const terminal = new Terminal(process.stdout, process.stderr);
  const stop = new AbortController();
  stopOnSignals(stop);
  stopOnClosedOutput(stop, terminal);
  failIfUnfinished(terminal);
  process.on('uncaughtException', (error) => process.exit(reportFailure(error, terminal)));
  try {
    const args = process.argv.slice(2);
    const program = await buildProgram(args, { terminal, signal: stop.signal, script });
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!stop.signal.aborted) process.exitCode = reportFailure(error, terminal);
  }
  await terminal.close();
  // After an abort, Dawn would keep the process alive until its queued work is done.
  process.exit();
}
