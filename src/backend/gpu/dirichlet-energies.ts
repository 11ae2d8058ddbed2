import { addRows } from '../../support/arrays.js';
import type { EnergyTerms } from '../types.js';
import type { ColumnChunks } from './column-chunks.js';
import { workgroupsFor } from './pipeline-cache.js';
import { evenSpans, QUAD_BYTES } from './tiles.js';
import { withWorkspace } from './workspace.js';

/** The device sums this many edges in f32, and the CPU sums those sums in f64. */
const SEGMENT_EDGES = 128;
const EDGE_BYTES = 8;

/** φᵀWφ for each eigenfunction. */
export function dirichletEnergies(columns: ColumnChunks, terms: EnergyTerms): Promise<Float64Array> {
  const { context, account } = columns.workspace;
  return withWorkspace(
    context,
    async (workspace) => {
      const kernel = await context.pipelines.get('dirichletEnergy');
      const segmentBytes = Math.max(SEGMENT_EDGES * EDGE_BYTES, columns.chunks[0].quads.count * QUAD_BYTES);
      const mostEdges = Math.floor(context.chunkBytes / segmentBytes) * SEGMENT_EDGES;
      const pieces = evenSpans(terms.weights.length, mostEdges).flatMap(({ first, count }) => {
        const edges = workspace.store('the edges', terms.edges.subarray(2 * first, 2 * (first + count)));
        const weights = workspace.store('the edges', terms.weights.subarray(first, first + count), 4 * count);
        return columns.chunks.map(({ quads, buffer }) => {
          const sums = Math.ceil(count / SEGMENT_EDGES) * quads.count;
          const partials = workspace.allocate('the edges', sums * QUAD_BYTES);
          return { count, quads, sums, buffers: { eigenfunctions: buffer, edges, weights, partials } };
        });
      });
      await workspace.ready();
      columns.workspace.throwIfUnusable();

      for (const { count, quads, sums, buffers } of pieces) {
        context.queue.dispatch(kernel, {
          workgroups: workgroupsFor(sums),
          parameters: { edges: count, segmentEdges: SEGMENT_EDGES, quads: quads.count },
          buffers,
          flops: 4 * count * 4 * quads.count,
          bytes: count * (EDGE_BYTES + 4) + columns.vertexCount * quads.count * QUAD_BYTES,
          steps: Math.min(count, SEGMENT_EDGES),
          invocations: sums,
          account,
        });
      }
      const energies = new Float64Array(columns.count + 3);
      await workspace.read(
        pieces.map(({ quads, sums, buffers }) => ({
          buffer: buffers.partials,
          floats: 4 * sums,
          receive: (values) =>
            addRows(
              energies.subarray(4 * quads.first, 4 * (quads.first + quads.count)),
              values,
              4 * quads.count,
            ),
        })),
      );
      return energies.slice(0, columns.count);
    },
    account,
  );
}
