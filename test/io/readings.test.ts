// Files whose numbers can be taken in more than one way.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyze, inspect } from '../../src/index.js';
import { meshArea } from '../../src/mesh/geometry.js';
import { seededRandom } from '../../src/support/random.js';
import { cube, sphere } from '../support/shapes.js';
import { meshXml, mni, modelXml, npz, threeMf, vtkXml } from './container-writers.js';
import { expectModel, expectRefusal, read, signedVolume } from './reading.js';
import * as write from './writers.js';

const { bytesOf, counted, fans, fromOne, mat, pack, PYRAMID, rows, vtk } = write;
const nested = (values) =>
  Array.from({ length: values.length / 3 }, (_, at) => [...values.subarray(3 * at, 3 * at + 3)]);
const modelOf = ({ positions, triangles }) => ({ points: nested(positions), faces: nested(triangles) });
const labelled = (list, label = (at) => 1 + (at % 2)) => list.map((row, at) => [...row, label(at)]);

/** Unit cubes that fill a box, each as its eight corners in a Z. */
function voxels(sides) {
  const [nx, ny, nz] = sides.map((side) => side + 1);
  const points = Array.from({ length: nx * ny * nz }, (_, at) => [
    at % nx,
    Math.floor(at / nx) % ny,
    Math.floor(at / nx / ny),
  ]);
  const steps = [0, 1, nx, nx + 1].flatMap((step, _, all) =>
    step === 0 ? [...all, ...all.map((other) => other + nx * ny)] : [],
  );
  const cubes = points.flatMap((point, at) =>
    point.every((value, axis) => value < sides[axis]) ? [steps.map((step) => at + step)] : [],
  );
  const split = (...parts) => cubes.flatMap((corners) => parts.map((part) => part.map((at) => corners[at])));
  return { points, split };
}

const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 1, 5, 7],
  [0, 2, 3, 7],
  [0, 2, 6, 7],
  [0, 4, 5, 7],
  [0, 4, 6, 7],
];
const HEXAHEDRON = [0, 1, 3, 2, 4, 5, 7, 6];
const CUBE_FACES = [
  [0, 1, 3, 2],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 3, 7, 6],
  [0, 2, 6, 4],
  [1, 3, 7, 5],
];

function expectBox(mesh, [x, y, z] = [1, 2, 3]) {
  expect(meshArea(mesh)).toBeCloseTo(2 * (x * y + y * z + z * x), 9);
  expect(signedVolume(mesh)).toBeCloseTo(x * y * z, 9);
  expect(mesh.notes).toContainEqual(expect.stringMatching(/boundary/));
}

