// Weights and descriptors, a slice of rows at a time: one kernel gathers the terms, the next sums and finishes them.
import type { KernelRequest } from '../types.js';
import type { ColumnChunks } from './column-chunks.js';
import { MOST_FLOPS } from './command-queue.js';
import type { GpuContext } from './gpu-context.js';
import { tileKernelTable, tileTransform, type KernelTable } from './kernel-table.js';
import { workgroupsFor, type Kernel } from './pipeline-cache.js';
import { evenSpans, QUAD_BYTES, quadsIn, TILE_BYTES, TILE_FLOPS } from './tiles.js';
import { withWorkspace } from './workspace.js';

const MOST_SLICE_BYTES = 64 * 2 ** 20;

interface Slice {
  firstRow: number;
  rows: number;
  planeTiles: number;
  buffers: { terms: GPUBuffer; edges?: GPUBuffer; outputs: GPUBuffer };
}

function compile({ pipelines }: GpuContext, { edges, term, finish }: KernelRequest, table: KernelTable) {
  return Promise.all([
    pipelines.get('kernelTerms', {
      ON_VERTICES: !edges,
      PRODUCT: term === 'product',
      SQUARED_DIFFERENCE: term === 'squared-difference',
    }),
    pipelines.get('kernelSums', {
      PLANES: table.bandPlanes,
      NORM: finish.kind === 'norm',
      LOG_SPECTRUM: finish.kind === 'log-spectrum',
    }),
  ]);
}

function gatherTerms(kernel: Kernel, columns: ColumnChunks, neededPlanes: number, slice: Slice): void {
  const { firstRow, rows, planeTiles } = slice;
  for (const { quads, buffer } of columns.chunks) {
    const planes = Math.min(quads.count, neededPlanes - quads.first);
    if (planes <= 0) return;
    columns.workspace.context.queue.dispatch(kernel, {
      workgroups: workgroupsFor(planeTiles * planes),
      parameters: {
        planeTiles,
        rows,
        firstPlane: quads.first,
        planes,
        quads: quads.count,
        firstVertex: firstRow,
      },
      buffers: { ...slice.buffers, eigenfunctions: buffer },
      flops: planeTiles * planes * 16,
      bytes: 2 * planeTiles * planes * TILE_BYTES,
      steps: 2,
      invocations: planeTiles * planes,
    });
  }
}

export async function evaluateKernel(columns: ColumnChunks, request: KernelRequest): Promise<Float32Array> {
  const { context } = columns.workspace;
  const { edges, sums, finish } = request;
  const rowCount = edges ? edges.length / 2 : columns.vertexCount;
  const outputCount = { each: sums, norm: 1, 'log-spectrum': 6 }[finish.kind];
  const result = new Float32Array(outputCount * rowCount);
  if (result.length === 0 || sums === 0) return result;
  const table = tileKernelTable(request, columns.count);
  const tileBytes = Math.max(table.planes * TILE_BYTES, outputCount * QUAD_BYTES);
  const tileFlops = (table.products + (finish.kind === 'log-spectrum' ? 3 * quadsIn(sums) : 0)) * TILE_FLOPS;
  const mostTiles = Math.min(
    Math.min(context.chunkBytes, MOST_SLICE_BYTES) / tileBytes,
    MOST_FLOPS / tileFlops,
  );
  const spans = evenSpans(quadsIn(rowCount), mostTiles);

  await withWorkspace(context, async (workspace) => {
    const [kernelTerms, kernelSums] = await compile(context, request, table);
    const store = (data: ArrayBufferView) => workspace.store('a table of coefficients', data);
    const logSpectrum = finish.kind === 'log-spectrum' ? finish : undefined;
    const tables = {
      small: store(table.tiles),
      bands: store(table.bands),
      transform: logSpectrum && store(tileTransform(logSpectrum.transform, sums, table)),
    };
    const terms = workspace.allocate('a row of terms', spans[0].count * table.planes * TILE_BYTES);
    const slices = spans.map(({ first, count: planeTiles }): Slice => {
      const [firstRow, end] = [4 * first, Math.min(4 * (first + planeTiles), rowCount)];
      const outputs = workspace.allocate('a row of results', planeTiles * outputCount * QUAD_BYTES);
      const ends = edges && workspace.store('the edges', edges.subarray(2 * firstRow, 2 * end));
      return { firstRow, rows: end - firstRow, planeTiles, buffers: { terms, edges: ends, outputs } };
    });
    await workspace.ready();
    columns.workspace.throwIfUnusable();

    for (const slice of slices) {
      const { planeTiles, buffers } = slice;
      gatherTerms(kernelTerms, columns, table.planes, slice);
      context.queue.dispatch(kernelSums, {
        workgroups: workgroupsFor(planeTiles),
        parameters: { planeTiles, sums, floor: logSpectrum?.floor },
        buffers: { ...tables, tall: terms, outputs: buffers.outputs },
        flops: planeTiles * tileFlops,
        bytes: planeTiles * (table.planes * TILE_BYTES + outputCount * QUAD_BYTES),
        steps: table.products / table.bandPlanes + table.bands.length,
        invocations: planeTiles,
      });
    }
    await workspace.read(
      slices.map(({ firstRow, rows, planeTiles, buffers }) => ({
        buffer: buffers.outputs,
        floats: 4 * planeTiles * outputCount,
        receive(values) {
          for (let output = 0; output < outputCount; output++) {
            const start = 4 * planeTiles * output;
            result.set(values.subarray(start, start + rows), output * rowCount + firstRow);
          }
        },
      })),
    );
  });
  return result;
}
