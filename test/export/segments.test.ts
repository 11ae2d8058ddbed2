import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { validateBytes } from 'gltf-validator';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { VTKLoader } from 'three/addons/loaders/VTKLoader.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { exportSegments, readMesh, segmentSolids, writeMesh } from '../../src/index.js';
import { folderWith } from '../cli/support/command.js';
import { build, OBJECTS } from '../segments/objects.js';
import { cut, surveySolid } from '../segments/support.js';
import { findPython } from '../support/python.js';
import { describeUnless } from '../support/shared.js';
import { text } from './support.js';

const python = findPython();
const { mesh } = build(OBJECTS.shaft, 20);
let segmentation;
let labels;
const exported = (format) => exportSegments(format, { mesh, segmentation });

beforeAll(async () => {
  segmentation = await cut(mesh, { count: 3 });
  labels = Array.from(segmentation.faceLabels);
});

describe('exported segments', () => {
  it('are a label per line, or the result as JSON', async () => {
    expect(text(await exported('seg'))).toBe(`${labels.join('\n')}\n`);
    expect(JSON.parse(text(await exported('json')))).toEqual({ ...segmentation, faceLabels: labels });
  });

  it('are face properties in PLY', async () => {
    const bytes = await exported('ply');
    expect(await readMesh(bytes)).toMatchObject(mesh);
    expect(new PLYLoader().parse(bytes.buffer).getAttribute('color').count).toBe(mesh.triangles.length);
    expect(text(bytes)).toContain('property uchar blue\nproperty int label\nend_header');
    // A row has a count, three corners, a colour and the label.
    const rows = new DataView(bytes.buffer, bytes.length - 20 * labels.length);
    expect(labels.map((_, face) => rows.getInt32(20 * face + 16, true))).toEqual(labels);
  });

  it('are cell data in VTK', async () => {
    const bytes = await exported('vtk');
    expect(Array.from(new VTKLoader().parse(bytes.buffer).index.array)).toEqual(Array.from(mesh.triangles));
    const [, cells] = text(bytes).split(
      `CELL_DATA ${labels.length}\nSCALARS label int 1\nLOOKUP_TABLE default\n`,
    );
    expect(cells).toBe(`${labels.join('\n')}\n`);
  });

  it('are named nodes in GLB', async () => {
    const bytes = await exported('glb');
    expect((await validateBytes(bytes)).issues).toMatchObject({ numErrors: 0, numWarnings: 0 });
    const { scene } = await new GLTFLoader().parseAsync(bytes.slice().buffer, '');
    expect(scene.children.map(({ name, geometry }) => [name, geometry.index.count / 3])).toEqual(
      segmentation.segments.map(({ triangles }, index) => [`segment-${index}`, triangles]),
    );
  });

  it('are solids that stay closed through STL', async () => {
    for (const solid of await segmentSolids(mesh, segmentation)) {
      const positions = new STLLoader().parse(writeMesh(solid, 'stl').buffer).getAttribute('position').array;
      const { isClosed, volume } = surveySolid({ positions, triangles: Array(positions.length / 3).keys() });
      expect([isClosed, volume > 0]).toEqual([true, true]);
    }
  });

  it('are refused in an unknown format', () => expect(exported('csv')).rejects.toThrow('must be one of'));
});

describeUnless(!python && 'no Python has NumPy and SciPy', 'segments in Python', () => {
  it.each([
    ['npz', 0],
    ['mat', 1],
  ])('are arrays in %s, counted from %i', async (format, first) => {
    const path = join(folderWith({ [`a.${format}`]: await exported(format) }), `a.${format}`);
    const arrays = JSON.parse(
      execFileSync(python, [join(import.meta.dirname, 'print-arrays.py'), path], { encoding: 'utf8' }),
    );
    expect(arrays.faceLabels.values.map((label) => label - first)).toEqual(labels);
    expect(arrays.segmentAreas.values.map(Number)).toEqual(segmentation.segments.map(({ area }) => area));
  });
});
