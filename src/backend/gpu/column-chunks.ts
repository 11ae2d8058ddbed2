// Eigenfunctions on the device. They are cut by columns, so that both ends of any edge lie in one buffer.
import type { Reals } from '../types.js';
import type { GpuContext } from './gpu-context.js';
import { evenSpans, QUAD_BYTES, quadsIn, type Span } from './tiles.js';
import { buildInWorkspace, type Workspace } from './workspace.js';

export interface ColumnChunks {
  workspace: Workspace;
  vertexCount: number;
  count: number;
  /** Each is row-major, vertices × quads of eigenfunctions. Columns past the last are zero. */
  chunks: { quads: Span; buffer: GPUBuffer }[];
}

export function columnSpans(context: GpuContext, vertexCount: number, count: number): Span[] {
  return evenSpans(quadsIn(count), context.chunkBytes / (vertexCount * QUAD_BYTES));
}

function copyRows(
  from: Reals,
  fromStride: number,
  to: Float32Array,
  toStride: number,
  rows: number,
  width: number,
) {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < width; column++)
      to[row * toStride + column] = from[row * fromStride + column];
  }
}

function columnsIn(quads: Span, count: number): number {
  return Math.min(4 * quads.count, count - 4 * quads.first);
}

/** `values` is row-major, vertexCount × count. */
export function storeColumns(
  context: GpuContext,
  vertexCount: number,
  count: number,
  values: Reals,
): Promise<ColumnChunks> {
  return buildInWorkspace(context, async (workspace) => {
    const chunks = columnSpans(context, vertexCount, count).map((quads) => {
      const piece = new Float32Array(vertexCount * 4 * quads.count);
      copyRows(
        values.subarray(4 * quads.first),
        count,
        piece,
        4 * quads.count,
        vertexCount,
        columnsIn(quads, count),
      );
      return { quads, buffer: workspace.store('a block of vectors', piece) };
    });
    await workspace.ready();
    return { workspace, vertexCount, count, chunks };
  });
}

export async function readColumns({
  workspace,
  vertexCount,
  count,
  chunks,
}: ColumnChunks): Promise<Float32Array> {
  const values = new Float32Array(vertexCount * count);
  await workspace.read(
    chunks.map(({ quads, buffer }) => ({
      buffer,
      floats: vertexCount * 4 * quads.count,
      receive: (piece) =>
        copyRows(
          piece,
          4 * quads.count,
          values.subarray(4 * quads.first),
          count,
          vertexCount,
          columnsIn(quads, count),
        ),
    })),
  );
  return values;
}
