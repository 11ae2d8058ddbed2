import { useMemo } from 'preact/hooks';
import { EXPORT_FORMATS, type ExportFormat } from '../../index.js';
import { isStale, useJob } from '../state/use-job.js';
import { indexIn, useChoice, useHover } from '../state/use-mesh.js';
import { DetectorSettings } from '../ui/detector-settings.js';
import { Section } from '../ui/fields.js';
import { FORMAT_LABELS } from '../ui/format-labels.js';
import { RegionList } from '../ui/region-list.js';
import { Notes } from '../ui/status.js';
import type { Paint } from '../viewer/paint.js';
import { lineage, regionColors, regionMask, regionPaint } from '../viewer/region-paint.js';
import type { ShapeRequest } from '../workers/shape-store.js';
import { ColorBar, fieldPaint, withColorBar } from './color-bar.js';
import { ExportMenu, type Export } from '../ui/export-menu.js';
import type { FieldChoice } from './findings.js';
import type { Mode, ModeProps } from './mode.js';
import { ColorSettings, ProbeCard, RepairReport, Timings } from './panels.js';
import { TreeCharts } from './tree-charts.js';

function exportsOf(request: ShapeRequest, choice: FieldChoice, region: number | null): Export[][] {
  const whole = (format: ExportFormat): Export => ({
    label: FORMAT_LABELS[format],
    suffix: EXPORT_FORMATS[format],
    make: (service, port) => service.export(request, choice, format, port),
  });
  const chosen: Export = {
    label: 'The selected region, as a mesh',
    suffix: region === null ? '.ply' : `.region-${region}.ply`,
    make: region === null ? undefined : (service, port) => service.exportRegion(request, region, port),
  };
  return [(Object.keys(EXPORT_FORMATS) as ExportFormat[]).map(whole), [chosen]];
}

/** The nested regions that the detector finds, and the fields behind them. */
export function useRegionsMode({ session, active, display, source, request }: ModeProps): Mode {
  const { shapes } = session;
  const { show = 'regions', component = show === 'eigenfunction' ? 1 : 0, region } = session.settings.value;
  const choice = { show, component };
  const [vertex, setVertex] = useChoice(display.result);

  const detect = useJob({
    inputs: request.options,
    subject: source.id,
    enabled: active && display.result !== undefined,
    work: (task) => shapes.call(task, (service, port) => service.detect(request, port)),
  });
  const detection = detect.latest;
  const detected = active && detect.result !== undefined;
  const tree = useJob({
    inputs: null,
    subject: detect.result,
    enabled: detected,
    work: (task) => shapes.call(task, (service, port) => service.tree(request, port)),
  });
  const coloring = useJob({
    inputs: [request.options, choice],
    subject: source.id,
    enabled: detected && show !== 'regions',
    work: (task) => shapes.call(task, (service, port) => service.field(request, choice, port)),
  });
  const field = show === 'regions' ? undefined : coloring.latest;
  const isPainted = detected && (show === 'regions' || coloring.result !== undefined);
  const probe = useJob({
    inputs: [request.options, choice, vertex],
    subject: source.id,
    enabled: isPainted && vertex !== null,
    work: (task) => shapes.call(task, (service, port) => service.probe(request, choice, vertex ?? 0, port)),
  });

  const selected = indexIn(detect.result?.regions, region);
  const select = (chosen: number | null) => session.change({ region: chosen ?? undefined });
  const [hovered, hover] = useHover(detect.result, selected);
  const focus = hovered ?? selected;
  const colors = useMemo(() => regionColors(detection?.regions ?? []), [detection]);
  const paint = useMemo((): Paint | null => {
    if (!field) return detection ? regionPaint(detection, colors, focus) : null;
    const borders = detection && focus !== null ? regionMask(detection, focus) : undefined;
    return { ...fieldPaint(field), borders };
  }, [detection, field, focus]);

  function regionsAt(at: number): number[] | undefined {
    const { labels, regions = [] } = detect.result ?? {};
    return labels && (labels[at] < 0 ? [] : lineage(regions, labels[at]));
  }

  return {
    jobs: [detect, coloring, tree, probe],
    settings: (
      <>
        <DetectorSettings session={session} resolved={detect.result?.options} />
        <ColorSettings session={session} choice={choice} components={coloring.result?.components} />
        {detection && <RepairReport repairs={detection.repairs} components={detection.components} />}
        {detection && <Timings detection={detection} />}
      </>
    ),
    picture: {
      paint,
      markers: vertex === null ? [] : [{ vertex }],
      stale: paint !== null && !isPainted,
      subject: field?.label ?? 'regions',
      finish: field && ((picture) => withColorBar(picture, field)),
      onPick(spot) {
        setVertex(spot?.vertex ?? null);
        select((spot && regionsAt(spot.vertex)?.at(0)) ?? null);
      },
    },
    cards: (
      <>
        {field && <ColorBar field={field} />}
        {vertex !== null && (
          <ProbeCard
            vertex={vertex}
            regions={regionsAt(vertex)}
            probe={probe.result}
            onClose={() => setVertex(null)}
          />
        )}
      </>
    ),
    strip: <TreeCharts layout={tree.result} colors={colors} region={focus ?? 0} onSelect={select} />,
    results: (
      <>
        <Section
          title="Regions"
          aside={detection && String(detection.regions.length)}
          stale={isStale(detect)}
        >
          <Notes notes={detection?.warnings ?? []} warning />
          {detection && (
            <RegionList
              regions={detection.regions}
              colors={colors}
              selected={selected}
              onSelect={select}
              onHover={hover}
              heading="Confidence"
              detailOf={(index) => detection.regions[index].confidence.toFixed(2)}
            />
          )}
        </Section>
        <footer>
          <ExportMenu session={session} groups={exportsOf(request, choice, selected)} disabled={!isPainted} />
        </footer>
      </>
    ),
  };
}
