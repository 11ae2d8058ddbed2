import { toMesh, type MeshInput } from '../../mesh/mesh-input.js';
import type { Region } from '../../shape/result-types.js';
import { pictureOf, viewOf, type View } from '../pictures.js';
import type { WorstPair } from '../result-types.js';
import type { RegionTable } from './overlap.js';
import { MATCHING_OVERLAP, recovered } from './repeatability.js';

const COUNT = 4;
/** Clay for the rest, red for a region without a partner, and cool colours for the others. */
const COLORS = [
  [215, 210, 200],
  [235, 40, 30],
  [60, 120, 220],
  [70, 190, 170],
  [150, 130, 230],
  [130, 200, 245],
  [110, 185, 90],
];
const [CLAY, LOST, FIRST_FOUND] = [0, 1, 2];

/** One shape of a pair. Its view is drawn when it is first needed. */
export interface Pictured {
  name: string;
  view(): View;
}

export function pictured(name: string, mesh: MeshInput): Pictured {
  let view: View | undefined;
  return { name, view: () => (view ??= viewOf(toMesh(mesh))) };
}

/** `partners` has a number for each region, the same on both shapes, or −1 if it has no partner. */
function paint(shape: Pictured, regions: readonly Region[], partners: number[]): string {
  const colorOfVertex = new Map<number, number>();
  regions.forEach(({ vertices }, region) => {
    const color =
      partners[region] < 0 ? LOST : FIRST_FOUND + (partners[region] % (COLORS.length - FIRST_FOUND));
    for (const vertex of vertices) colorOfVertex.set(vertex, color);
  });
  return pictureOf(shape.view(), COLORS, (vertex) => colorOfVertex.get(vertex) ?? CLAY);
}

/** The pairs that recover the least, the worst first. Those that lose nothing are not among them. */
export class WorstPairs {
  readonly pairs: WorstPair[] = [];

  add(
    shapes: [nullShape: Pictured, shape: Pictured],
    regions: [Region[], Region[]],
    overlaps: RegionTable,
  ): void {
    const nullRegions = regions[0].length;
    const share = recovered(overlaps, nullRegions) ?? 1;
    if (share >= (this.pairs[COUNT - 1]?.recovered ?? 1)) return;
    const onNull = regions[0].map((_, own) =>
      overlaps.some((row) => row[own] > MATCHING_OVERLAP) ? own : -1,
    );
    const onShape = overlaps.map((row) => row.findIndex((overlap) => overlap > MATCHING_OVERLAP));
    this.pairs.push({
      name: shapes[1].name,
      nullName: shapes[0].name,
      nullRegions,
      regions: overlaps.length,
      recovered: share,
      pictures: [paint(shapes[0], regions[0], onNull), paint(shapes[1], regions[1], onShape)],
    });
    this.pairs.sort((a, b) => a.recovered - b.recovered).splice(COUNT);
  }
}
