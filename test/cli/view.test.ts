import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { serveApp } from '../../src/cli/server/serve-app.js';
import { readMesh } from '../../src/index.js';
import { folderWith, run, start } from './support/command.js';

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
const AWKWARD = '<img src=x onerror=alert(1)> #?%.html';

/** Unlike `fetch`, it sends the path and the Host header as they are. */
async function get(url, path, options = {}) {
  const [response] = await once(request(url, { path, ...options }).end(), 'response');
  return {
    status: response.statusCode,
    headers: response.headers,
    body: Buffer.concat(await response.toArray()),
  };
}

describe('the server', () => {
  const folder = folderWith({
    'app/index.html': '<title>app</title>',
    'app/assets/main.js': 'start();',
    'private.txt': 'not for the page',
    [`meshes/${AWKWARD}`]: TRIANGLE,
    'meshes/unnamed.obj': TRIANGLE,
    'meshes/pair.vert': '0 0 0\n1 0 0\n0 1 0\n',
    'meshes/pair.tri': '1 2 3\n',
  });
  let server;
  beforeAll(async () => {
    const meshes = [join(folder, 'meshes', AWKWARD), join(folder, 'meshes/pair.vert'), 'sample:animal-0'];
    server = await serveApp({ appFolder: join(folder, 'app'), meshes, port: 0 });
  });
  afterAll(() => server.close());

  it('serves the app in isolation', async () => {
    const page = await get(server.url, '/?scale=0.1');
    expect(page.body.toString()).toBe('<title>app</title>');
    expect(page.headers).toMatchObject({
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    expect((await get(server.url, '/assets/main.js')).headers['content-type']).toMatch(/^text\/javascript/);
  });

  it('lists the named meshes, and serves each with its side files, never as a page', async () => {
    const listed = JSON.parse((await get(server.url, '/meshes.json')).body);
    expect(listed.map(({ name }) => name)).toEqual([AWKWARD, 'pair.vert', 'animal-0.ply']);
    for (const { name, url } of listed) {
      const { body, headers } = await get(server.url, `/${url}`);
      expect(headers['content-type']).toBe('application/octet-stream');
      const readSibling = async (path) =>
        (await get(server.url, new URL(path, server.url + url).pathname)).body;
      expect((await readMesh(body, { name, readSibling })).triangles.length).toBeGreaterThan(0);
    }
  });

  it.each([
    '/../private.txt',
    '/%2e%2e%2fprivate.txt',
    '/assets',
    '/meshes/1/unnamed.obj',
    '/meshes/0/pair.tri',
    '/meshes/1/../../private.txt',
    '/meshes/7/x',
    '/%',
    '/%00',
  ])('has nothing at %s', async (path) => expect((await get(server.url, path)).status).toBe(404));

  it('answers only to the names of this machine, and only to reads', async () => {
    const statusFor = async (host) => (await get(server.url, '/meshes.json', { headers: { host } })).status;
    const hosts = ['localhost:9000', 'site.invalid', 'localhost.site.invalid', '127.0.0.1.site.invalid:80'];
    expect(await Promise.all(hosts.map(statusFor))).toEqual([200, 403, 403, 403]);
    expect((await get(server.url, '/', { method: 'PUT' })).status).toBe(405);
  });

  it('is not started on a port that is taken', async () => {
    const { status, stderr } = await run(['view', '--no-open', '--port', new URL(server.url).port]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: port \d+ is in use.*\n$/)]);
  });
});

it('view prints its address, and ends at Ctrl-C', async () => {
  const cwd = folderWith({ 'in/a.obj': TRIANGLE });
  const { child, ended } = await start(['view', 'in', '--port', '0', '--no-open'], { cwd });
  try {
    const [url] = await once(child.stdout, 'data');
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    expect((await get(url.trim(), '/meshes/0/a.obj')).body.toString()).toBe(TRIANGLE);
  } finally {
    child.kill('SIGINT');
  }
  expect((await ended).status).toBe(0);
});
