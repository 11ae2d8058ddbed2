import type { Matrix, Neighbours, Product, Search } from '../dense-types.js';
import { MOST_FLOPS } from './command-queue.js';
import type { GpuContext } from './gpu-context.js';
import { WORKGROUP_SIZE, workgroupsFor } from './pipeline-cache.js';
import { evenSpans, QUAD_BYTES } from './tiles.js';
import { withWorkspace, type Workspace } from './workspace.js';

/** An invocation sums this many terms of a product, and the CPU sums those sums. */
const SEGMENT_TERMS = 256;
/** What a workgroup of the search takes in one turn. */
const TURN_POINTS = 8 * WORKGROUP_SIZE;
/** As the −½|p|² of padding, which is then nearest to nothing. */
const FAR = -1e30;

/** Uploads each matrix once, however many jobs use it. */
function uploader(workspace: Workspace, layOut: (matrix: Matrix) => Float32Array) {
  const buffers = new Map<Matrix, GPUBuffer>();
  return (matrix: Matrix) => {
    const buffer = buffers.get(matrix) ?? workspace.store("a map's points", layOut(matrix));
    buffers.set(matrix, buffer);
    return buffer;
  };
}

async function multiply(workspace: Workspace, products: readonly Product[]): Promise<Matrix[]> {
  const { pipelines, queue } = workspace.context;
  const kernel = await pipelines.get('denseProduct');
  const upload = uploader(workspace, ({ values }) => values);
  const jobs = products.map(({ left, right, transposed }) => {
    const [rows, rowStep, termStep] = transposed
      ? [left.columns, 1, left.columns]
      : [left.rows, left.columns, 1];
    const { rows: terms, columns } = right;
    const segments = Math.ceil(terms / SEGMENT_TERMS);
    const partials = workspace.allocate("a map's points", 4 * segments * rows * columns);
    return {
      parameters: { rows, columns, terms, rowStep, termStep, segments, segmentTerms: SEGMENT_TERMS },
      buffers: { left: upload(left), right: upload(right), partials },
      product: { rows, columns, values: new Float32Array(rows * columns) },
    };
  });
  await workspace.ready();
  for (const { parameters, buffers } of jobs) {
    const { rows, columns, terms, segments } = parameters;
    const invocations = segments * Math.ceil(rows / 4) * Math.ceil(columns / 4);
    queue.dispatch(kernel, {
      workgroups: workgroupsFor(invocations),
      invocations,
      steps: Math.min(terms, SEGMENT_TERMS),
      parameters,
      buffers,
      flops: 2 * rows * columns * terms,
      bytes: 4 * ((rows + columns) * terms + segments * rows * columns),
    });
  }
  await workspace.read(
    jobs.map(({ parameters, buffers, product: { values } }) => ({
      buffer: buffers.partials,
      floats: parameters.segments * values.length,
      receive(partials) {
        for (let start = 0; start < partials.length; start += values.length) {
          for (let at = 0; at < values.length; at++) values[at] += partials[start + at];
        }
      },
    })),
  );
  return jobs.map(({ product }) => product);
}

const paddedCount = ({ rows }: Matrix) => Math.ceil(rows / TURN_POINTS) * TURN_POINTS;

/** As shaders/nearest.wgsl reads points. */
function byAxis(points: Matrix): Float32Array {
  const { rows, columns, values } = points;
  const count = paddedCount(points);
  const laidOut = new Float32Array(count * (columns + 1)).fill(FAR, count * columns);
  for (let row = 0; row < rows; row++) {
    let squared = 0;
    for (let axis = 0; axis < columns; axis++)
      squared += (laidOut[axis * count + row] = values[row * columns + axis]) ** 2;
    laidOut[columns * count + row] = -squared / 2;
  }
  return laidOut;
}

async function search(workspace: Workspace, searches: readonly Search[]): Promise<Neighbours[]> {
  const { pipelines, queue } = workspace.context;
  const kernel = await pipelines.get('nearest');
  const upload = uploader(workspace, byAxis);
  const oneWay = (queries: Matrix, points: Matrix) => {
    const nearest = workspace.allocate("a map's points", Math.ceil(queries.rows / 4) * QUAD_BYTES);
    const buffers = { queries: upload(queries), points: upload(points), nearest };
    return { queries, points, buffers, found: new Uint32Array(queries.rows) };
  };
  const jobs = searches.map(([first, second]) => [oneWay(first, second), oneWay(second, first)]);
  await workspace.ready();
  for (const { queries, points, buffers } of jobs.flat()) {
    const [queryQuads, pointQuads, axes] = [
      paddedCount(queries) / 4,
      paddedCount(points) / 4,
      points.columns,
    ];
    const quadFlops = 2 * 16 * pointQuads * axes;
    for (const { first, count } of evenSpans(
      Math.ceil(queries.rows / 4),
      Math.ceil(MOST_FLOPS / quadFlops),
    )) {
      queue.dispatch(kernel, {
        workgroups: count,
        invocations: count * WORKGROUP_SIZE,
        steps: (paddedCount(points) / TURN_POINTS) * (axes + 1) + Math.log2(WORKGROUP_SIZE),
        parameters: { queryQuads, pointQuads, axes, firstQuad: first, quads: count },
        buffers,
        flops: count * quadFlops,
        bytes: (count + pointQuads) * (axes + 1) * QUAD_BYTES,
      });
    }
  }
  await workspace.read(
    jobs.flat().map(({ buffers, found }) => ({
      buffer: buffers.nearest,
      floats: found.length,
      receive: (indices) => found.set(indices),
    })),
  );
  return jobs.map(([forward, backward]) => ({ forward: forward.found, backward: backward.found }));
}

export const multiplyOnGpu = (context: GpuContext, products: readonly Product[]): Promise<Matrix[]> =>
  withWorkspace(context, (workspace) => multiply(workspace, products));

export const nearestOnGpu = (context: GpuContext, searches: readonly Search[]): Promise<Neighbours[]> =>
  withWorkspace(context, (workspace) => search(workspace, searches));
