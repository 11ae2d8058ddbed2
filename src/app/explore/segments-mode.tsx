import { useMemo, useRef } from 'preact/hooks';
import { regionColor, SEGMENT_FORMATS, type Segmentation, type SegmentFormat } from '../../index.js';
import { isStale, useJob } from '../state/use-job.js';
import { useHover } from '../state/use-mesh.js';
import { WeldSettings } from '../ui/detector-settings.js';
import { NumberField, Section } from '../ui/fields.js';
import { formatCount, formatShare, plural } from '../ui/format.js';
import { ListBox } from '../ui/list-box.js';
import { Swatch } from '../ui/region-list.js';
import { Notes } from '../ui/status.js';
import { faded, type Paint } from '../viewer/paint.js';
import type { ShapeRequest } from '../workers/shape-store.js';
import { ExportMenu, type Export } from '../ui/export-menu.js';
import type { Mode, ModeProps } from './mode.js';
import { RepairReport } from './panels.js';

const FORMAT_LABELS: Record<SegmentFormat, string> = {
  json: 'Segments, as JSON',
  seg: 'A label per triangle, as text',
  ply: 'Coloured PLY',
  glb: 'GLB with a node for each',
  vtk: 'VTK with labels',
  npz: 'Labels for NumPy',
  mat: 'Labels for MATLAB',
};
const NO_TRIANGLES =
  'Segments are made of triangles, and a point cloud has none. Choose Regions to find its parts.';
const SOLID_FORMATS = ['stl', 'obj'] as const;
/** The slider ends at the largest of this, twice the natural count, and the count that was typed. */
const LEAST_REACH = 40;

function exportsOf(
  request: ShapeRequest,
  segmentation: Segmentation | undefined,
  chosen: number,
): Export[][] {
  const labels = (format: SegmentFormat): Export => ({
    label: FORMAT_LABELS[format],
    suffix: SEGMENT_FORMATS[format],
    make: segmentation && ((service, port) => service.exportSegments(request, segmentation, format, port)),
  });
  const solids = (format: (typeof SOLID_FORMATS)[number]): Export => ({
    label: `Closed solids, as ${format.toUpperCase()} files`,
    suffix: `.solids-${format}.zip`,
    make: segmentation && ((service, port) => service.exportSolids(request, segmentation, format, port)),
  });
  const one: Export = {
    label: 'The selected segment, as a solid',
    suffix: chosen < 0 ? '.stl' : `.segment-${chosen}.stl`,
    make:
      segmentation && chosen >= 0
        ? (service, port) => service.exportSolid(request, segmentation, chosen, port)
        : undefined,
  };
  return [(Object.keys(SEGMENT_FORMATS) as SegmentFormat[]).map(labels), [...SOLID_FORMATS.map(solids), one]];
}

function CountSlider(props: { count: number; natural: number; onChange(count: number | undefined): void }) {
  const { count, natural, onChange } = props;
  // It never shrinks, or the thumb would slide away under the pointer.
  const reach = useRef(LEAST_REACH);
  reach.current = Math.max(reach.current, 2 * natural, count);
  return (
    <div class="strip count">
      <figure>
        <figcaption>
          <output>{plural(count, 'segment')}</output>
          {count === natural ? (
            <span class="aside">as the shape suggests</span>
          ) : (
            <button class="link aside" onClick={() => onChange(undefined)}>
              Back to {formatCount(natural)}
            </button>
          )}
        </figcaption>
        <div class="row muted">
          Coarser
          <input
            type="range"
            class="grow"
            aria-label="Number of segments"
            min={1}
            max={reach.current}
            value={count}
            onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
          />
          Finer
        </div>
      </figure>
    </div>
  );
}

/** The whole surface cut into segments, at any level of their hierarchy. */
export function useSegmentsMode({ session, active, display, source, request }: ModeProps): Mode {
  const { count, segment } = session.settings.value;
  const { backend, precision, weld, weldTolerance } = request.options;
  const asked = { ...request, options: { backend, precision, weld, weldTolerance } };
  const isCloud = display.result?.triangles.length === 0;
  const job = useJob({
    inputs: [asked.options, count],
    subject: source.id,
    enabled: active && display.result !== undefined && !isCloud,
    work: (task) => session.shapes.call(task, (service, port) => service.segment(asked, count, port)),
  });
  const segmentation = job.latest;
  const { segments = [] } = segmentation ?? {};
  const area = segments.reduce((total, each) => total + each.area, 0);

  // What is chosen is an id, which stays with its segment as the slider moves.
  const selected = segments.findIndex(({ id }) => id === segment);
  const select = (index: number | null) =>
    session.change({ segment: index === null ? undefined : segments[index].id });
  const [hovered, hover] = useHover(segmentation, selected);
  const focus = hovered ?? selected;
  const paint = useMemo((): Paint | null => {
    const palette = segments.map(({ id }, index) =>
      focus < 0 || focus === index ? regionColor(id) : faded(regionColor(id)),
    );
    return segmentation ? { kind: 'faces', values: segmentation.faceLabels, palette } : null;
  }, [segmentation, focus]);
  const setCount = (next: number | undefined) => session.change({ count: next });

  return {
    jobs: [job],
    settings: (
      <>
        <Section title="Cutting">
          <NumberField
            label="Count"
            hint="How many segments. Each further one splits an earlier one"
            placeholder={String(segmentation?.naturalCount ?? 'auto')}
            min={1}
            value={count}
            onChange={setCount}
          />
          <details>
            <summary>More settings</summary>
            <WeldSettings session={session} />
          </details>
        </Section>
        {segmentation && <RepairReport repairs={segmentation.repairs} />}
      </>
    ),
    picture: {
      paint,
      stale: isStale(job),
      subject: 'segments',
      onPick: (spot) => job.result && select(spot && job.result.faceLabels[spot.triangle]),
    },
    strip: segmentation && (
      <CountSlider
        key={source.id}
        count={count ?? segments.length}
        natural={segmentation.naturalCount}
        onChange={setCount}
      />
    ),
    results: (
      <>
        <Section title="Segments" aside={segmentation && String(segments.length)} stale={isStale(job)}>
          <Notes notes={isCloud ? [NO_TRIANGLES] : (segmentation?.warnings ?? [])} warning />
          {segmentation && (
            <>
              <div class="row heading" aria-hidden="true">
                <span class="grow" />
                <span class="figure">Area</span>
                <span class="figure wide">Triangles</span>
              </div>
              <ListBox
                label="Segments"
                items={[...segments.keys()]}
                selected={selected < 0 ? null : selected}
                onSelect={select}
                onHover={hover}
              >
                {(index) => (
                  <div class="row">
                    <Swatch color={regionColor(segments[index].id)} />
                    <span class="grow">Segment {index}</span>
                    <span class="figure">{formatShare(segments[index].area / area)}</span>
                    <span class="figure wide">{formatCount(segments[index].triangles)}</span>
                  </div>
                )}
              </ListBox>
            </>
          )}
        </Section>
        <footer>
          <ExportMenu
            session={session}
            groups={exportsOf(asked, job.result, selected)}
            disabled={!job.result}
          />
        </footer>
      </>
    ),
  };
}
