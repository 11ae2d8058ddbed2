import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { validateBytes } from 'gltf-validator';
import Papa from 'papaparse';
import { Color } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { VTKLoader } from 'three/addons/loaders/VTKLoader.js';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { exportResult, regionColor, writeMesh } from '../../src/index.js';
import { findPython } from '../support/python.js';
import { mapPositions, soup } from '../support/shapes.js';
import { describeUnless } from '../support/shared.js';
import { analysedAnimal, text } from './support.js';

const python = findPython();
const folder = mkdtempSync(join(tmpdir(), 'mesh-mser-'));
afterAll(() => rmSync(folder, { recursive: true }));

let content;
beforeAll(async () => {
  content = await analysedAnimal();
  expect(content.detection.regions.length).toBeGreaterThan(3);
});

async function openInPython(format, exported) {
  const path = join(folder, `export.${format}`);
  writeFileSync(path, await exportResult(format, exported));
  const script = join(import.meta.dirname, 'print-arrays.py');
  const printed = execFileSync(python, [script, path], {
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  return JSON.parse(printed, (key, value) =>
    key === 'values' ? value.map((number) => Number(number.replace('inf', 'Infinity'))) : value,
  );
}

function pythonSuite(format, firstIndex, indexType, vectorShape) {
  const reals = (values, shape = vectorShape(values.length)) => ({
    type: 'float64',
    shape,
    values: [...values],
  });
  const indices = (values, shape) => ({
    ...reals(
      Array.from(values, (index) => index + firstIndex),
      shape,
    ),
    type: indexType,
  });

  function sparse(name, { values, columns, rowStart }) {
    const flat = (array, type = 'int32') => ({ ...reals(array, [array.length]), type });
    const arrays = { data: flat(values, 'float64'), indices: flat(columns), indptr: flat(rowStart) };
    if (format === 'mat') return { [name]: arrays };
    return Object.fromEntries(Object.entries(arrays).map(([key, array]) => [`${name}_${key}`, array]));
  }

  it(`finds every value in the ${format} file`, async () => {
    const { mesh, detection, spectrum, weights, edges, fields } = content;
    const { regions, labels } = detection;
    const count = labels.length;
    const masks = Array.from(labels, (_, vertex) =>
      regions.map(({ vertices }) => Number(vertices.includes(vertex))),
    );
    expect(await openInPython(format, content)).toEqual({
      formatVersion: expect.objectContaining({ values: [1] }),
      conventions: { ...spectrum.conventions, indices: expect.stringContaining(`count from ${firstIndex}`) },
      options: detection.options,
      positions: reals(mesh.positions, [count, 3]),
      triangles: indices(mesh.triangles, [mesh.triangles.length / 3, 3]),
      eigenvalues: reals(spectrum.eigenvalues),
      eigenvectors: reals(spectrum.eigenvectors, [count, 14]),
      mass: reals(spectrum.mass),
      ...sparse('stiffness', spectrum.stiffness),
      ...sparse('massMatrix', spectrum.massMatrix),
      solvedIndex: indices(spectrum.solvedIndex),
      vertexWeights: reals(weights.vertices),
      edges: indices(edges, [edges.length / 2, 2]),
      edgeWeights: reals(weights.edges),
      labels: indices(labels),
      regionMasks: { type: 'bool', shape: [count, regions.length], values: masks.flat() },
      regionAreas: reals(regions.map(({ area }) => area)),
      regionScores: reals(regions.map(({ score }) => score)),
      regionConfidences: reals(regions.map(({ confidence }) => confidence)),
      regionParents: indices(regions.map(({ parent }) => parent ?? -1)),
      regionParts: indices(regions.map(({ part }) => part)),
      height: reals(fields.height),
    });
  });

  it('opens a result with no regions', async () => {
    const labels = content.detection.labels.map(() => -1);
    const arrays = await openInPython(format, {
      mesh: content.mesh,
      detection: { ...content.detection, regions: [], labels },
    });
    expect(arrays.regionMasks.shape).toEqual([labels.length, 0]);
    expect(arrays).not.toHaveProperty('eigenvalues');
  });
}

const lack = !python && 'no Python has NumPy and SciPy';
describeUnless(lack, 'NumPy', () => pythonSuite('npz', 0, 'int32', (count) => [count]));
describeUnless(lack, 'SciPy', () => pythonSuite('mat', 1, 'float64', (count) => [count, 1]));

describe('three.js', () => {
  function expectMesh(geometry, { positions, triangles }) {
    expect(new Float32Array(geometry.attributes.position.array)).toEqual(new Float32Array(positions));
    if (geometry.index) expect(new Uint32Array(geometry.index.array)).toEqual(triangles);
  }

  // three.js holds colours in linear light, and rounds those of a PLY file to bytes.
  function expectColors({ attributes }) {
    content.detection.labels.forEach((label, vertex) => {
      const wanted = new Color(`rgb(${regionColor(label)})`).toArray();
      const shown = new Color().fromBufferAttribute(attributes.color, vertex).toArray();
      expect(shown).toEqual(wanted.map((channel) => expect.closeTo(channel, 2)));
    });
  }

  const parseGlb = async (bytes) =>
    (await new GLTFLoader().parseAsync(bytes.slice().buffer, '')).scene.children[0];

  it('opens the PLY with its colours, labels and fields', async () => {
    const loader = new PLYLoader();
    loader.setCustomPropertyNameMapping({ label: ['label'], height: ['height'] });
    const geometry = loader.parse((await exportResult('ply', content)).buffer);
    expectMesh(geometry, content.mesh);
    expectColors(geometry);
    expect(new Int32Array(geometry.attributes.label.array)).toEqual(content.detection.labels);
    expect(new Float32Array(geometry.attributes.height.array)).toEqual(
      new Float32Array(content.fields.height),
    );
  });

  it('opens the GLB with its colours and labels, and the validator finds no fault', async () => {
    const bytes = await exportResult('glb', content);
    expect((await validateBytes(bytes)).issues).toMatchObject({ numErrors: 0, numWarnings: 0 });
    const { geometry } = await parseGlb(bytes);
    expectMesh(geometry, content.mesh);
    expectColors(geometry);
    expect(new Int32Array(geometry.attributes._label.array)).toEqual(content.detection.labels);
  });

  it('finds a GLB far from the origin intact', async () => {
    const mesh = mapPositions(content.mesh, (point) => point.map((x) => x + 1e7));
    const { geometry, position } = await parseGlb(await exportResult('glb', { mesh }));
    const errors = mesh.positions.map((x, at) =>
      Math.abs(geometry.attributes.position.array[at] + position.getComponent(at % 3) - x),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-6);
  });

  it('opens the VTK file, whose fields hold finite numbers', async () => {
    const bytes = await exportResult('vtk', content);
    expectMesh(new VTKLoader().parse(bytes.buffer), content.mesh);
    const blocks = text(bytes)
      .split('SCALARS ')
      .slice(1)
      .map((block) => block.trim().split('\n'));
    const fields = Object.fromEntries(
      blocks.map(([header, , ...lines]) => [header.split(' ')[0], lines.map(Number)]),
    );
    expect(Object.keys(fields)).toHaveLength(14);
    expect(fields).toMatchObject({
      label: [...content.detection.labels],
      weight: [0, ...content.weights.vertices.subarray(1)],
      mass: [...content.spectrum.mass],
      eigenfunction10: [...content.spectrum.eigenvectors.filter((_, at) => at % 14 === 10)],
    });
  });

  it('opens plain OBJ and STL meshes', () => {
    const { mesh } = content;
    expectMesh(new OBJLoader().parse(text(writeMesh(mesh, 'obj'))).children[0].geometry, soup(mesh));
    const geometry = new STLLoader().parse(writeMesh(mesh, 'stl').buffer);
    expectMesh(geometry, soup(mesh));
    const stored = geometry.attributes.normal.array.slice();
    geometry.computeVertexNormals();
    expect(
      Math.max(...stored.map((x, at) => Math.abs(x - geometry.attributes.normal.array[at]))),
    ).toBeLessThan(1e-3);
  });
});

it('Papa Parse finds the labels and the regions in the CSV files', async () => {
  const rows = async (format) =>
    Papa.parse(text(await exportResult(format, content)), {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    }).data;
  const { labels, regions } = content.detection;
  expect(await rows('labels')).toEqual(
    Array.from(labels, (label, vertex) => ({ vertex, label, formatVersion: 1 })),
  );
  expect(await rows('csv')).toEqual(
    regions.map((region, index) => ({
      ...region,
      region: index,
      vertices: region.vertices.length,
      formatVersion: 1,
    })),
  );
});
