import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Asks the desktop to open a page. Where there is none, the address on the terminal has to do. */
export function openBrowser(url: string): void {
  const [program, ...leading] = OPENERS[process.platform] ?? ['xdg-open'];
  spawn(program, [...leading, url], { detached: true, stdio: 'ignore' })
    .on('error', () => undefined)
    .unref();
}
