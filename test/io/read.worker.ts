import { readMesh } from '../../src/io/read-mesh.js';

self.onmessage = async ({ data }) =>
  self.postMessage(await readMesh(data).catch((error) => ({ error: String(error) })));
