// Runs in the page of chromium-reference.test.ts, and samples its results where the reference does.
import { analyze, readMesh } from '../../src/index.js';
import { orthogonalityError } from '../eigen/measures.js';

async function tabulate(names, measure) {
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await measure(name)])));
}

async function orthogonalityOf(shape) {
  const { eigenvalues, eigenvectors, mass } = await shape.spectrum();
  const [k, { area }] = [eigenvalues.length, shape.parts[0]];
  const atAreaOne = eigenvectors.filter((_, i) => i % k > 0).map((value) => value * Math.sqrt(area));
  return orthogonalityError({ basis: { count: k - 1, read: () => atAreaOne } }, { mass, area });
}

globalThis.measure = async ({
  mesh: name,
  time,
  timeUnit,
  sampleVertices,
  sampleEdges,
  weights,
  regions,
}) => {
  const mesh = await readMesh(await (await fetch('mesh')).arrayBuffer(), { name });
  const shape = await analyze(mesh, {
    backend: 'gpu',
    preset: 'paper',
    ...(timeUnit === 1 ? { time } : { scale: 0.1 }),
  });
  const ends = shape.edges;
  const edgeIndices = sampleEdges.map(
    ([a, b]) => ends.findIndex((end, i) => i % 2 === 0 && end === a && ends[i + 1] === b) / 2,
  );
  return {
    eigenvalues: [...shape.eigenvalues],
    orthogonality: await orthogonalityOf(shape),
    work: shape.report.work,
    warnings: shape.warnings,
    weights: await tabulate(Object.keys(weights), async (weight) => {
      const { vertices, edges } = await shape.weights({ weight });
      return edges
        ? edgeIndices.map((edge) => edges[edge])
        : sampleVertices.map((vertex) => vertices[vertex]);
    }),
    descriptors: await tabulate(['hks', 'sihks'], async (descriptor) => {
      const { values, dimension } = await shape.pointDescriptors({ descriptor });
      return sampleVertices.flatMap((vertex) => [
        ...values.subarray(vertex * dimension, (vertex + 1) * dimension),
      ]);
    }),
    regions: await tabulate(Object.keys(regions), async (weight) =>
      (await shape.detect({ weight })).regions.map(({ vertices }) => [...vertices]),
    ),
  };
};
