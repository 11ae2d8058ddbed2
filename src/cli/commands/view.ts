import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { wholeNumber } from '../flags/values.js';
import { expandInputs, MESHES_HELP, readInput, statOrNothing } from '../inputs.js';
import { openBrowser } from '../server/open-browser.js';
import { serveApp } from '../server/serve-app.js';
import type { Session } from '../session.js';

/** A browser keeps the app's settings and unfinished batches per port, so the same one is tried first each time. */
const USUAL_PORT = 6737;

async function listen(appFolder: string, meshes: string[], port: number | undefined) {
  try {
    return await serveApp({ appFolder, meshes, port: port ?? USUAL_PORT });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    if (port === undefined) return serveApp({ appFolder, meshes, port: 0 });
    const cause = code === 'EACCES' ? 'is not allowed' : 'is in use';
    throw new Error(`port ${port} ${cause}; give another --port, or leave it out`, { cause: error });
  }
}

export function define(command: Command, { terminal, signal, script }: Session): void {
  command
    .description(
      'Serves the app on 127.0.0.1, with these meshes loaded, until Ctrl-C. Nothing else is served.',
    )
    .argument('[mesh...]', MESHES_HELP)
    .option('--port <number>', `default: ${USUAL_PORT} if it is free; 0 takes any`, wholeNumber(0, 65535))
    .option('--no-open', 'print the address, and open no browser')
    .addHelpText('after', examples('view', 'view cat.off horse.glb', 'view scans/ --port 8080 --no-open'))
    .action(async (words: string[], flags: { port?: number; open: boolean }) => {
      const meshes = await expandInputs(words);
      // Reading what is no file says why, here and not in the browser.
      for (const mesh of meshes) if (!statOrNothing(mesh)?.isFile()) await readInput(mesh);
      const server = await listen(fileURLToPath(new URL('app', script)), meshes, flags.port);
      await terminal.print(server.url);
      terminal.note('Press Ctrl-C to stop.');
      if (flags.open) openBrowser(server.url);
      if (!signal.aborted) await once(signal, 'abort');
      server.close();
      // Ctrl-C is how this command ends.
      process.exitCode = 0;
    });
}
