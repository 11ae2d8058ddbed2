import { FORMATS } from '../../stored/formats.js';
import type { Progress } from '../../support/task.js';
import { formatCell, printable, printableJson, type Cell } from './format.js';

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

/** Results go to standard output; progress, warnings and errors to standard error. */
export class Terminal {
  private barShown = false;
  private lastDrawn = performance.now();

  constructor(
    private readonly output: NodeJS.WriteStream,
    private readonly messages: NodeJS.WriteStream,
  ) {}

  /** Prints lines as they are, so users' text in them must be `printable`. Waits for a slow reader. */
  print(text: string): Promise<void> {
    if (this.output.isTTY) this.eraseBar();
    return new Promise((resolve) => this.output.write(`${text}\n`, () => resolve()));
  }

  printLine(text: string): Promise<void> {
    return this.print(printable(text));
  }

  printJson(value: object): Promise<void> {
    return this.print(printableJson(JSON.stringify(value)));
  }

  /** A few named values: as one object, or a line each. */
  printFacts(facts: Record<string, Cell>, json = false): Promise<void> {
    if (json) return this.printJson({ formatVersion: FORMATS.commandOutput.version, ...facts });
    return this.print(
      Object.entries(facts)
        .map(([name, value]) => `${name}: ${formatCell(value)}`)
        .join('\n'),
    );
  }

  note(message: string): void {
    this.eraseBar();
    this.messages.write(`${printable(message)}\n`);
  }

  warn(message: string): void {
    this.note(`warning: ${message}`);
  }

  error(message: string): void {
    this.note(`error: ${message}`);
  }

  /** Draws a bar, on a terminal only, and not for work that is over in a blink. Pass it as `onProgress`. */
  readonly progress = ({ stage, fraction }: Progress): void => {
    if (!this.messages.isTTY || process.env.TERM === 'dumb') return;
    if (performance.now() - this.lastDrawn < REDRAW_MILLISECONDS) return;
    const filled = Math.round(BAR_WIDTH * Math.min(Math.max(fraction, 0), 1));
    const line = `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${printable(stage)}`;
    // A line that wraps could not be erased.
    this.messages.write(ERASE_LINE + line.slice(0, (this.messages.columns || 80) - 1));
    this.barShown = true;
    this.lastDrawn = performance.now();
  };

  /** Resolves once everything has left the process. */
  async close(): Promise<void> {
    this.eraseBar();
    const pending = [this.output, this.messages].filter((stream) => stream.writableLength > 0);
    await Promise.all(pending.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  }

  private eraseBar(): void {
    if (this.barShown) this.messages.write(ERASE_LINE);
    this.barShown = false;
  }
}
