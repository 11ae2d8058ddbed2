// Whatever a caller passes, the only failure is a MeshMserError. The exports are enumerated, so a new one is tried
// too: give it a line in `calls`, and each of its arguments is spoilt in turn as well.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { folderWith } from '../cli/support/command.js';
import { dumbbell } from '../support/shapes.js';

const entries = Object.keys(JSON.parse(readFileSync(new URL('../../package.json', import.meta.url))).exports);
const api = {};
for (const entry of entries.filter((name) => !name.endsWith('.json'))) {
  Object.assign(
    api,
    await import(/* @vite-ignore */ join(import.meta.dirname, '../../src', entry, 'index.ts')),
  );
}

const backend = await api.createBackend({ backend: 'cpu', threads: 1 });
const options = { backend, k: 6 };
const mesh = (await api.transformMesh(dumbbell(0.2, 8), { transformation: 'scale', strength: 1 })).mesh;
const shape = await api.analyze(mesh, options);
afterAll(() => [shape, backend].forEach((owner) => owner.dispose()));

const folder = folderWith({ 'mesh.off': api.writeMesh(mesh, 'off'), 'values.txt': '1\n2\n' });
const detection = await shape.detect();
const { regions } = detection;
const description = await shape.describe(detection);
const points = await shape.pointDescriptors();
const vocabulary = await api.trainVocabulary([points], { words: 2 });
const index = new api.RegionIndex();
index.add('one', description);
const poses = ['a', 'b'].map((name) => ({ name, read: () => mesh }));
const shapeClass = api.classOfPoses('class', poses);
const evaluation = await api.evaluate([shapeClass], options);
const truth = { nullVertices: Uint32Array.from(detection.labels.keys()) };
const content = {
  mesh,
  detection,
  spectrum: await shape.spectrum(),
  weights: await shape.weights(),
  edges: shape.edges,
};
const task = { signal: new AbortController().signal, onProgress() {} };
/** Ends a long call at its first step, after its arguments have been checked. */
const stopped = { signal: AbortSignal.abort(new api.MeshMserError('disposed', 'Stopped.')) };

const methodsOf = (name, object, prototype = Object.getPrototypeOf(object)) =>
  Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([key, { value }]) => typeof value === 'function' && !['constructor', 'dispose'].includes(key))
    .map(([key]) => [`${name}.${key}`, object[key].bind(object)]);
const isClass = (value) => /^class\b/.test(String(value));
const functions = Object.fromEntries([
  ...Object.entries(api).flatMap(([name, value]) =>
    typeof value !== 'function' ? [] : isClass(value) ? methodsOf(name, value, value) : [[name, value]],
  ),
  ...methodsOf('shape', shape),
  ...methodsOf('index', index),
  ['overlap', api.overlapMeasure(mesh, mesh, truth)],
]);

/** Sound arguments. */
const calls = {
  analyze: [mesh, options],
  branchOf: [await shape.tree(), regions[0]],
  classOfPoses: ['class', poses],
  compare: [[{ name: 'a', mesh }], stopped],
  correspond: [mesh, shape, { landmarks: [[0, 1]], mirror: false, ...stopped }],
  detect: [mesh, options],
  detectionJson: [detection, { file: 'a' }],
  estimateMemory: [100, { k: 6 }],
  evaluate: [[shapeClass], { ...options, ...stopped }],
  evaluationCsv: [evaluation],
  evaluationTables: [evaluation],
  exportMap: [
    'npz',
    {
      mesh,
      correspondence: await api.correspond(shape, shape),
      labels: detection.labels,
      fields: { height: content.weights.vertices },
    },
  ],
  exportResult: ['npz', { ...content, fields: { height: content.weights.vertices } }],
  holdsMesh: [Buffer.from('<GIFTI></GIFTI>'), 'a.gii'],
  inspect: [mesh, { weld: true }],
  matchRegions: [
    description,
    description,
    {
      oneToOne: true,
      through: { correspondence: await api.correspond(shape, shape), first: regions, second: regions },
    },
  ],
  outputNames: [['a.off']],
  overlap: [regions, regions],
  overlapMeasure: [mesh, mesh, truth],
  readMesh: [api.writeMesh(mesh, 'off'), { name: 'a.off', readSibling() {} }],
  readMeshFile: [join(folder, 'mesh.off'), { onSideFile() {} }],
  readValues: [Buffer.from('1'), { name: 'a', labels: true }],
  readValuesFile: [join(folder, 'values.txt'), { labels: true }],
  regionMesh: [mesh, regions[0]],
  runBatch: [
    [1],
    {
      createWorker: () => ({ dispose() {} }),
      run() {},
      findResult() {},
      workers: 1,
      memoryBudget: 1,
      ...task,
    },
  ],
  summaryCsv: [[{ file: 'a.off', name: 'a', vertices: 3, milliseconds: 1, error: 'none' }]],
  trainVocabulary: [[points], { words: 2 }],
  transformMesh: [mesh, { transformation: 'noise', strength: 1, seed: 1 }],
  withTransformations: [shapeClass, { transformation: ['isometry', 'noise'], strength: [1], seed: 1 }],
  writeAtomically: [join(folder, 'written'), 'text'],
  writeMesh: [mesh, 'off'],
  'index.add': ['two', description],
  'index.merge': [index],
  'index.search': [description, 0, { count: 1 }],
  'shape.describe': [detection, { vocabulary }],
  'shape.eigenfunction': [1, task],
  'shape.spectrum': [{ part: 0, ...task }],
};

