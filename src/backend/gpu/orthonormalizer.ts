// Gram-Schmidt and Cholesky-QR on one block, in six dispatches and with no read-back.
import { PIVOT_FLOOR, TINY_PIVOT } from '../types.js';
import type { KrylovBasis } from './krylov-basis.js';
import { workgroupsFor } from './pipeline-cache.js';
import { TILE_BYTES, TILE_FLOPS } from './tiles.js';
import type { Workspace } from './workspace.js';

// Short segments give a large GPU enough workgroups and keep each running sum accurate; few keep the final sum cheap.
const LEAST_SEGMENT_TILES = 32;
const MOST_SEGMENTS = 512;

export interface Orthonormalizer {
  run(block: number, first: number, record: number): void;
  readRecords(count: number): Promise<Float32Array>;
}

export async function createOrthonormalizer(
  workspace: Workspace,
  basis: KrylovBasis,
  recordCount: number,
  weigh: (block: number) => number,
): Promise<Orthonormalizer> {
  const { pipelines, queue } = workspace.context;
  const { blockPlanes, chunks } = basis;
  const variant = { PLANES: blockPlanes };
  const [gram, sumCoefficients, project, cholesky, divideBlock] = await Promise.all([
    pipelines.get('gram', variant),
    pipelines.get('sumCoefficients', variant),
    pipelines.get('project', variant),
    pipelines.get('cholesky', { ...variant, PIVOT_FLOOR: PIVOT_FLOOR.f32, TINY_PIVOT }),
    pipelines.get('divideBlock', variant),
  ]);

  const segmentTiles = Math.max(LEAST_SEGMENT_TILES, Math.ceil(chunks[0].planeTiles / MOST_SEGMENTS));
  const segments = Math.ceil(chunks[0].planeTiles / segmentTiles);
  const coefficientBytes = basis.planes * blockPlanes * TILE_BYTES;
  const coefficients = workspace.allocate('a projection', coefficientBytes);
  const partials = workspace.allocate('a projection', segments * coefficientBytes);
  const recordFloats = 2 * (4 * blockPlanes) ** 2;
  const records = workspace.store('the Lanczos coefficients', new Float32Array(recordCount * recordFloats));

  function sumProducts(leadPlane: number, nextPlane: number, planes: number, block: number): void {
    const blockPlane = basis.planeOf(weigh(block));
    const columns = { leadPlane, nextPlane, planes, blockPlane };
    for (const [index, { buffer, planeTiles }] of chunks.entries()) {
      queue.dispatch(gram, {
        workgroups: segments * workgroupsFor(planes),
        parameters: { planeTiles, segments, segmentTiles, ...columns, accumulate: index },
        buffers: { basis: buffer, partials },
        flops: planeTiles * planes * blockPlanes * TILE_FLOPS,
        bytes: planeTiles * (leadPlane === blockPlane ? planes : planes + blockPlanes) * TILE_BYTES,
      });
    }
  }

  function projectOut(firstPlane: number, block: number): void {
    const planes = 1 + basis.planeOf(block) - firstPlane;
    const tiles = planes * blockPlanes;
    sumProducts(0, firstPlane, planes, block);
    queue.dispatch(sumCoefficients, {
      workgroups: planes,
      parameters: { segments, planes },
      buffers: { partials, coefficients },
      flops: segments * tiles * 16,
      bytes: segments * tiles * TILE_BYTES,
    });
    for (const { buffer, planeTiles } of chunks) {
      queue.dispatch(project, {
        workgroups: workgroupsFor(planeTiles),
        parameters: { planeTiles, firstPlane, planes: planes - 1, nullPlanes: Number(basis.hasNullVector) },
        buffers: { tall: buffer, small: coefficients },
        flops: planeTiles * tiles * TILE_FLOPS,
        bytes: planeTiles * (planes + 2 * blockPlanes) * TILE_BYTES,
      });
    }
  }

  function normalize(firstPlane: number, block: number, record: number): void {
    const blockPlane = basis.planeOf(block);
    sumProducts(blockPlane, blockPlane + 1, blockPlanes, block);
    queue.dispatch(cholesky, {
      workgroups: 1,
      parameters: { segments, planes: 1 + blockPlane - firstPlane, record },
      buffers: { partials, coefficients, records },
      flops: segments * blockPlanes ** 2 * 16,
      bytes: segments * blockPlanes ** 2 * TILE_BYTES,
    });
    for (const { buffer, planeTiles } of chunks) {
      queue.dispatch(divideBlock, {
        workgroups: workgroupsFor(planeTiles),
        parameters: { planeTiles, blockPlane, record },
        buffers: { basis: buffer, records },
        flops: (planeTiles * blockPlanes ** 2 * TILE_FLOPS) / 2,
        bytes: 2 * planeTiles * blockPlanes * TILE_BYTES,
      });
    }
  }

  return {
    run(block, first, record) {
      const firstPlane = basis.planeOf(Math.min(first, block));
      projectOut(firstPlane, block);
      normalize(firstPlane, block, record);
    },

    async readRecords(count) {
      const result = new Float32Array(count * recordFloats);
      await workspace.read([
        { buffer: records, floats: result.length, receive: (values) => result.set(values) },
      ]);
      return result;
    },
  };
}
