// How each job's results are printed for people. A result that is shown may have been through JSON.
import type { Detection, Inspection, Region, Segmentation, Sweep } from '../../index.js';
import type { JobName, Result } from '../../jobs/job.js';
import type { MapResult } from '../../jobs/map-jobs.js';
import type { DescribeResult, SpectrumResult } from '../../jobs/shape-jobs.js';
import { countOf, formatDuration, formatNumber, formatTable, type Cell } from '../terminal/format.js';

export interface View<Kind = Result> {
  /** The mesh's line in a batch's table. */
  columns: Record<string, (result: Kind) => Cell>;
  /** What is shown below that line when the mesh is the only one. */
  details?(result: Kind): string;
}

/** How a mesh's line ends, whatever was computed. */
const RUN_COLUMNS = {
  backend: ({ backend }: Result) => backend ?? null,
  took: ({ timings }: Result) => formatDuration(timings?.total ?? 0),
};

/** A line per region, with any further columns. */
function regionTable<Kind extends Region>(
  regions: readonly Kind[],
  further: Record<string, (region: Kind) => Cell> = {},
): string {
  if (regions.length === 0)
    return 'No stable regions. Try a smaller --scale, or --preset paper --scale 0.1, which needs no neck or limb.';
  const rows = regions.map((region, index) => {
    const { parent, part, vertices, area, score, confidence } = region;
    const cells = Object.values(further).map((cellOf) => cellOf(region));
    return [index, parent, part, vertices.length, area, score, confidence.toFixed(2), ...cells];
  });
  return formatTable(
    ['region', 'parent', 'part', 'vertices', 'area', 'score', 'confidence', ...Object.keys(further)],
    rows,
  );
}

const info: View<Inspection> = {
  columns: {
    vertices: ({ vertices }) => vertices,
    triangles: ({ triangles }) => triangles,
    area: ({ area }) => area,
    components: ({ components }) => components,
    notes: ({ repairs }) => repairs.notes.length,
    volume: ({ volume }) => volume ?? null,
  },

  details({ repairs: { notes, boundaryEdges, nonManifoldEdges } }) {
    const edges = `${countOf(boundaryEdges, 'boundary edge')}, ${countOf(nonManifoldEdges, 'non-manifold edge')}.`;
    return notes.length > 0 ? edges : `${edges} Nothing to repair.`;
  },
};

const spectrum: View<SpectrumResult> = {
  columns: {
    k: ({ eigenvalues }) => eigenvalues.length,
    'λ₁': ({ eigenvalues }) => eigenvalues[1] ?? null,
    'last λ': ({ eigenvalues }) => eigenvalues[eigenvalues.length - 1],
    ...RUN_COLUMNS,
  },

  details: ({ eigenvalues }) =>
    formatTable(
      ['index', 'eigenvalue'],
      Array.from(eigenvalues, (value, index) => [index, value.toPrecision(7)]),
    ),
};

const detect: View<Detection> = {
  columns: {
    vertices: ({ labels }) => labels.length,
    regions: ({ regions }) => regions.length,
    scale: ({ options }) => options.scale,
    k: ({ options }) => options.k,
    ...RUN_COLUMNS,
  },

  details: ({ regions }) => regionTable(regions),
};

/** A line per track, with a mark at each step in which it is present. */
function trackTable({ steps, tracks }: Sweep): string {
  const rows = tracks.map(({ firstStep, lastStep, lifetime }, track) => {
    const appearances = steps.map(({ regions }) => regions.find((region) => region.track === track));
    const marks = appearances.map((region) => (region ? '█' : '·')).join('');
    const area = appearances[firstStep]?.area ?? null;
    return [track, area, steps[firstStep].scale, steps[lastStep].scale, lifetime, marks];
  });
  return formatTable(['track', 'area', 'from scale', 'to scale', 'lifetime', 'steps'], rows);
}

const sweep: View<Sweep> = {
  columns: {
    steps: ({ steps }) => steps.length,
    tracks: ({ tracks }) => tracks.length,
    k: ({ options }) => options.k,
    ...RUN_COLUMNS,
  },

  details: (result) =>
    result.tracks.length > 0 ? trackTable(result) : 'No stable regions at any of these scales.',
};

const segment: View<Segmentation> = {
  columns: {
    triangles: ({ faceLabels }) => faceLabels.length,
    segments: ({ segments }) => segments.length,
    ...RUN_COLUMNS,
  },

  details: ({ segments }) =>
    formatTable(
      ['segment', 'shell', 'triangles', 'area'],
      segments.map(({ shell, triangles, area }, index) => [index, shell, triangles, area]),
    ),
};

const SHOWN_ENTRIES = 6;

const describe: View<DescribeResult> = {
  columns: {
    vertices: ({ labels }) => labels.length,
    regions: ({ regions }) => regions.length,
    descriptor: ({ options }) => options.descriptor ?? null,
    ...RUN_COLUMNS,
  },

  details: ({ regions }) =>
    regionTable(regions, {
      twins: ({ twins }) => twins.join(' ') || null,
      descriptor: ({ descriptor }) =>
        descriptor.slice(0, SHOWN_ENTRIES).map(formatNumber).join(' ') +
        (descriptor.length > SHOWN_ENTRIES ? ' …' : ''),
    }),
};

const correspond: View<MapResult> = {
  columns: {
    vertices: ({ map }) => map.length,
    confidence: ({ confidence }) => confidence.toFixed(2),
    ...RUN_COLUMNS,
  },

  details({ labelAreas, marks }) {
    const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
    const areas = labelAreas?.map(({ label, name, area, share }) => [label, name, area, percent(share)]);
    const found = marks?.map(({ name, templateVertex, vertex }) => [name, templateVertex, vertex]);
    const tables = [
      areas && formatTable(['label', 'name', 'area', 'share'], areas),
      found && formatTable(['mark', 'template vertex', 'vertex'], found),
    ];
    return tables.filter(Boolean).join('\n\n');
  },
};

const VIEWS: Record<JobName, View<never>> = {
  info,
  spectrum,
  detect,
  sweep,
  segment,
  describe,
  match: describe,
  correspond,
  points: { columns: {} },
};

/** Each view is only ever shown its own job's results, so their type can be forgotten. */
export const viewOf = (job: JobName): View => VIEWS[job] as View;
