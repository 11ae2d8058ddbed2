// Gram-Schmidt and Cholesky-QR on one block, in six dispatches and with no read-back.
import { PIVOT_FLOOR, TINY_PIVOT } from '../types.js';
import type { Seat } from './cohorts.js';
import type { KrylovBasis } from './krylov-basis.js';
import { WORKGROUP_SIZE, workgroupsFor } from './pipeline-cache.js';
import { TILE_BYTES, TILE_FLOPS } from './tiles.js';

// Short segments give a large GPU enough workgroups and keep each running sum accurate; few keep the final sum cheap.
const LEAST_SEGMENT_TILES = 192;
const MOST_SEGMENTS = 512;
/** More would share the loads of X further, but leave each plane too few lanes to read whole cache lines. */
const MOST_GROUP_PLANES = 8;
/** From here on, there are planes enough for a lane each. */
const WIDE_PLANES = 48;

export interface Orthonormalizer {
  run(block: number, first: number, record: number): void;
  readRecords(count: number): Promise<Float32Array>;
}

export async function createOrthonormalizer(
  seat: Seat,
  basis: KrylovBasis,
  recordCount: number,
  weigh: (block: number) => number,
): Promise<Orthonormalizer> {
  const { pipelines } = seat.context;
  const { blockPlanes, chunks } = basis;
  const segmentTiles = Math.max(LEAST_SEGMENT_TILES, 2 * Math.ceil(chunks[0].planeTiles / MOST_SEGMENTS / 2));
  const segments = Math.ceil(chunks[0].planeTiles / segmentTiles);
  const coefficientBytes = basis.planes * blockPlanes * TILE_BYTES;
  const coefficients = seat.allocate('a projection', coefficientBytes);
  const partials = seat.allocate('a projection', segments * coefficientBytes);
  const recordFloats = 2 * (4 * blockPlanes) ** 2;
  const records = seat.store('the Lanczos coefficients', new Float32Array(recordCount * recordFloats));

  const variant = { PLANES: blockPlanes };
  const [gram, wideGram, sumCoefficients, project, cholesky, divideBlock] = await Promise.all([
    pipelines.get('gram', { ...variant, WIDE: false }),
    pipelines.get('gram', { ...variant, WIDE: basis.planes >= WIDE_PLANES }),
    pipelines.get('sumCoefficients', variant),
    pipelines.get('project', variant),
    pipelines.get('cholesky', { ...variant, PIVOT_FLOOR: PIVOT_FLOOR.f32, TINY_PIVOT }),
    pipelines.get('divideBlock', variant),
  ]);

  const width = 4 * blockPlanes;
  /** Of partial-sums.wgsl. */
  const sumSteps = Math.ceil((segments * width) / WORKGROUP_SIZE / 4) + Math.log2(WORKGROUP_SIZE / width);
  const entrySteps = Math.ceil(width ** 2 / WORKGROUP_SIZE);

  function sumProducts(leadPlane: number, nextPlane: number, planes: number, block: number): void {
    const blockPlane = basis.planeOf(weigh(block));
    const isWide = planes >= WIDE_PLANES;
    const groups = Math.ceil(planes / (isWide ? WORKGROUP_SIZE : MOST_GROUP_PLANES));
    const groupPlanes = Math.ceil(planes / groups);
    const ways = isWide ? 1 : 4 * Math.floor(WORKGROUP_SIZE / 4 / groupPlanes);
    const columns = { leadPlane, nextPlane, planes, blockPlane, groupPlanes, ways };
    const steps = isWide ? segmentTiles / 2 : Math.ceil(segmentTiles / ways) + (blockPlanes * ways) / 4;
    for (const [index, { buffer, planeTiles }] of chunks.entries()) {
      seat.dispatch(isWide ? wideGram : gram, {
        workgroups: segments * groups,
        parameters: { planeTiles, segments, segmentTiles, ...columns, accumulate: index },
        buffers: { basis: buffer, partials },
        flops: planeTiles * planes * blockPlanes * TILE_FLOPS,
        bytes: planeTiles * (leadPlane === blockPlane ? planes : planes + blockPlanes) * TILE_BYTES,
        steps,
        invocations: isWide
          ? planes * segments
          : (planes * (planeTiles + segments * blockPlanes * ways)) / steps,
      });
    }
  }

  function projectOut(firstPlane: number, block: number): void {
    const planes = 1 + basis.planeOf(block) - firstPlane;
    const tiles = planes * blockPlanes;
    sumProducts(0, firstPlane, planes, block);
    seat.dispatch(sumCoefficients, {
      workgroups: planes,
      parameters: { segments, planes },
      buffers: { partials, coefficients },
      flops: segments * tiles * 16,
      bytes: segments * tiles * TILE_BYTES,
      steps: sumSteps,
      invocations: (planes * ((segments * width) / 4 + WORKGROUP_SIZE)) / sumSteps,
    });
    for (const { buffer, planeTiles } of chunks) {
      seat.dispatch(project, {
        workgroups: workgroupsFor(planeTiles),
        parameters: { planeTiles, firstPlane, planes: planes - 1, nullPlanes: Number(basis.hasNullVector) },
        buffers: { tall: buffer, small: coefficients },
        flops: planeTiles * tiles * TILE_FLOPS,
        bytes: planeTiles * (planes + 2 * blockPlanes) * TILE_BYTES,
        steps: planes + 1,
        invocations: planeTiles,
      });
    }
  }

  function normalize(firstPlane: number, block: number, record: number): void {
    const blockPlane = basis.planeOf(block);
    sumProducts(blockPlane, blockPlane + 1, blockPlanes, block);
    seat.dispatch(cholesky, {
      workgroups: 1,
      parameters: { segments, planes: 1 + blockPlane - firstPlane, record },
      buffers: { partials, coefficients, records },
      flops: segments * blockPlanes ** 2 * 16,
      bytes: segments * blockPlanes ** 2 * TILE_BYTES,
      steps: blockPlanes * (sumSteps + 1) + width * (1 + entrySteps) + entrySteps,
      invocations: WORKGROUP_SIZE / 2,
    });
    for (const { buffer, planeTiles } of chunks) {
      seat.dispatch(divideBlock, {
        workgroups: workgroupsFor(planeTiles),
        parameters: { planeTiles, blockPlane, record },
        buffers: { basis: buffer, records },
        flops: (planeTiles * blockPlanes ** 2 * TILE_FLOPS) / 2,
        bytes: 2 * planeTiles * blockPlanes * TILE_BYTES,
        steps: blockPlanes,
        invocations: planeTiles,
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
      await seat.send({ buffer: records, floats: result.length, receive: (values) => result.set(values) });
      return result;
    },
  };
}
