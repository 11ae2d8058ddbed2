// Compressed GLB files, made by glTF-Transform and the codecs' own encoders.
import { Document, WebIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { MeshoptEncoder } from 'meshoptimizer/encoder';

function documentOf({ positions, triangles }) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const primitive = document
    .createPrimitive()
    .setAttribute('NORMAL', accessor('VEC3', new Float32Array(positions.length).fill(Math.sqrt(1 / 3))))
    .setAttribute(
      'POSITION',
      positions instanceof Int16Array
        ? accessor('VEC3', positions).setNormalized(true)
        : accessor('VEC3', new Float32Array(positions)),
    )
    .setIndices(accessor('SCALAR', new Uint32Array(triangles)));
  document
    .createScene()
    .addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  return document;
}

function write(mesh, extension, dependencies) {
  const document = documentOf(mesh);
  document.createExtension(extension).setRequired(true);
  return new WebIO().registerExtensions([extension]).registerDependencies(dependencies).writeBinary(document);
}

export const dracoGlb = (mesh, encoder) =>
  write(mesh, KHRDracoMeshCompression, { 'draco3d.encoder': encoder });

export async function meshoptGlb(mesh) {
  await MeshoptEncoder.ready;
  return write(mesh, EXTMeshoptCompression, { 'meshopt.encoder': MeshoptEncoder });
}
