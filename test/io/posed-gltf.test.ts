// Skins, morph targets and instances, in files that glTF-Transform writes.
import { Document, WebIO } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { expect, it } from 'vitest';
import { meshArea } from '../../src/mesh/geometry.js';
import { expectRefusal, read, signedVolume } from './reading.js';
import { fans, glb, gltfParts, PYRAMID } from './writers.js';

const { points, faces } = PYRAMID;
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

/** Reads the pyramid after `change`. Its node is scaled by 3. */
async function readChanged(change) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, list, Type = Float32Array) =>
    document.createAccessor().setType(type).setArray(Type.from(list.flat())).setBuffer(buffer);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', points))
    .setIndices(accessor('SCALAR', fans(faces), Uint16Array));
  const node = document
    .createNode()
    .setScale([3, 3, 3])
    .setMesh(document.createMesh().addPrimitive(primitive));
  const scene = document.createScene().addChild(node);
  change({ document, scene, node, primitive, accessor });
  const io = new WebIO()
    .registerExtensions([EXTMeshGPUInstancing, KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() });
  return read(await io.writeBinary(document));
}

const expectPoints = ({ positions }, expected) =>
  expect([...positions]).toEqual(expected.flat().map((value) => expect.closeTo(value, 5)));

/** The base follows one joint, and the apex half of each of two. */
function addSkin({ document, scene, node, primitive, accessor }, rootScale = [2, 2, 2]) {
  const joints = [
    document.createNode().setScale(rootScale),
    document.createNode().setTranslation([0, 0, -4]),
  ];
  scene.addChild(joints[0].addChild(joints[1]));
  const shift = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
  const skin = document.createSkin().setInverseBindMatrices(accessor('MAT4', [shift(1), shift(1)]));
  node.setSkin(skin.addJoint(joints[0]).addJoint(joints[1]));
  const weights = points.map((_, at) => (at < 4 ? [255, 0, 0, 0] : [127, 127, 0, 0]));
  primitive
    .setAttribute(
      'JOINTS_0',
      accessor(
        'VEC4',
        points.map(() => [0, 1, 0, 0]),
        Uint8Array,
      ),
    )
    .setAttribute('WEIGHTS_0', accessor('VEC4', weights, Uint8Array).setNormalized(true));
}

it('places a skinned mesh by its joints, and not by its node', async () =>
  expectPoints(
    await readChanged(addSkin),
    points.map(([x, y, z], at) => [2 * (x + 1), 2 * y, 2 * (at < 4 ? z : z - 2)]),
  ));

it('gives the same skinned shape from Draco, and keeps it right side out in a mirror', async () => {
  const plain = await readChanged(addSkin);
  const packed = await readChanged((parts) => {
    addSkin(parts, [-2, 2, 2]);
    parts.document.createExtension(KHRDracoMeshCompression).setRequired(true);
  });
  expect(meshArea(packed) / meshArea(plain)).toBeCloseTo(1, 3);
  expect(signedVolume(packed) / signedVolume(plain)).toBeCloseTo(1, 3);
});

it("applies morph targets by the node's weights, or else by the mesh's", async () => {
  for (const weight of [undefined, 0.25]) {
    const mesh = await readChanged(({ document, node, primitive, accessor }) => {
      primitive.addTarget(
        document.createPrimitiveTarget().setAttribute('POSITION', accessor('VEC3', points)),
      );
      node.getMesh().setWeights([0.5]);
      if (weight) node.setWeights([weight]);
    });
    expectPoints(
      mesh,
      points.map((point) => point.map((value) => 3 * (1 + (weight ?? 0.5)) * value)),
    );
  }
});

it('repeats a mesh for each GPU instance, within its node', async () => {
  const mesh = await readChanged(({ document, node, accessor }) => {
    const copies = document
      .createExtension(EXTMeshGPUInstancing)
      .createInstancedMesh()
      .setAttribute('TRANSLATION', accessor('VEC3', [0, 0, 0, 5, 0, 0]))
      .setAttribute('ROTATION', accessor('VEC4', [0, 0, 0, 1, ...QUARTER_TURN]))
      .setAttribute('SCALE', accessor('VEC3', [1, 1, 1, 2, 1, 1]));
    node.setExtension('EXT_mesh_gpu_instancing', copies);
  });
  const copies = [...points, ...points.map(([x, y, z]) => [5 - y, 2 * x, z])];
  expectPoints(
    mesh,
    copies.map((point) => point.map((value) => 3 * value)),
  );
  expect(mesh.triangles).toHaveLength(36);
});

it('refuses too many instances by their count alone', () => {
  const parts = gltfParts(PYRAMID);
  parts.json.accessors.push({ count: 5e6, type: 'VEC3', componentType: 5126 });
  parts.json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 2 } } };
  return expectRefusal(read(glb(parts)), /20,000,000 vertices/, 'limit-exceeded');
});
