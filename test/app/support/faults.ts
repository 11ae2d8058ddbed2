// Paces the app's workers, and makes them fail on request. Playwright cannot run code in a worker that another worker started.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs in each worker. A fault strikes at the worker's next call. */
function listen() {
  // On any machine, a test can pause a batch of tiny meshes well before its end.
  if (self.name === 'batch') Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 });
  const { convertToBlob } = OffscreenCanvas.prototype;
  OffscreenCanvas.prototype.convertToBlob = async function () {
    await new Promise((resolve) => setTimeout(resolve, 50));
    return convertToBlob.call(this);
  };

  const faults = {
    throws: () => reportError(new Error('planted')),
    ends: () => self.close(),
    hangs: () => (OffscreenCanvas.prototype.convertToBlob = () => new Promise(() => {})),
  };
  const channel = new BroadcastChannel('faults');
  channel.onmessage = ({ data: { worker, fault } }) => {
    if (worker !== self.name) return;
    addEventListener('message', faults[fault], { once: true });
    channel.postMessage('planted');
  };
}

/** Changes a build that was made for the tests. */
export function allowFaults(appFolder) {
  const assets = join(appFolder, 'assets');
  const script = join(
    assets,
    readdirSync(assets).find((name) => /^worker-.*\.js$/.test(name)),
  );
  writeFileSync(script, `(${listen})();${readFileSync(script, 'utf8')}`);
}

/** In every worker of a name that is running now. */
export const plantFault = (app, worker, fault) =>
  app.page.evaluate(
    (request) =>
      new Promise((resolve) => {
        window.faults = Object.assign(new BroadcastChannel('faults'), { onmessage: () => resolve() });
        window.faults.postMessage(request);
      }),
    { worker, fault },
  );
