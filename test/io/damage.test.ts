import draco from 'draco3dgltf';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/support/random.js';
import { torus } from '../support/shapes.js';
import { FULL } from '../support/shared.js';
import { cloudFiles } from './cloud-writers.js';
import { dracoGlb, meshoptGlb } from './compressed-gltf.js';
import { ALL_BINARY_FILES, ALL_TEXT_FILES, vtkXml } from './container-writers.js';
import { expectClear, read } from './reading.js';
import {
  bytesOf,
  fans,
  freeSurferQuads,
  fromOne,
  glb,
  gltfParts,
  gzip,
  PYRAMID,
  rows,
  TEXT_FILES,
} from './writers.js';

const RUNS = FULL ? 10_000 : 300;
const WORDS = [
  '-1',
  '0',
  '4294967295',
  '99999999999999999999',
  '1e308',
  'nan',
  '\n',
  ' ',
  '#',
  '"',
  '\\',
  [255, 255, 255, 127],
  [0, 0, 0, 128],
];
const SIBLINGS = { 'a.tri': rows(fromOne(fans(PYRAMID.faces))) };

const FILES = {
  ...ALL_TEXT_FILES,
  ...ALL_BINARY_FILES,
  ...Object.fromEntries(Object.entries(cloudFiles()).filter(([name]) => /xyz|csv|pcd/.test(name))),
  'lzma.vtp': vtkXml([PYRAMID], { format: 'raw', compressor: 'LZMA' }),
  'solid.vtu': vtkXml([
    {
      ...PYRAMID,
      faces: [
        [0, 1, 2, 3, 4],
        [0, 1, 2, 4],
      ],
      types: [14, 10],
    },
  ]),
  'a.vert': rows(PYRAMID.points),
  'a.off.gz': gzip(TEXT_FILES['a.off']),
  'lh.orig': freeSurferQuads({ points: PYRAMID.points, faces: [[0, 1, 2, 3]] }, false),
  'draco.glb': await dracoGlb(torus(6, 4), await draco.createEncoderModule()),
  'meshopt.glb': await meshoptGlb(torus(6, 4)),
};

/** A damaged file gives a mesh that is safe to use, or one clear line. */
async function expectMeshOrMessage(bytes, name) {
  const mesh = await read(bytes, name, SIBLINGS).catch(expectClear);
  if (!mesh) return;
  expect(mesh.positions.every(Number.isFinite)).toBe(true);
  expect(mesh.triangles.every((index) => 3 * index < mesh.positions.length)).toBe(true);
  expect(mesh.positions.length + mesh.triangles.length).toBeLessThan(100 * bytes.length);
}

function mutated(bytes, random) {
  const below = (end) => Math.floor(random() * end);
  const at = below(bytes.length);
  const word = bytesOf(WORDS[below(WORDS.length)]);
  const [inserted, removed] = [
    [[below(256)], 1],
    [[bytes[at] ^ (1 << below(8))], 1],
    [word, word.length],
    [word, 0],
    [[], 1 + below(8)],
  ][below(5)];
  return bytesOf(bytes.subarray(0, at), inserted, bytes.subarray(at + removed));
}

describe.each(Object.entries(FILES))('%s', (name, content) => {
  const bytes = bytesOf(content);

  it('cut off anywhere', async () => {
    for (let length = 0; length < bytes.length; length++)
      await expectMeshOrMessage(bytes.subarray(0, length), name);
  });

  it('with changed, added and missing bytes', async () => {
    const random = seededRandom(bytes.length);
    for (let run = 0; run < RUNS; run++) {
      const once = mutated(bytes, random);
      await expectMeshOrMessage(run % 2 === 0 ? once : mutated(once, random), name);
    }
  });
});

it("any value in any place of a glTF's JSON", async () => {
  const { json, binary } = gltfParts(PYRAMID);
  const sparse = { count: 1, indices: { bufferView: 1, componentType: 5123 }, values: { bufferView: 0 } };
  Object.assign(json.accessors[0], { sparse, normalized: false, byteOffset: 0 });
  Object.assign(json.nodes[0], { children: [], scale: [1, 1, 1], matrix: undefined, extensions: {} });
  Object.assign(json.meshes[0].primitives[0], { mode: 4, extensions: {}, targets: [{ POSITION: 0 }] });
  json.accessors.push({ bufferView: 1, componentType: 5121, count: 5, type: 'VEC4' });
  Object.assign(json.meshes[0].primitives[0].attributes, { JOINTS_0: 2, WEIGHTS_0: 2 });
  Object.assign(json, { skins: [{ joints: [0, 0, 0, 0, 0] }] });
  Object.assign(json.nodes[0], { skin: 0, weights: [1] });
  json.nodes[0].extensions.EXT_mesh_gpu_instancing = { attributes: { SCALE: 0 } };
  expect((await read(glb({ json, binary }))).positions).toHaveLength(75);
  const damage = async (holder) => {
    for (const [key, original] of Object.entries(holder)) {
      for (const value of [undefined, null, -1, 0.5, 1e15, 'length', [], {}, [null], true, { toString: 1 }]) {
        holder[key] = value;
        await expectMeshOrMessage(glb({ json, binary }), 'a.glb');
      }
      holder[key] = original;
      if (typeof original === 'object') await damage(original);
    }
  };
  await damage(json);
});
