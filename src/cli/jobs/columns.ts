import type { Region } from '../../index.js';
import { formatDuration, formatTable, type Cell } from '../terminal/format.js';
import type { Result } from './types.js';

/** How a mesh's line ends, whatever was computed. */
export const RUN_COLUMNS = {
  backend: ({ backend }: { backend: string }) => backend,
  took: ({ timings }: Result) => formatDuration(timings?.total ?? 0),
};

/** A line per region, with any further columns. */
export function regionTable<Kind extends Region>(
  regions: readonly Kind[],
  further: Record<string, (region: Kind) => Cell> = {},
): string {
  if (regions.length === 0)
    return 'No stable regions. Try a smaller --scale, or --preset paper --scale 0.1, which needs no neck or limb.';
  const rows = regions.map((region, index) => [
    ...[
      index,
      region.parent,
      region.part,
      region.vertices.length,
      region.area,
      region.score,
      region.confidence.toFixed(2),
    ],
    ...Object.values(further).map((cellOf) => cellOf(region)),
  ]);
  return formatTable(
    ['region', 'parent', 'part', 'vertices', 'area', 'score', 'confidence', ...Object.keys(further)],
    rows,
  );
}