describe('solid cells give their boundary, facing outwards', () => {
  const { points, split } = voxels([1, 2, 3]);
  const tetrahedra = split(...TETRAHEDRA);
  const grid = (faces, type) => ({ points, faces, types: faces.map(() => type) });

  it.each([
    [10, TETRAHEDRA],
    [24, TETRAHEDRA.map((cell) => [...cell, 0, 0, 0, 0, 0, 0])],
    [11, [[0, 1, 2, 3, 4, 5, 6, 7]]],
    [12, [HEXAHEDRON]],
    [
      12,
      [
        [0, 1, 3, 3, 4, 5, 7, 7],
        [0, 3, 2, 2, 4, 7, 6, 6],
      ],
    ],
    [
      13,
      [
        [0, 1, 3, 4, 5, 7],
        [0, 2, 3, 4, 6, 7],
      ],
    ],
    [
      14,
      [
        [0, 1, 3, 2, 7],
        [0, 1, 5, 4, 7],
        [0, 2, 6, 4, 7],
      ],
    ],
  ])('VTK type %i', async (type, parts) => {
    // Pyramids meet their neighbours with two triangles against a quad, so they fill one cube only.
    const model = grid(split(...parts).slice(0, type === 14 ? 3 : undefined), type);
    for (const file of [vtk(model, { types: model.types }), vtkXml([model])])
      expectBox(await read(file), type === 14 ? [1, 1, 1] : undefined);
  });

  it('polyhedra, in all three layouts', async () => {
    const cubes = split([0, 1, 2, 3, 4, 5, 6, 7]);
    const sides = split(...CUBE_FACES);
    const lists = cubes.map((_, at) => [6, ...counted(sides.slice(6 * at, 6 * at + 6)).flat()]);
    const ends = (list, step) => list.map((_, at) => step * (at + 1));
    expectBox(await read(vtk(grid(lists, 42), { types: lists.map(() => 42) })));
    for (const extra of [
      { faces: lists.flat(), faceoffsets: ends(lists, 31) },
      {
        face_connectivity: sides.flat(),
        face_offsets: ends(sides, 4),
        polyhedron_to_faces: [...sides.keys()],
        polyhedron_offsets: ends(cubes, 6),
      },
    ])
      expectBox(await read(vtkXml([{ ...grid(cubes, 42), extra }])));
  });

  it('a structured grid', async () =>
    expectBox(
      await read(
        `# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 3 4\nPOINTS 24 float ${rows(points)}`,
      ),
    ));

  it('with triangles that label some faces, outside and inside', async () => {
    const labels = tetrahedra.slice(0, 9).flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, b, d],
    ]);
    const types = [...labels.map(() => 5), ...tetrahedra.map(() => 10)];
    expectBox(await read(vtkXml([{ points, faces: [...labels, ...tetrahedra], types }])));
  });

  it('tetrahedra where quads belong, in a box of any size', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 3, maxLength: 3 }),
        async (sides) => {
          const box = voxels(sides);
          const model = { points: box.points, faces: box.split(...TETRAHEDRA) };
          const tables = ['F', 'T', 'tet'].map((name) =>
            mat({ V: model.points, [name]: fromOne(model.faces) }),
          );
          for (const file of [vtk(model), vtkXml([model]), write.off(model), ...tables])
            expectBox(await read(file), sides);
        },
      ),
      { seed: 1, numRuns: 12, examples: [[[1, 1, 1]]] },
    ));

  it('tables of labelled tetrahedra, and of hexahedra', async () => {
    expectBox(await read(mat({ node: labelled(points), elem: labelled(fromOne(tetrahedra)) })));
    expectBox(await read(npz({ pos: points, hex: split(HEXAHEDRON) })));
  });

  it('but bent quads stay quads, also if each is there twice', async () => {
    const random = seededRandom(1);
    const bent = voxels([1, 1, 1]).points.map((point) => point.map((value) => value + 0.1 * random()));
    for (const faces of [CUBE_FACES, [...CUBE_FACES, ...CUBE_FACES.map((face) => face.toReversed())]]) {
      for (const file of [
        vtk({ points: bent, faces }),
        mat({ V: bent, F: fromOne(faces) }),
        mat({ V: bent, elem: fromOne(faces) }),
      ])
        expectModel(await read(file), { points: bent, faces });
    }
  });
});

describe('tables', () => {
  const models = { cube: modelOf(cube()), sphere: modelOf(sphere(2)) };

  it.each([() => 1, () => 0, () => 1001, (at) => 1 + Math.floor(at / 2)])(
    'ignore a last column of labels: %s',
    async (label) => {
      for (const model of Object.values(models)) {
        for (const faces of [model.faces, model.faces.slice(2)]) {
          const mesh = await read(
            mat({ node: labelled(model.points), face: labelled(fromOne(faces), label) }),
          );
          expectModel(mesh, { points: model.points, faces });
          expect(mesh.notes.filter((note) => /labels/.test(note))).toHaveLength(2);
        }
      }
    },
  );

  it("take FieldTrip's names", async () =>
    expectModel(await read(mat({ bnd: { pnt: PYRAMID.points, tri: fromOne(fans(PYRAMID.faces)) } }))));

  it.each([0, 1])(
    'whose indices fit both ways count from %i if that gives the shorter edges',
    async (base) => {
      const { points, faces } = models.sphere;
      const model =
        base === 0
          ? { points: [[0, 0, 0], ...points], faces: fromOne(faces) }
          : { points: [...points, [0, 0, 0]], faces };
      const [V, F] = [model.points, fromOne(faces)];
      for (const mesh of [
        await read(mat({ V, F })),
        await read(rows(V), 'a.vert', { 'a.tri': rows(F) }),
        await read(`OFF\n${V.length} ${F.length} 0\n${rows(V)}${rows(F)}`),
      ]) {
        expectModel(mesh, model);
        expect(mesh.notes).toContainEqual(expect.stringMatching(`from ${base}, which gives the shorter`));
      }
    },
  );
});

