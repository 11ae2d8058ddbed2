import type { Terminal } from './terminal/terminal.js';

/** What a command may use of the process that runs it. */
export interface Session {
  terminal: Terminal;
  /** Aborted by Ctrl-C, by SIGTERM, and when standard output is closed. */
  signal: AbortSignal;
  /** The command's own script, which batch threads run. */
  script: URL;
}
