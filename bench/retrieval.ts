// The paper's last figure, in numbers: index some poses, and ask for each region's nearest in the other shapes.
import { parseArgs } from 'node:util';
import { readDataset } from '../src/cli/commands/evaluate-dataset.js';
import { expandInputs } from '../src/cli/inputs.js';
import { formatTable } from '../src/cli/terminal/format.js';
import { mirrorMap, overlapMeasure, sampleDataset, type ShapeClass } from '../src/evaluation/index.js';
import { analyze, createBackend, DEFAULTS, RegionIndex, type Options } from '../src/index.js';
import { indexRange } from '../src/mesh/indices.js';
import { toMesh, type MeshInput } from '../src/mesh/mesh-input.js';

/** Two regions are the same part, or twins, from this overlap on. The stricter one is that of the paper's tables. */
const OVERLAPS = [0.5, 0.75];

interface IndexedClass {
  name: string;
  /** By pose, its regions as vertices of the null shape. */
  regions: Map<string, { vertices: Uint32Array }[]>;
  overlapsOf: ReturnType<typeof overlapMeasure>;
}

async function addClass(index: RegionIndex, shapeClass: ShapeClass, options: Options): Promise<IndexedClass> {
  const regions: IndexedClass['regions'] = new Map();
  const addPose = async (name: string, mesh: MeshInput, nullVertices: ArrayLike<number>) => {
    const shape = await analyze(mesh, options);
    const detection = await shape.detect();
    index.add(name, await shape.describe(detection));
    shape.dispose();
    regions.set(
      name,
      detection.regions.map(({ vertices }) => ({ vertices: vertices.map((vertex) => nullVertices[vertex]) })),
    );
  };
  const { name, mesh, mirror = mirrorMap(mesh) } = await shapeClass.readNull();
  const identity = indexRange(toMesh(mesh).positions.length / 3);
  await addPose(name, mesh, identity);
  for (const pose of shapeClass.shapes) {
    const { mesh, truth } = await pose.read();
    if (truth.vertices)
      throw new Error('Retrieval needs a label for every vertex: give poses with one vertex order.');
    await addPose(pose.name, mesh, truth.nullVertices);
  }
  const overlapsOf = overlapMeasure(mesh, mesh, { nullVertices: identity, mirroredNullVertices: mirror });
  return { name: shapeClass.name, regions, overlapsOf };
}

/** Per query, the overlap of its best match in the whole index, and of its best match in each other pose. */
function queryClass(index: RegionIndex, { regions, overlapsOf }: IndexedClass) {
  const inIndex: number[] = [];
  const inEachPose: number[] = [];
  for (const [query, queryRegions] of regions) {
    const others = [...regions].filter(([name]) => name !== query);
    const tables = new Map(others.map(([name, found]) => [name, overlapsOf(found, queryRegions)]));
    queryRegions.forEach((_, region) => {
      const hits = index.search(index.description(query), region, { count: index.size, exclude: query });
      // A match on another figure has no ground truth, and counts as wrong.
      const overlapOf = (hit?: (typeof hits)[number]) =>
        (hit && tables.get(hit.name)?.[region][hit.region]) ?? 0;
      inIndex.push(overlapOf(hits[0]));
      inEachPose.push(...others.map(([name]) => overlapOf(hits.find((hit) => hit.name === name))));
    });
  }
  return { inIndex, inEachPose };
}

/** `args` name poses with one vertex order per figure, such as a folder with the TOSCA files; else the samples. */
export async function benchRetrieval(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const flags = { preset: text, weight: text, descriptor: { ...text, default: DEFAULTS.descriptor } };
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const dataset =
    positionals.length > 0 ? await readDataset(await expandInputs(positionals)) : sampleDataset();
  const index = new RegionIndex();
  const classes: IndexedClass[] = [];
  const backend = await createBackend();
  const options = { ...(values as Options), backend };
  try {
    for (const shapeClass of dataset) classes.push(await addClass(index, shapeClass, options));
  } finally {
    backend.dispose();
  }
  const results = classes.map((indexed) => ({ name: indexed.name, ...queryClass(index, indexed) }));
  results.push({
    name: 'all',
    inIndex: results.flatMap(({ inIndex }) => inIndex),
    inEachPose: results.flatMap(({ inEachPose }) => inEachPose),
  });
  const shares = (overlaps: number[]) =>
    OVERLAPS.map(
      (least) =>
        `${((100 * overlaps.filter((overlap) => overlap >= least).length) / overlaps.length).toFixed(1)}%`,
    );
  const columns = ['whole index', 'each pose'].flatMap((scope) =>
    OVERLAPS.map((least) => `${scope} ≥ ${least}`),
  );
  const rows = results.map(({ name, inIndex, inEachPose }) => [
    name,
    inIndex.length,
    ...shares(inIndex),
    ...shares(inEachPose),
  ]);
  console.log(
    `Best matches that are the same part or its twin\n${formatTable(['figure', 'queries', ...columns], rows)}`,
  );
}