describe('a vertex that is not finite', () => {
  const WRITERS = {
    ...Object.fromEntries(
      [
        'off',
        'binaryOff',
        'obj',
        'ply',
        'binaryPly',
        'vtk',
        'gifti',
        'freeSurfer',
        'freeSurferText',
        'tosca',
      ].map((name) => [name, write[name]]),
    ),
    glb: (model) => write.glb(write.gltfParts(model)),
    mni,
    vtp: (model) => vtkXml([model]),
    threeMf: (model) => threeMf(modelXml(`<object id="1">${meshXml(model)}</object>`)),
    npz: ({ points, faces }) => npz({ V: points, F: fans(faces) }),
  };
  const withVertex = (vertex) => ({ points: [vertex, ...PYRAMID.points], faces: fromOne(PYRAMID.faces) });

  it.each(Object.entries(WRITERS))('is left out of %s if no face uses it', async (_, writer) => {
    const model = withVertex([NaN, 1, -Infinity]);
    const mesh = await read(writer(model));
    expectModel(mesh, withVertex(PYRAMID.points[0]));
    expect(mesh.notes).toContainEqual(expect.stringMatching(/without finite coordinates.*: 1/));
    const used = { ...model, points: model.points.with(3, [0, NaN, 0]) };
    await expectRefusal(read(writer(used)), /line \d+: "NaN"|vertex 3: a coordinate is NaN/);
  });

  it.each(['nan', '-nan(ind)', '1.#QNAN', '-1.#IND00', 'Inf', 'NA', '1e999'])(
    'may be spelled %s',
    async (word) => {
      const text = write.obj(withVertex([0, 0, word]));
      expectModel(await read(text), withVertex(PYRAMID.points[0]));
      await expectRefusal(read(`${text}f 1 2 3\n`), `line 1: "${word}" is not a finite number`);
    },
  );

  it("is left out of the API's input, which stays as it was", async () => {
    const { positions, triangles } = sphere(1);
    const input = { positions: Float64Array.of(...positions, NaN, NaN, NaN), triangles };
    expect((await inspect(input)).repairs.unusedVertices).toBe(1);
    const spectra = [];
    for (const mesh of [input, { positions, triangles }]) {
      const shape = await analyze(mesh, { backend: 'cpu', threads: 1, k: 5 });
      spectra.push((await shape.spectrum()).eigenvalues);
      shape.dispose();
    }
    expect(spectra[0]).toEqual(spectra[1]);
    expect(input.positions.at(-1)).toBeNaN();
  });
});

describe('formats that are not read', () => {
  const { points, faces } = modelOf(cube());
  it.each([
    [
      'a.mz3',
      ['MZ', pack('Uint16', 3), pack('Int32', [12, 8, 0, faces]), pack('Float32', points)],
      /MZ3.*Surfice/,
    ],
    ['a.byu', `1 8 12 36\n1 12\n${rows(points)}`, /BYU.*ParaView/],
    ['a.gts', `8 18 12 GtsSurface GtsFace GtsEdge GtsVertex\n${rows(points)}`, /GTS.*gts2stl/],
    ['a.msh', '$MeshFormat\n4.1 0 8\n', /Gmsh.*out\.vtk/],
    ['a.usda', '#usda 1.0\n', /USD.*Blender/],
    ['a.usdc', 'PXR-USDC\0\0', /USD.*Blender/],
    ['a.step', 'ISO-10303-21;\n', /STEP/],
  ])('%s is named, by its name or its content', async (name, content, message) => {
    for (const given of [name, undefined, 'a.stl', 'a.off'])
      await expectRefusal(read(content, given), message, 'unsupported-file');
    await expectRefusal(read('8 18 12\n', `${name}.gz`), message, 'unsupported-file');
  });

  it('other numbers are not taken for STL, whatever their size', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('Int32', 'Uint16', 'Float32', 'Float64', 'Uint8'),
        fc.integer({ min: 2, max: 90 }),
        fc.nat(60),
        async (type, count, spare) => {
          const random = seededRandom(count);
          const data = pack(
            type,
            Array.from({ length: 50 * count + spare }, () => 250 * random()),
          );
          const bytes = bytesOf(
            new Uint8Array(80).fill(1),
            pack('Uint32', count),
            data.subarray(0, 50 * count + spare),
          );
          await expectRefusal(read(bytes, 'a.dat'), /none of/, 'unknown-format');
        },
      ),
      { seed: 1, examples: [['Int32', 3, 0]] },
    ));
});
