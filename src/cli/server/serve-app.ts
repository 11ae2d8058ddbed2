import { once } from 'node:events';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { MeshMserError } from '../../support/errors.js';
import { createRoutes, type Routes } from './routes.js';

const ADDRESS = '127.0.0.1';

const HEADERS = {
  // Cross-origin isolation, without which WebAssembly has no threads.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.wasm': 'application/wasm',
};

export interface ServeOptions {
  appFolder: string;
  /** Paths, or names of samples with their prefix. */
  meshes: readonly string[];
  /** 0 takes any free port. */
  port: number;
}

/** Another site's name may resolve to this address, but its pages then send that name. Any port will do: tunnels change it. */
const namesThisMachine = (host = '') => /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host);

async function answer(request: IncomingMessage, response: ServerResponse, routes: Routes): Promise<void> {
  const refuse = (status: number, reason: string, extra = {}) =>
    void response
      .writeHead(status, { ...HEADERS, ...extra, 'Content-Type': 'text/plain' })
      .end(`${reason}\n`);
  if (!namesThisMachine(request.headers.host))
    return refuse(403, `Open this page as ${ADDRESS} or localhost.`);
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return refuse(405, 'Read only.', { Allow: 'GET, HEAD' });
  try {
    const route = decodeURIComponent((request.url ?? '/').split('?')[0]).slice(1) || 'index.html';
    const content = await routes(route);
    if (content === undefined) return refuse(404, 'Not found.');
    // A user's file is never a page or a script, whatever it is called.
    const type = route.startsWith('meshes/') ? undefined : CONTENT_TYPES[extname(route)];
    response.writeHead(200, {
      ...HEADERS,
      'Content-Type': type ?? 'application/octet-stream',
      'Content-Length': 'path' in content ? statSync(content.path).size : content.bytes.length,
    });
    if (request.method === 'HEAD') response.end();
    else if ('path' in content) await pipeline(createReadStream(content.path), response);
    else response.end(content.bytes);
  } catch {
    if (response.headersSent) response.destroy();
    else refuse(404, 'Not found.');
  }
}

/** Serves the app and the named meshes, to this machine alone. */
export async function serveApp({
  appFolder,
  meshes,
  port,
}: ServeOptions): Promise<{ url: string; close(): void }> {
  if (!existsSync(join(appFolder, 'index.html'))) {
    throw new MeshMserError('unreadable-file', `the app is not in ${appFolder}; run "npm run build"`);
  }
  const routes = createRoutes(appFolder, meshes);
  const server = createServer((request, response) => void answer(request, response, routes));
  await once(server.listen(port, ADDRESS), 'listening');
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
