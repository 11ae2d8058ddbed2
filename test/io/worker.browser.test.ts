import encoderUri from 'draco3dgltf/draco_encoder.wasm?url&inline';
import createEncoder from 'draco3dgltf/draco_encoder_gltf_nodejs.js?portable';
import { afterAll, expect, it } from 'vitest';
import { meshArea } from '../../src/mesh/geometry.js';
import { torus } from '../support/shapes.js';
import { dracoGlb, meshoptGlb } from './compressed-gltf.js';
import { BINARY_FILES, bytesOf, gzip, PYRAMID, TEXT_FILES } from './writers.js';

const worker = new Worker(new URL('./read.worker.ts', import.meta.url), { type: 'module' });
afterAll(() => worker.terminate());

const readInWorker = (bytes) =>
  new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = () => reject(new Error('the worker did not load'));
    worker.postMessage(bytes);
  });

const mesh = torus(24, 8);

it('reads Draco', async () => {
  const wasmBinary = await (await fetch(encoderUri)).arrayBuffer();
  const encoder = await createEncoder({ wasmBinary });
  expect(meshArea(await readInWorker(await dracoGlb(mesh, encoder))) / meshArea(mesh)).toBeCloseTo(1, 3);
});

it('reads meshopt', async () => {
  expect((await readInWorker(await meshoptGlb(mesh))).positions).toEqual(mesh.positions.map(Math.fround));
});

it.each(Object.entries({ ...TEXT_FILES, ...BINARY_FILES }))(
  'reads %s, plain and gzipped',
  async (_, content) => {
    for (const bytes of [bytesOf(content), gzip(content)]) {
      const { positions, triangles } = await readInWorker(bytes);
      expect([...positions.subarray(-3), triangles.length]).toEqual([...PYRAMID.points[4], 18]);
    }
  },
);