/** The one string is a path that may be written to. */
const WRONG = [
  null,
  true,
  -1,
  NaN,
  5n,
  Symbol('wrong'),
  join(folder, 'wrong'),
  [],
  [null],
  [{}],
  { wrong: 1 },
  () => 1,
];

/** What a call threw that is not a MeshMserError, if anything. */
async function rawFailure(name, values) {
  try {
    const result = await functions[name](...values);
    if (result?.[Symbol.asyncIterator]) for await (const outcome of result) void outcome;
    if (name === 'analyze') result.dispose();
  } catch (error) {
    if (!(error instanceof api.MeshMserError)) return error;
    expect(error.message).toMatch(/^.+$/);
  }
}

/** Each argument, and what lies in it to this depth, replaced by each wrong value. */
function* spoilt(value, depth, path = '') {
  if (path) for (const wrong of [undefined, ...WRONG]) yield [path, wrong];
  const isPlain = Array.isArray(value) || value?.constructor === Object;
  if (depth === 0 || !isPlain || value === stopped) return;
  for (const key of Array.isArray(value) && path ? Object.keys(value).slice(0, 1) : Object.keys(value)) {
    if (value[key] === stopped.signal || value[key] === backend) continue;
    for (const [place, part] of spoilt(
      value[key],
      value[key] === evaluation ? 1 : depth - 1,
      `${path}/${key}`,
    )) {
      yield [place, Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: part })];
    }
  }
}

describe.each(Object.keys(functions))('%s', (name) => {
  const { length } = functions[name];

  it('fails only with a MeshMserError, whatever its arguments are', async () => {
    const wrong = fc.constantFrom(...WRONG);
    // These make any call wrong, so that none does its work.
    const unfit = fc.constantFrom(true, 5n, Symbol('wrong'));
    const sound = fc.constantFrom(mesh, detection, description, regions[0], shape, 'ply', undefined);
    const values = fc.oneof(
      fc.array(wrong, { minLength: length > 0 ? 0 : 1, maxLength: 3 }),
      fc
        .tuple(
          fc.array(name === 'writeAtomically' || length === 0 ? wrong : fc.oneof(sound, wrong), {
            maxLength: 2,
          }),
          unfit,
        )
        .map(([first, last]) => [...first, last]),
    );
    const property = fc.asyncProperty(values, async (given) => {
      const failure = await rawFailure(name, given);
      if (failure) throw failure;
    });
    await fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
  });

  if (length > 0) {
    it('refuses a first argument that fits nothing', async () => {
      const call = async () => functions[name](Symbol('wrong'), ...(calls[name]?.slice(1) ?? []));
      await expect(call()).rejects.toBeInstanceOf(api.MeshMserError);
    });
  }

  if (calls[name]) {
    it('fails only with a MeshMserError if one part of a sound call is wrong', async () => {
      const failures = new Map();
      for (const [place, values] of spoilt(calls[name], 4)) {
        const isUnstopped = calls[name].includes(stopped) && !values.includes(stopped);
        const failure = isUnstopped ? undefined : await rawFailure(name, values);
        if (failure) failures.set(place, String(failure));
      }
      expect(failures.size, [...failures].join('\n')).toBe(0);
    });
  }
});
