// Combinations of the basis: kept in it for a restart, or taken out as eigenfunctions.
import type { Seat } from './cohorts.js';
import { MOST_FLOPS, type Dispatch } from './command-queue.js';
import { columnSpans, type ColumnChunks } from './column-chunks.js';
import type { KrylovBasis, RowChunk } from './krylov-basis.js';
import { workgroupsFor } from './pipeline-cache.js';
import {
  BAND_PLANES,
  evenSpans,
  QUAD_BYTES,
  quadsIn,
  TILE_BYTES,
  TILE_FLOPS,
  tileSmallMatrix,
  type Span,
} from './tiles.js';
import { buildInWorkspace, withWorkspace, type Workspace } from './workspace.js';

/** Row-major. */
export interface Mix {
  values: Float32Array;
  rows: number;
  columns: number;
}

function storeMix(workspace: Workspace, { values, rows, columns }: Mix, planes: Span): GPUBuffer {
  const first = 4 * planes.first;
  const width = Math.min(4 * planes.count, columns - first);
  const tiles = tileSmallMatrix(
    rows,
    width,
    BAND_PLANES,
    (row, column) => values[row * columns + first + column],
  );
  return workspace.store('the Ritz coefficients', tiles);
}

function* product(
  chunk: RowChunk,
  mix: Mix,
  outputPlanes: number,
  buffers: Dispatch['buffers'],
): Generator<Dispatch> {
  const { planeTiles, rows } = chunk;
  const planes = quadsIn(mix.rows);
  const bandFlops = planeTiles * planes * BAND_PLANES * TILE_FLOPS;
  for (const { first, count } of evenSpans(Math.ceil(outputPlanes / BAND_PLANES), MOST_FLOPS / bandFlops)) {
    yield {
      workgroups: workgroupsFor(planeTiles) * count,
      parameters: { planeTiles, planes, outputPlanes, rows, firstBand: first, bands: count },
      buffers: { tall: chunk.buffer, ...buffers },
      flops: count * bandFlops,
      bytes: planeTiles * (planes + count * BAND_PLANES) * TILE_BYTES,
      steps: planes + 4 * BAND_PLANES,
      invocations: planeTiles * count,
    };
  }
}

/** `owner` holds the basis. */
export function restartBasis(owner: Seat, basis: KrylovBasis, mix: Mix): Promise<void> {
  const { pipelines, queue } = owner.context;
  return withWorkspace(
    owner.context,
    async (workspace) => {
      const kernel = await pipelines.get('ritzVectors', { PLANES: BAND_PLANES, FINISH: false });
      const keptPlanes = mix.columns / 4;
      const small = storeMix(workspace, mix, { first: 0, count: keptPlanes });
      const outputPlanes = keptPlanes + basis.blockPlanes;
      const output = workspace.allocate(
        'a row of the basis',
        outputPlanes * basis.chunks[0].planeTiles * TILE_BYTES,
      );
      await workspace.ready();
      owner.throwIfUnusable();
      for (const chunk of basis.chunks) {
        const { buffer, offset } = chunk.buffer;
        const planeBytes = chunk.planeTiles * TILE_BYTES;
        for (const dispatch of product(chunk, mix, keptPlanes, { small, output }))
          queue.dispatch(kernel, { ...dispatch, account: owner.work });
        // A buffer cannot be copied onto itself, so the next block goes round by the output too.
        const nextBlock = {
          fromOffset: offset + (1 + mix.rows / 4) * planeBytes,
          bytes: basis.blockPlanes * planeBytes,
        };
        queue.submit([
          { from: buffer, ...nextBlock, to: output, toOffset: keptPlanes * planeBytes },
          { from: output, to: buffer, toOffset: offset + planeBytes, bytes: outputPlanes * planeBytes },
        ]);
      }
    },
    owner.work,
  );
}

export function extractEigenfunctions(
  owner: Seat,
  basis: KrylovBasis,
  mix: Mix,
  vertexOfRow: Uint32Array,
): Promise<ColumnChunks> {
  const { context } = owner;
  return buildInWorkspace(
    context,
    (kept) =>
      withWorkspace(
        context,
        async (workspace) => {
          const kernel = await context.pipelines.get('ritzVectors', { PLANES: BAND_PLANES, FINISH: true });
          const chunks = columnSpans(context, basis.size, mix.columns).map((quads) => ({
            quads,
            buffer: kept.allocate('a block of vectors', basis.size * quads.count * QUAD_BYTES),
          }));
          const mixes = chunks.map(({ quads }) => storeMix(workspace, mix, quads));
          const vertices = basis.chunks.map(({ firstRow, rows }) =>
            workspace.store('the vertex order', vertexOfRow.subarray(firstRow, firstRow + rows)),
          );
          await kept.ready();
          await workspace.ready();
          owner.throwIfUnusable();
          for (const [row, rowChunk] of basis.chunks.entries()) {
            for (const [column, { quads, buffer }] of chunks.entries()) {
              const buffers = { small: mixes[column], output: buffer, vertexOfRow: vertices[row] };
              for (const dispatch of product(rowChunk, mix, quads.count, buffers))
                context.queue.dispatch(kernel, { ...dispatch, account: owner.work });
            }
          }
          return { workspace: kept, vertexCount: basis.size, count: mix.columns, chunks };
        },
        owner.work,
      ),
    owner.work,
  );
}
